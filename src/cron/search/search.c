/*
 * search.c
 *		Finds and counts fires in a time zone.
 *
 * Within a span of one UTC offset, instants and wall-clock times go in step, so
 * the search runs on the wall clock, a span at a time.  The rule for clock
 * changes only decides which wall-clock times belong to a span:
 *
 * - Matches in the time skipped before it become one fire at its first instant,
 *	 unless the expression has all 24 hours.
 * - Matches in the time that it repeats are left to the span before, unless the
 *	 expression has all 24 hours, or four or more minutes.
 */
#include "cron/search/wall.h"

static inline CronTime
later_of(CronTime a, CronTime b)
{
	return a > b ? a : b;
}

static inline CronTime
earlier_of(CronTime a, CronTime b)
{
	return a < b ? a : b;
}

/* The first wall-clock time whose match would fire in a span, at or after an instant of it. */
static inline CronTime
first_wall_time(const CronExpr *expr, const CronSpan *span, CronTime instant)
{
	CronTime wall = instant + span->offset;

	if (instant - CRON_OFFSET_BOUND > span->start || expr->hours == CRON_ALL_HOURS)
		return wall;
	if (span->offset > span->previous_offset)
		return instant == span->start ? instant + span->previous_offset : wall;
	if (cron_bit_count(expr->minutes) >= 4)
		return wall;
	return later_of(wall, span->start + span->previous_offset);
}

bool
cron_next_before(const CronSchedule *schedule, CronTime after, CronTime stop, CronTime *fire)
{
	CronTime searched_from = INT64_MAX;
	CronTime match = 0;
	CronTime instant;

	if (after >= CRON_TIME_MAX)
		return false;
	stop = earlier_of(stop, CRON_TIME_MAX + 1);
	for (instant = later_of(after + 1, CRON_TIME_MIN); instant < stop;)
	{
		CronSpan span;
		CronTime from;

		cron_find_span(schedule, instant, &span);
		from = first_wall_time(schedule->expr, &span, instant);
		if (from < searched_from || from > match)
		{
			searched_from = from;
			match = cron_next_wall(schedule, from, stop);
		}
		if (match - span.offset < span.end)
		{
			*fire = later_of(match - span.offset, instant);
			return *fire < stop;
		}

		/* Once the clock cannot go back to times not searched, pass over the empty spans. */
		if (span.end - CRON_OFFSET_BOUND > instant)
			instant = later_of(span.end, match - CRON_OFFSET_BOUND);
		else
			instant = span.end;
	}
	return false;
}

bool
cron_prev(const CronSchedule *schedule, CronTime before, CronTime *fire)
{
	CronTime searched_from = INT64_MIN;
	CronTime match = 0;
	CronTime instant;

	if (before <= CRON_TIME_MIN)
		return false;
	for (instant = earlier_of(before - 1, CRON_TIME_MAX); instant >= CRON_TIME_MIN;)
	{
		CronSpan span;
		CronTime start;
		CronTime from;

		cron_find_span(schedule, instant, &span);
		start = later_of(span.start, CRON_TIME_MIN);
		from = instant + span.offset;
		if (from > searched_from || from < match)
		{
			searched_from = from;
			match = cron_prev_wall(schedule, from);
		}
		if (match >= first_wall_time(schedule->expr, &span, start))
		{
			*fire = later_of(match - span.offset, start);
			return true;
		}

		if (start + CRON_OFFSET_BOUND < instant)
			instant = earlier_of(start - 1, match + CRON_OFFSET_BOUND);
		else
			instant = start - 1;
	}
	return false;
}

/* The number of matching times of day before one, which may be 24:00:00. */
static int64_t
count_times_before(const CronExpr *expr, CronClock at)
{
	int64_t per_minute = cron_bit_count(expr->seconds);
	int64_t count = per_minute * cron_bit_count(expr->minutes) *
					cron_bit_count(expr->hours & cron_bits_below(at.hour));

	if (expr->hours >> at.hour & 1)
	{
		count += per_minute * cron_bit_count(expr->minutes & cron_bits_below(at.minute));
		if (expr->minutes >> at.minute & 1)
			count += cron_bit_count(expr->seconds & cron_bits_below(at.second));
	}
	return count;
}

/* The number of matches from the midnight before a wall-clock time, up to that time. */
static int64_t
count_since_midnight(const CronSchedule *schedule, CronTime wall)
{
	int32_t day = cron_days_from_time(wall);

	return cron_count_days(schedule->expr, schedule->calendar, day, day + 1) *
		   count_times_before(schedule->expr, cron_clock(wall - cron_time_from_days(day)));
}

/* The number of matches in the wall-clock times [start, stop). */
static int64_t
count_wall(const CronSchedule *schedule, CronTime start, CronTime stop)
{
	int32_t days;

	if (start >= stop)
		return 0;
	days = cron_count_days(schedule->expr, schedule->calendar, cron_days_from_time(start),
						   cron_days_from_time(stop));
	return days * count_times_before(schedule->expr, cron_clock(CRON_SECONDS_PER_DAY)) +
		   count_since_midnight(schedule, stop) - count_since_midnight(schedule, start);
}

int64_t
cron_count(const CronSchedule *schedule, CronTime start, CronTime stop)
{
	int64_t count = 0;
	CronSpan span;

	stop = earlier_of(stop, CRON_TIME_MAX + 1);
	for (start = later_of(start, CRON_TIME_MIN); start < stop; start = span.end)
	{
		CronTime from;

		cron_find_span(schedule, start, &span);
		from = first_wall_time(schedule->expr, &span, start);

		/* Skipped matches share one fire with a match at the span's first instant. */
		if (from < start + span.offset)
		{
			count += count_wall(schedule, from, start + span.offset + 1) > 0;
			from = start + span.offset + 1;
		}
		count += count_wall(schedule, from, earlier_of(stop, span.end) + span.offset);
	}
	return count;
}

bool
cron_fires_at(const CronSchedule *schedule, CronTime time)
{
	const CronExpr *expr = schedule->expr;
	CronSpan span;
	CronTime wall;
	CronTime from;
	CronClock at;
	int32_t day;

	if (time < CRON_TIME_MIN || time > CRON_TIME_MAX)
		return false;
	cron_find_span(schedule, time, &span);
	wall = time + span.offset;
	from = first_wall_time(expr, &span, time);
	if (from != wall)
		return count_wall(schedule, from, wall + 1) > 0;

	day = cron_days_from_time(wall);
	at = cron_clock(wall - cron_time_from_days(day));
	return (expr->hours >> at.hour & expr->minutes >> at.minute & expr->seconds >> at.second & 1) &&
		   cron_count_days(expr, schedule->calendar, day, day + 1) > 0;
}
