/*
 * change.c
 *		The first and the last step of every change to a calendar.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/inval.h"

#include "calendar/cache.h"
#include "calendar/calendar.h"
#include "calendar/change.h"
#include "calendar/store.h"

void (*calendar_changed_hook)(const char *name) = NULL;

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

/*
 * Caches know a version by the transaction that wrote the calendar's own row.
 * Once is enough, and more would make many edits in one transaction quadratic.
 */
static void
mark_new_version(const char *name)
{
	CalendarScan scan;

	calendar_scan_begin(&scan, CALENDAR_TABLE, name);
	if (calendar_scan_next(&scan) &&
		!TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(scan.tuple->t_data)))
		calendar_scan_update(&scan);
	calendar_scan_end(&scan);
}

static void
tell_caches(const char *name)
{
	calendar_cache_forget(name);

	/* A session or a standby that still runs the library of 1.0 notices only this. */
	CacheInvalidateRelcacheByRelid(table_relid(calendar_table(WORKDAY_TABLE)));
}

void
calendar_end_change(const char *name)
{
	mark_new_version(name);
	tell_caches(name);
	if (calendar_changed_hook != NULL)
		calendar_changed_hook(name);
}

void
calendar_end_drop(const char *name)
{
	tell_caches(name);
}
