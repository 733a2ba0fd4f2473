/*
 * store.h
 *		The tables that hold calendars, and the locks on them.
 */
#ifndef QCRON_CALENDAR_STORE_H
#define QCRON_CALENDAR_STORE_H

#include "access/genam.h"
#include "fmgr.h"
#include "nodes/lockoptions.h"
#include "utils/date.h"

#define CALENDAR_MAX_NAME_BYTES 200

typedef enum CalendarTable
{
	CALENDAR_TABLE,
	HOLIDAY_TABLE,
	WORKDAY_TABLE,
	RULE_TABLE,
	CALENDAR_TABLE_COUNT
} CalendarTable;

/* Columns, counted from 0.  Every table starts with the calendar's name. */
enum
{
	CALENDAR_NAME,
	CALENDAR_OWNER,
	CALENDAR_WEEKEND,
	CALENDAR_COLUMNS
};
enum
{
	HOLIDAY_DAY = 1,
	HOLIDAY_LAST_DAY,
	HOLIDAY_LABEL,
	HOLIDAY_COLUMNS
};
enum
{
	WORKDAY_DAY = 1,
	WORKDAY_COLUMNS
};
enum
{
	RULE_NUMBER = 1,
	RULE_EXPR,
	RULE_OBSERVED,
	RULE_FIRST_DAY,
	RULE_LENGTH,
	RULE_LABEL,
	RULE_COLUMNS
};

typedef struct CalendarRow
{
	Datum values[RULE_COLUMNS];
	bool nulls[RULE_COLUMNS];
} CalendarRow;

/* A walk over one calendar's rows in one table. */
typedef struct CalendarScan
{
	Relation rel;
	LOCKMODE lockmode;
	SysScanDesc desc;
	HeapTuple tuple;
	CalendarRow row;
} CalendarScan;

extern Oid calendar_table_oid(CalendarTable table, bool missing_ok);

/* A NULL name scans all calendars; a NULL snapshot takes a fresh one. */
extern void calendar_scan_begin(CalendarScan *scan, CalendarTable table, const char *name,
								LOCKMODE lockmode, Snapshot snapshot);

/* In order to write: the holidays that start on a day, or the workday. */
extern void calendar_scan_begin_day(CalendarScan *scan, CalendarTable table, const char *name,
									DateADT day);
extern bool calendar_scan_next(CalendarScan *scan);
extern void calendar_scan_insert(CalendarScan *scan, CalendarRow *row);
extern void calendar_scan_update(CalendarScan *scan);
extern void calendar_scan_delete(CalendarScan *scan);
extern void calendar_scan_end(CalendarScan *scan);

/* Lock a calendar's row; false if there is none, or not of that owner. */
extern bool calendar_lock(const char *name, LockTupleMode mode, Oid owner);

/*
 * A change starts by checking that the user owns the calendar and waiting for
 * other changes to it, and ends by telling every session.
 */
extern bool calendar_lock_as_owner(const char *name, LockTupleMode mode);
extern char *calendar_begin_change(FunctionCallInfo fcinfo);
extern void calendar_end_change(const char *name);
extern void calendar_invalidate(void);

/* As much of an input as a message should quote. */
extern const char *calendar_excerpt(const char *input);
extern void calendar_report_unknown(const char *name);
extern void calendar_require_argument(FunctionCallInfo fcinfo, int position, const char *name);

#endif
