/*
 * month.h
 *		A month of a year, which is the step in which days are searched.
 */
#ifndef QCRON_CRON_SEARCH_MONTH_H
#define QCRON_CRON_SEARCH_MONTH_H

#include "cron/civil.h"

/* The way that a search goes, or that a term rolls. */
typedef enum CronDirection
{
	CRON_BACKWARDS = -1,
	CRON_FORWARDS = 1
} CronDirection;

typedef struct CronMonth
{
	int32_t year;
	int number; /* 1 to 12 */
} CronMonth;

static inline CronDirection
cron_opposite(CronDirection direction)
{
	return direction == CRON_FORWARDS ? CRON_BACKWARDS : CRON_FORWARDS;
}

static inline CronMonth
cron_month_of_day(int32_t day)
{
	CronDate date = cron_date_from_days(day);

	return (CronMonth){date.year, date.month};
}

/* The month that comes next in a direction. */
static inline CronMonth
cron_month_step(CronMonth at, CronDirection direction)
{
	if (direction == CRON_FORWARDS)
		return at.number == 12 ? (CronMonth){at.year + 1, 1} : (CronMonth){at.year, at.number + 1};
	return at.number == 1 ? (CronMonth){at.year - 1, 12} : (CronMonth){at.year, at.number - 1};
}

/* Whether a lies further than b in a direction. */
static inline bool
cron_month_is_beyond(CronMonth a, CronMonth b, CronDirection direction)
{
	return ((a.year - b.year) * 12 + a.number - b.number) * direction > 0;
}

static inline int32_t
cron_month_first_day(CronMonth at)
{
	return cron_days_from_date(at.year, at.number, 1);
}

/* Whether the month and year fields have this month. */
static inline bool
cron_month_is_selected(const CronExpr *expr, CronMonth at)
{
	return (expr->months >> (at.number - 1) & 1) && cron_has_year(expr, at.year);
}

static inline uint32_t
cron_month_included_days(CronCalendar *calendar, CronMonth at)
{
	return calendar->included_days(calendar, at.year, at.number) &
		   (uint32_t) cron_bits_below(cron_month_length(at.year, at.number));
}

#endif
