/*
 * store.c
 *		The tables that hold calendars, and the locks on them.
 *
 * A calendar's own row guards all its entries, with the row locks that foreign
 * keys use: KEY SHARE to use it, NO KEY UPDATE to change it and UPDATE to drop
 * it.  So changes queue behind each other, a job waits only for a drop, and one
 * transaction can touch more calendars than the lock table has room for.
 */
#include "postgres.h"

#include "access/tableam.h"
#include "access/xact.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "calendar/calendar.h"
#include "calendar/store.h"
#include "catalog/role_ref.h"

#define MAX_EXCERPT_BYTES 80

static const Column calendar_columns[CALENDAR_COLUMNS] = {
	[CALENDAR_NAME] = {.name = "name", .type = COLUMN_TEXT},
	[CALENDAR_OWNER] = {.name = "owner", .type = COLUMN_ROLE_REF},
	[CALENDAR_WEEKEND] = {.name = "weekend", .type = COLUMN_TEXT_ARRAY},
	[CALENDAR_SUBSTITUTION] = {.name = "substitution", .type = COLUMN_TEXT, .since = SINCE_1_1},
};

static const Column holiday_columns[HOLIDAY_COLUMNS] = {
	[CALENDAR_NAME] = {.name = "calendar", .type = COLUMN_TEXT},
	[HOLIDAY_DAY] = {.name = "day", .type = COLUMN_DATE},
	[HOLIDAY_LAST_DAY] = {.name = "last_day", .type = COLUMN_DATE},
	[HOLIDAY_LABEL] = {.name = "label", .type = COLUMN_TEXT},
};

static const Column workday_columns[WORKDAY_COLUMNS] = {
	[CALENDAR_NAME] = {.name = "calendar", .type = COLUMN_TEXT},
	[WORKDAY_DAY] = {.name = "day", .type = COLUMN_DATE},
};

static const Column rule_columns[RULE_COLUMNS] = {
	[CALENDAR_NAME] = {.name = "calendar", .type = COLUMN_TEXT},
	[RULE_NUMBER] = {.name = "number", .type = COLUMN_INT8},
	[RULE_EXPR] = {.name = "rule", .type = COLUMN_CRONEXPR},
	[RULE_OBSERVED] = {.name = "observed", .type = COLUMN_BOOL},
	[RULE_FIRST_DAY] = {.name = "first_day", .type = COLUMN_DATE},
	[RULE_LENGTH] = {.name = "length", .type = COLUMN_INT4},
	[RULE_LABEL] = {.name = "label", .type = COLUMN_TEXT},
};

static const Column easter_columns[EASTER_COLUMNS] = {
	[CALENDAR_NAME] = {.name = "calendar", .type = COLUMN_TEXT},
	[EASTER_DAYS] = {.name = "days", .type = COLUMN_INT4},
	[EASTER_ORTHODOX] = {.name = "orthodox", .type = COLUMN_BOOL},
	[EASTER_LABEL] = {.name = "label", .type = COLUMN_TEXT},
};

#define DECLARE_TABLE(table, version, list)                                                        \
	{                                                                                              \
		.name = #table, .key = #table "_pkey", .since = (version), .columns = (list),              \
		.column_count = lengthof(list)                                                             \
	}

static Table tables[CALENDAR_TABLE_COUNT] = {
	[CALENDAR_TABLE] = DECLARE_TABLE(calendar, SINCE_1_0, calendar_columns),
	[HOLIDAY_TABLE] = DECLARE_TABLE(calendar_holiday, SINCE_1_0, holiday_columns),
	[WORKDAY_TABLE] = DECLARE_TABLE(calendar_workday, SINCE_1_0, workday_columns),
	[RULE_TABLE] = DECLARE_TABLE(calendar_rule, SINCE_1_0, rule_columns),
	[EASTER_TABLE] = DECLARE_TABLE(calendar_easter, SINCE_1_1, easter_columns),
};

Table *
calendar_table(CalendarTable table)
{
	return &tables[table];
}

void
calendar_scan_begin(CalendarScan *scan, CalendarTable table, const char *name)
{
	scan_init(&scan->rows, &tables[table], NULL);
	if (name != NULL)
		calendar_scan_where(scan, CALENDAR_NAME, CStringGetTextDatum(name));
}

void
calendar_scan_where(CalendarScan *scan, int column, Datum value)
{
	scan_where(&scan->rows, column, BTEqualStrategyNumber, value);
}

void
calendar_scan_begin_as_of(CalendarScan *scan, CalendarTable table, const char *name,
						  Snapshot snapshot)
{
	calendar_scan_begin(scan, table, name);
	scan_start(&scan->rows, snapshot);
}

