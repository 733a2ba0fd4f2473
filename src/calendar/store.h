/*
 * store.h
 *		The tables that hold calendars, and the locks on them.
 */
#ifndef QCRON_CALENDAR_STORE_H
#define QCRON_CALENDAR_STORE_H

#include "fmgr.h"
#include "nodes/lockoptions.h"
#include "utils/date.h"

#include "catalog/table.h"

#define CALENDAR_MAX_NAME_BYTES 200

typedef enum CalendarTable
{
	CALENDAR_TABLE,
	HOLIDAY_TABLE,
	WORKDAY_TABLE,
	RULE_TABLE,
	EASTER_TABLE,
	CALENDAR_TABLE_COUNT
} CalendarTable;

/* Columns, counted from 0.  Every table starts with the calendar's name. */
enum
{
	CALENDAR_NAME,
	CALENDAR_OWNER,
	CALENDAR_WEEKEND,
	CALENDAR_SUBSTITUTION,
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
enum
{
	EASTER_DAYS = 1,
	EASTER_ORTHODOX,
	EASTER_LABEL,
	EASTER_COLUMNS
};

/* The values of CALENDAR_SUBSTITUTION.  The tables of 1.0 lack it, which means the first. */
#define SUBSTITUTION_NEAREST "nearest"
#define SUBSTITUTION_NEXT_FREE "next_free"

typedef struct CalendarRow
{
	Datum values[RULE_COLUMNS];
	bool nulls[RULE_COLUMNS];
} CalendarRow;

/* A walk over one calendar's rows in one table. */
typedef struct CalendarScan
{
	RowScan rows;
	HeapTuple tuple;
	CalendarRow row;
} CalendarScan;

extern Table *calendar_table(CalendarTable table);

/* A NULL name scans all calendars.  Later scans see what this one writes. */
extern void calendar_scan_begin(CalendarScan *scan, CalendarTable table, const char *name);

/* Narrows a scan that has read nothing yet, by the next column of the table's key. */
extern void calendar_scan_where(CalendarScan *scan, int column, Datum value);

/* The same start, to see the rows as a snapshot does. */
extern void calendar_scan_begin_as_of(CalendarScan *scan, CalendarTable table, const char *name,
									  Snapshot snapshot);
extern bool calendar_scan_next(CalendarScan *scan);
extern void calendar_scan_insert(CalendarScan *scan, CalendarRow *row);
extern void calendar_scan_update(CalendarScan *scan);
extern void calendar_scan_delete(CalendarScan *scan);
extern void calendar_scan_end(CalendarScan *scan);

/* Lock a calendar's row; false if there is none, or not of that owner. */
extern bool calendar_lock(const char *name, LockTupleMode mode, Oid owner);

/* The same for a user who must own the calendar. */
extern bool calendar_lock_as_owner(const char *name, LockTupleMode mode);

/* As much of an input as a message should quote. */
extern const char *calendar_excerpt(const char *input);
extern void calendar_report_unknown(const char *name);
extern void calendar_require_argument(FunctionCallInfo fcinfo, int position, const char *name);
extern void calendar_require_finite(DateADT day);

#endif
