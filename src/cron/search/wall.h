/*
 * wall.h
 *		The search on the wall clock, where every day has 86400 seconds.
 *
 * It is inline because it is most of the work of finding a fire.
 */
#ifndef QCRON_CRON_SEARCH_WALL_H
#define QCRON_CRON_SEARCH_WALL_H

#include "cron/search/day_masks.h"
#include "cron/search/day_search.h"

/* No match: in a search forwards, and backwards.  An offset can be added to these. */
#define CRON_NO_LATER_TIME (INT64_MAX / 2)
#define CRON_NO_EARLIER_TIME (INT64_MIN / 2)

/* With no zone, all time is one span at offset 0. */
static inline void
cron_find_span(const CronSchedule *schedule, CronTime instant, CronSpan *span)
{
	if (schedule->zone != NULL)
		schedule->zone->span_at(schedule->zone, instant, span);
	else
		*span = (CronSpan){INT64_MIN, INT64_MAX, 0, 0};
}

/* A time of day. */
typedef struct CronClock
{
	int hour;
	int minute;
	int second;
} CronClock;

static inline CronClock
cron_clock(CronTime since_midnight)
{
	uint32_t seconds = (uint32_t) since_midnight;

	return (CronClock){(int) (seconds / 3600), (int) (seconds / 60 % 60), (int) (seconds % 60)};
}

static inline int
cron_time_of_day(int hour, int minute, int second)
{
	return hour * 3600 + minute * 60 + second;
}

static inline int
cron_first_time_of_day(const CronExpr *expr)
{
	return cron_time_of_day(cron_first_bit(expr->hours), cron_first_bit(expr->minutes),
							cron_first_bit(expr->seconds));
}

static inline int
cron_last_time_of_day(const CronExpr *expr)
{
	return cron_time_of_day(cron_last_bit(expr->hours), cron_last_bit(expr->minutes),
							cron_last_bit(expr->seconds));
}

/* The first matching time of day at or after one, or -1. */
static inline int
cron_next_time_of_day(const CronExpr *expr, CronClock at)
{
	uint64_t later;

	if (expr->hours >> at.hour & 1)
	{
		later = expr->seconds & ~cron_bits_below(at.second);
		if ((expr->minutes >> at.minute & 1) && later != 0)
			return cron_time_of_day(at.hour, at.minute, cron_first_bit(later));
		later = expr->minutes & ~cron_bits_below(at.minute + 1);
		if (later != 0)
			return cron_time_of_day(at.hour, cron_first_bit(later), cron_first_bit(expr->seconds));
	}
	later = expr->hours & ~cron_bits_below(at.hour + 1);
	if (later == 0)
		return -1;
	return cron_time_of_day(cron_first_bit(later), cron_first_bit(expr->minutes),
							cron_first_bit(expr->seconds));
}

/* The last matching time of day at or before one, or -1. */
static inline int
cron_prev_time_of_day(const CronExpr *expr, CronClock at)
{
	uint64_t earlier;

	if (expr->hours >> at.hour & 1)
	{
		earlier = expr->seconds & cron_bits_below(at.second + 1);
		if ((expr->minutes >> at.minute & 1) && earlier != 0)
			return cron_time_of_day(at.hour, at.minute, cron_last_bit(earlier));
		earlier = expr->minutes & cron_bits_below(at.minute);
		if (earlier != 0)
			return cron_time_of_day(at.hour, cron_last_bit(earlier), cron_last_bit(expr->seconds));
	}
	earlier = expr->hours & cron_bits_below(at.hour);
	if (earlier == 0)
		return -1;
	return cron_time_of_day(cron_last_bit(earlier), cron_last_bit(expr->minutes),
							cron_last_bit(expr->seconds));
}

/* The last day on which a fire before an instant can match, in any zone. */
static inline int32_t
cron_last_day_before(CronTime stop)
{
	return cron_days_from_time(stop + CRON_OFFSET_BOUND);
}

/* The first match at or after a wall-clock time.  One that would fire after stop may be missed. */
static inline CronTime
cron_next_wall(const CronSchedule *schedule, CronTime from, CronTime stop)
{
	const CronExpr *expr = schedule->expr;
	int32_t today = cron_days_from_time(from);
	int time = cron_next_time_of_day(expr, cron_clock(from - cron_time_from_days(today)));
	int32_t day = today + (time < 0);

	if (!cron_is_daily(expr, schedule->calendar))
	{
		day = cron_next_days(expr, schedule->calendar, day, cron_last_day_before(stop)).first;
		if (day == CRON_NO_LATER_DAY)
			return CRON_NO_LATER_TIME;
	}
	return cron_time_from_days(day) + (day == today ? time : cron_first_time_of_day(expr));
}

/* The last match at or before a wall-clock time. */
static inline CronTime
cron_prev_wall(const CronSchedule *schedule, CronTime from)
{
	const CronExpr *expr = schedule->expr;
	int32_t today = cron_days_from_time(from);
	int time = cron_prev_time_of_day(expr, cron_clock(from - cron_time_from_days(today)));
	int32_t day = today - (time < 0);

	if (!cron_is_daily(expr, schedule->calendar))
	{
		day = cron_prev_day(expr, schedule->calendar, day);
		if (day == CRON_NO_EARLIER_DAY)
			return CRON_NO_EARLIER_TIME;
	}
	return cron_time_from_days(day) + (day == today ? time : cron_last_time_of_day(expr));
}

#endif