bool
calendar_scan_next(CalendarScan *scan)
{
	scan->tuple = scan_next(&scan->rows);
	if (scan->tuple == NULL)
		return false;
	row_deform(scan->rows.table, scan->tuple, scan->row.values, scan->row.nulls);
	return true;
}

void
calendar_scan_insert(CalendarScan *scan, CalendarRow *row)
{
	row_store(scan->rows.table, NULL, row->values, row->nulls);
}

/* Replace the current row by scan->row, which the caller has edited. */
void
calendar_scan_update(CalendarScan *scan)
{
	ItemPointerData tid = scan->tuple->t_self;

	row_store(scan->rows.table, &tid, scan->row.values, scan->row.nulls);
}

void
calendar_scan_delete(CalendarScan *scan)
{
	row_delete(scan->rows.table, &scan->tuple->t_self);
}

void
calendar_scan_end(CalendarScan *scan)
{
	scan_end(&scan->rows);
}

/* False if the row was updated or deleted after the scan found it. */
static bool
lock_current_row(CalendarScan *scan, LockTupleMode mode)
{
	TupleTableSlot *slot = table_slot_create(scan->rows.relation, NULL);
	TM_FailureData failure;
	TM_Result result;

	result = table_tuple_lock(scan->rows.relation, &scan->tuple->t_self, scan->rows.snapshot, slot,
							  GetCurrentCommandId(true), mode, LockWaitBlock,
							  TUPLE_LOCK_FLAG_LOCK_UPDATE_IN_PROGRESS, &failure);
	ExecDropSingleTupleTableSlot(slot);
	if (result != TM_Ok && result != TM_Updated && result != TM_Deleted)
		elog(ERROR, "unexpected result %d from locking a calendar", (int) result);
	return result == TM_Ok;
}

/* Rights are checked before the wait, so that a stranger cannot block the owner. */
static bool
lock_calendar(const char *name, LockTupleMode mode, Oid only_of_owner, bool must_own)
{
	bool found;
	bool locked;

	table_lock(&tables[CALENDAR_TABLE], RowShareLock);
	do
	{
		CalendarScan scan;

		calendar_scan_begin(&scan, CALENDAR_TABLE, name);
		found = calendar_scan_next(&scan);
		if (found)
		{
			RoleRef owner = DatumGetInt64(scan.row.values[CALENDAR_OWNER]);

			if (must_own && !role_ref_is_mine(owner))
				ereport(ERROR, (errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
								errmsg("must be owner of calendar \"%s\"", name)));
			found = !OidIsValid(only_of_owner) || role_ref_oid(owner) == only_of_owner;
		}
		locked = found && lock_current_row(&scan, mode);
		calendar_scan_end(&scan);
	} while (found && !locked);
	return found;
}

bool
calendar_lock(const char *name, LockTupleMode mode, Oid owner)
{
	return lock_calendar(name, mode, owner, false);
}

bool
calendar_lock_as_owner(const char *name, LockTupleMode mode)
{
	return lock_calendar(name, mode, InvalidOid, true);
}

void
calendar_lock_for_use(const char *name)
{
	if (!calendar_lock(name, LockTupleKeyShare, InvalidOid))
		calendar_report_unknown(name);
}

bool
calendar_exists(const char *name)
{
	CalendarScan scan;
	bool found;

	calendar_scan_begin(&scan, CALENDAR_TABLE, name);
	found = calendar_scan_next(&scan);
	calendar_scan_end(&scan);
	return found;
}

void
calendar_report_unknown(const char *name)
{
	ereport(ERROR, (errcode(ERRCODE_UNDEFINED_OBJECT),
					errmsg("calendar \"%s\" does not exist", calendar_excerpt(name)),
					errhint("The view qcron.calendars lists the calendars.")));
}

/* A strict function would skip the change without a word. */
void
calendar_require_argument(FunctionCallInfo fcinfo, int position, const char *name)
{
	if (PG_ARGISNULL(position))
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("argument \"%s\" must not be null", name)));
}

void
calendar_require_finite(DateADT day)
{
	if (DATE_NOT_FINITE(day))
		ereport(ERROR,
				(errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE), errmsg("day must not be infinite")));
}

const char *
calendar_excerpt(const char *input)
{
	int length = (int) strnlen(input, MAX_EXCERPT_BYTES + MAX_MULTIBYTE_CHAR_LEN);

	if (length <= MAX_EXCERPT_BYTES)
		return input;
	return psprintf("%s...", pnstrdup(input, pg_mbcliplen(input, length, MAX_EXCERPT_BYTES)));
}
