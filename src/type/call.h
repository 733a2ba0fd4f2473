/*
 * call.h
 *		The schedule that a SQL call means.
 *
 * The expression is argument 0.  The arguments from first_optional on are none,
 * (zone text), (zone text, calendar text) or (calendar qcron.calendar_name), and
 * are not null.  The calendar '' is none.
 */
#ifndef QCRON_TYPE_CALL_H
#define QCRON_TYPE_CALL_H

#include "fmgr.h"

#include "cron/cron.h"

/* For any function.  It leaves fn_extra alone, and its calendar lives as if palloc'd. */
extern CronSchedule cronexpr_call_schedule(FunctionCallInfo fcinfo, int first_optional,
										   const CronExpr *expr);

/*
 * For a function that gives one value a row.  Constant arguments are read only
 * once, into fn_extra.  The result is valid until a calendar is next asked for.
 */
extern const CronSchedule *cronexpr_row_schedule(FunctionCallInfo fcinfo, int first_optional);

#endif
