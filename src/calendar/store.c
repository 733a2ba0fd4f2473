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

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/inval.h"
#include "utils/rel.h"

#include "calendar/calendar.h"
#include "calendar/store.h"
#include "catalog/catalog.h"
#include "catalog/role_ref.h"

#define MAX_EXCERPT_BYTES 80

void (*calendar_changed_hook)(const char *name) = NULL;

static const struct
{
	const char *name;
	const char *primary_key;
	int columns;
} tables[CALENDAR_TABLE_COUNT] = {
	[CALENDAR_TABLE] = {"calendar", "calendar_pkey", CALENDAR_COLUMNS},
	[HOLIDAY_TABLE] = {"calendar_holiday", "calendar_holiday_pkey", HOLIDAY_COLUMNS},
	[WORKDAY_TABLE] = {"calendar_workday", "calendar_workday_pkey", WORKDAY_COLUMNS},
	[RULE_TABLE] = {"calendar_rule", "calendar_rule_pkey", RULE_COLUMNS},
};

Oid
calendar_table_oid(CalendarTable table, bool missing_ok)
{
	return catalog_relid(tables[table].name, missing_ok);
}

static void
start_scan(CalendarScan *scan, CalendarTable table, const char *name, const DateADT *day,
		   LOCKMODE lockmode, Snapshot snapshot)
{
	ScanKeyData keys[2];
	int key_count = 0;

	scan->rel = catalog_open(tables[table].name, lockmode);
	scan->lockmode = lockmode;
	if (RelationGetNumberOfAttributes(scan->rel) != tables[table].columns)
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("table \"%s.%s\" does not have the columns that qcron expects",
							   QCRON_SCHEMA, tables[table].name)));

	if (name != NULL)
		ScanKeyInit(&keys[key_count++], 1, BTEqualStrategyNumber, F_TEXTEQ,
					CStringGetTextDatum(name));
	if (day != NULL)
		ScanKeyInit(&keys[key_count++], 2, BTEqualStrategyNumber, F_DATE_EQ, DateADTGetDatum(*day));
	scan->desc = systable_beginscan(scan->rel, catalog_relid(tables[table].primary_key, false),
									name != NULL, snapshot, key_count, keys);
}

void
calendar_scan_begin(CalendarScan *scan, CalendarTable table, const char *name, LOCKMODE lockmode,
					Snapshot snapshot)
{
	start_scan(scan, table, name, NULL, lockmode, snapshot);
}

void
calendar_scan_begin_day(CalendarScan *scan, CalendarTable table, const char *name, DateADT day)
{
	start_scan(scan, table, name, &day, RowExclusiveLock, NULL);
}

bool
calendar_scan_next(CalendarScan *scan)
{
	CHECK_FOR_INTERRUPTS();
	scan->tuple = systable_getnext(scan->desc);
	if (scan->tuple == NULL)
		return false;
	heap_deform_tuple(scan->tuple, RelationGetDescr(scan->rel), scan->row.values, scan->row.nulls);
	return true;
}

void
calendar_scan_insert(CalendarScan *scan, CalendarRow *row)
{
	catalog_insert(scan->rel,
				   heap_form_tuple(RelationGetDescr(scan->rel), row->values, row->nulls));
}

/* Replace the current row by scan->row, which the caller has edited. */
void
calendar_scan_update(CalendarScan *scan)
{
	catalog_update(scan->rel, &scan->tuple->t_self,
				   heap_form_tuple(RelationGetDescr(scan->rel), scan->row.values, scan->row.nulls));
}

void
calendar_scan_delete(CalendarScan *scan)
{
	CatalogTupleDelete(scan->rel, &scan->tuple->t_self);
}

/* End a scan.  Later scans see what it wrote. */
void
calendar_scan_end(CalendarScan *scan)
{
	systable_endscan(scan->desc);
	table_close(scan->rel, scan->lockmode == AccessShareLock ? AccessShareLock : NoLock);
	if (scan->lockmode == RowExclusiveLock)
		CommandCounterIncrement();
}

/* False if the row was updated or deleted after the scan found it. */
static bool
lock_current_row(CalendarScan *scan, LockTupleMode mode)
{
	TupleTableSlot *slot = table_slot_create(scan->rel, NULL);
	TM_FailureData failure;
	TM_Result result;

	result = table_tuple_lock(scan->rel, &scan->tuple->t_self, scan->desc->snapshot, slot,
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

	do
	{
		CalendarScan scan;

		calendar_scan_begin(&scan, CALENDAR_TABLE, name, RowShareLock, NULL);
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

	calendar_scan_begin(&scan, CALENDAR_TABLE, name, AccessShareLock, NULL);
	found = calendar_scan_next(&scan);
	calendar_scan_end(&scan);
	return found;
}

/* Start changing the calendar that a function's first argument names. */
char *
calendar_begin_change(FunctionCallInfo fcinfo)
{
	char *name;

	calendar_require_argument(fcinfo, 0, "calendar");
	PreventCommandIfReadOnly("a change to a calendar");
	PreventCommandIfParallelMode("a change to a calendar");
	name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	if (!calendar_lock_as_owner(name, LockTupleNoKeyExclusive))
		calendar_report_unknown(name);
	return name;
}

void
calendar_end_change(const char *name)
{
	calendar_invalidate();
	if (calendar_changed_hook != NULL)
		calendar_changed_hook(name);
}

/* Empty this session's cache now and at a rollback, and the others' at commit. */
void
calendar_invalidate(void)
{
	CacheInvalidateRelcacheByRelid(calendar_table_oid(CALENDAR_TABLE, false));

	/* CommandCounterIncrement delivers it only if the command counts as a write. */
	(void) GetCurrentCommandId(true);
	CommandCounterIncrement();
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

const char *
calendar_excerpt(const char *input)
{
	int length = (int) strnlen(input, MAX_EXCERPT_BYTES + MAX_MULTIBYTE_CHAR_LEN);

	if (length <= MAX_EXCERPT_BYTES)
		return input;
	return psprintf("%s...", pnstrdup(input, pg_mbcliplen(input, length, MAX_EXCERPT_BYTES)));
}
