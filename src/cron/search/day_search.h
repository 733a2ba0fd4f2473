/*
 * day_search.h
 *		The search for the days on which an expression fires.
 *
 * Days count from 1970-01-01.  A day found may lie just outside timestamptz.
 */
#ifndef QCRON_CRON_SEARCH_DAY_SEARCH_H
#define QCRON_CRON_SEARCH_DAY_SEARCH_H

#include "cron/cron.h"

/* No day: in a search forwards, and backwards. */
#define CRON_NO_LATER_DAY INT32_MAX
#define CRON_NO_EARLIER_DAY INT32_MIN

/* Such a day, and the rest of them in its month: bit 0 is the day after it. */
typedef struct CronDayRun
{
	int32_t first;
	uint32_t following;
} CronDayRun;

/* The first such day on or after a day.  The search may give up once it is past last_day. */
extern CronDayRun cron_next_days(const CronExpr *expr, CronCalendar *calendar, int32_t from,
								 int32_t last_day);

/* The last such day on or before a day. */
extern int32_t cron_prev_day(const CronExpr *expr, CronCalendar *calendar, int32_t from);

/* The number of such days in [start, stop). */
extern int32_t cron_count_days(const CronExpr *expr, CronCalendar *calendar, int32_t start,
							   int32_t stop);

#endif
