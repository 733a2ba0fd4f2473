/*
 * manage.c
 *		Creating, altering and dropping calendars as a whole.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/pg_list.h"
#include "utils/builtins.h"

#include "calendar/calendar.h"
#include "calendar/change.h"
#include "calendar/foreign_keys.h"
#include "calendar/store.h"
#include "calendar/weekend.h"
#include "catalog/role_ref.h"

PG_FUNCTION_INFO_V1(calendar_create);
PG_FUNCTION_INFO_V1(calendar_set_weekend);
PG_FUNCTION_INFO_V1(calendar_set_substitution);
PG_FUNCTION_INFO_V1(calendar_drop);

void (*calendar_drop_hook)(const char *name) = NULL;

static Datum
weekend_argument(FunctionCallInfo fcinfo)
{
	calendar_require_argument(fcinfo, 1, "weekend");
	return PointerGetDatum(
		calendar_weekend_to_array(calendar_weekend_from_array(PG_GETARG_ARRAYTYPE_P(1))));
}

static void
check_name(const char *name)
{
	if (name[0] == '\0')
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("calendar name must not be empty")));
	if (strlen(name) > CALENDAR_MAX_NAME_BYTES)
		ereport(ERROR, (errcode(ERRCODE_NAME_TOO_LONG), errmsg("calendar name is too long"),
						errdetail("A name has at most %d bytes.", CALENDAR_MAX_NAME_BYTES)));
}

static void
delete_rows(CalendarTable table, const char *name)
{
	CalendarScan scan;

	calendar_scan_begin(&scan, table, name);
	while (calendar_scan_next(&scan))
		calendar_scan_delete(&scan);
	calendar_scan_end(&scan);
}

static void
delete_entries(const char *name)
{
	for (int table = HOLIDAY_TABLE; table < CALENDAR_TABLE_COUNT; table++)
		delete_rows(table, name);
}

/* The caller of this and the next has locked the calendar. */
static void
set_column(const char *name, int column, Datum value)
{
	CalendarScan scan;

	calendar_scan_begin(&scan, CALENDAR_TABLE, name);
	if (calendar_scan_next(&scan))
	{
		scan.row.values[column] = value;
		calendar_scan_update(&scan);
	}
	calendar_scan_end(&scan);
}

static void
drop_calendar(const char *name)
{
	CalendarScan scan;
	ItemPointerData tid;

	if (calendar_drop_hook != NULL)
		calendar_drop_hook(name);
	calendar_scan_begin(&scan, CALENDAR_TABLE, name);

	/* Where DROP OWNED drops several, a trigger that an earlier one set off may have come first. */
	if (!calendar_scan_next(&scan))
	{
		calendar_scan_end(&scan);
		return;
	}
	tid = scan.tuple->t_self;
	calendar_scan_delete(&scan);
	calendar_scan_end(&scan);
	delete_entries(name);
	calendar_end_drop(name);
	calendar_enforce_foreign_keys(name, &tid);
}

Datum
calendar_create(PG_FUNCTION_ARGS)
{
	CalendarRow row = {0};
	CalendarScan scan;
	char *name;

	calendar_require_argument(fcinfo, 0, "name");
	PreventCommandIfReadOnly("qcron.create_calendar()");
	name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	check_name(name);
	row.values[CALENDAR_NAME] = CStringGetTextDatum(name);
	row.values[CALENDAR_OWNER] = Int64GetDatum((RoleRef) GetUserId());
	row.values[CALENDAR_WEEKEND] = weekend_argument(fcinfo);
	row.values[CALENDAR_SUBSTITUTION] = CStringGetTextDatum(SUBSTITUTION_NEAREST);

	/* The primary key stops the second of two that get past this check together. */
	calendar_scan_begin(&scan, CALENDAR_TABLE, name);
	if (calendar_scan_next(&scan))
		ereport(ERROR, (errcode(ERRCODE_DUPLICATE_OBJECT),
						errmsg("calendar \"%s\" already exists", name)));
	calendar_scan_insert(&scan, &row);
	calendar_scan_end(&scan);

	/* A partial restore can leave entries without their calendar. */
	delete_entries(name);
	calendar_end_change(name);
	PG_RETURN_VOID();
}

Datum
calendar_set_weekend(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);

	set_column(name, CALENDAR_WEEKEND, weekend_argument(fcinfo));
	calendar_end_change(name);
	PG_RETURN_VOID();
}

Datum
calendar_set_substitution(PG_FUNCTION_ARGS)
{
	char *name = calendar_begin_change(fcinfo);
	const char *rule;

	calendar_require_argument(fcinfo, 1, "rule");
	rule = TextDatumGetCString(DirectFunctionCall1(btrim1, PG_GETARG_DATUM(1)));
	if (pg_strcasecmp(rule, SUBSTITUTION_NEAREST) == 0)
		rule = SUBSTITUTION_NEAREST;
	else if (pg_strcasecmp(rule, SUBSTITUTION_NEXT_FREE) == 0)
		rule = SUBSTITUTION_NEXT_FREE;
	else
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("\"%s\" is not a rule of substitution", calendar_excerpt(rule)),
				errhint("Use '%s' or '%s'.", SUBSTITUTION_NEAREST, SUBSTITUTION_NEXT_FREE));
	set_column(name, CALENDAR_SUBSTITUTION, CStringGetTextDatum(rule));
	calendar_end_change(name);
	PG_RETURN_VOID();
}

Datum
calendar_drop(PG_FUNCTION_ARGS)
{
	char *name;

	calendar_require_argument(fcinfo, 0, "name");
	calendar_require_argument(fcinfo, 1, "if_exists");
	PreventCommandIfReadOnly("qcron.drop_calendar()");
	name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	if (calendar_lock_as_owner(name, LockTupleExclusive))
		drop_calendar(name);
	else if (!PG_GETARG_BOOL(1))
		calendar_report_unknown(name);
	PG_RETURN_VOID();
}

/* The names of a role's calendars, each locked in this mode. */
static List *
lock_calendars_of(Oid role, LockTupleMode mode)
{
	List *names = NIL;
	CalendarScan scan;

	if (!OidIsValid(table_relid(calendar_table(CALENDAR_TABLE))))
		return NIL;

	calendar_scan_begin(&scan, CALENDAR_TABLE, NULL);
	while (calendar_scan_next(&scan))
	{
		char *name;

		if (role_ref_oid(DatumGetInt64(scan.row.values[CALENDAR_OWNER])) != role)
			continue;
		name = TextDatumGetCString(scan.row.values[CALENDAR_NAME]);
		if (calendar_lock(name, mode, role))
			names = lappend(names, name);
	}
	calendar_scan_end(&scan);
	return names;
}

void
calendar_reassign_owned(Oid from, Oid to)
{
	List *names = lock_calendars_of(from, LockTupleNoKeyExclusive);

	for (int i = 0; i < list_length(names); i++)
		set_column(list_nth(names, i), CALENDAR_OWNER, Int64GetDatum((RoleRef) to));
}

void
calendar_drop_owned(Oid role)
{
	List *names = lock_calendars_of(role, LockTupleExclusive);

	for (int i = 0; i < list_length(names); i++)
		drop_calendar(list_nth(names, i));
}
