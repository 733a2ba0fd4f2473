/*
 * timing.c
 *		When a job fires: on a cron expression, at an interval, or once.
 */
#include "jobs/rules/timing.h"

#include "cron/civil.h"

#define UNIX_TIME_OF_2000 INT64_C(946684800)
#define AVERAGE_MONTH (INT64_C(2629746) * ONE_SECOND)

/*
 * An interval can meet excluded days for ever, as a week does from a Sunday.
 * After this many in a row it has ended.
 */
#define MAX_EXCLUDED_DAYS 2000

/* On a calendar, this fires in just the included days. */
static const CronExpr every_second = {
	.seconds = CRON_ALL_SECONDS,
	.minutes = CRON_ALL_MINUTES,
	.hours = CRON_ALL_HOURS,
	.months = CRON_ALL_MONTHS,
	.days = CRON_ALL_DAYS,
	.weekdays = CRON_ALL_WEEKDAYS,
	.any_year = true,
};

static CronTime
second_of(JobTime time)
{
	return time / ONE_SECOND - (time % ONE_SECOND < 0) + UNIX_TIME_OF_2000;
}

static JobTime
start_of(CronTime second)
{
	return (second - UNIX_TIME_OF_2000) * ONE_SECOND;
}

static CronSchedule
schedule_of(const Timing *timing, const CronExpr *expr)
{
	return (CronSchedule){.expr = expr, .zone = timing->zone, .calendar = timing->calendar};
}

static int32_t
offset_at(CronZone *zone, CronTime instant)
{
	CronSpan span;

	zone->span_at(zone, instant, &span);
	return span.offset;
}

/* A repeated time is its first pass; a skipped one moves on by the gap. */
static CronTime
instant_of(CronZone *zone, CronTime wall)
{
	int32_t earlier = offset_at(zone, wall - CRON_SECONDS_PER_DAY);
	int32_t later = offset_at(zone, wall + CRON_SECONDS_PER_DAY);

	if (offset_at(zone, wall - earlier) != earlier && offset_at(zone, wall - later) == later)
		return wall - later;
	return wall - earlier;
}

/* Each tick is worked out from the origin, so that no error adds up. */
static JobTime
tick_at(const Timing *timing, int64_t number)
{
	CronTime second = second_of(timing->origin);
	CronTime wall;
	int32_t day;
	CronDate date;
	int64_t months;

	if (number == 0 || (timing->months == 0 && timing->days == 0))
		return timing->origin + number * timing->microseconds;

	wall = second + offset_at(timing->zone, second);
	day = cron_days_from_time(wall);
	date = cron_date_from_days(day);
	months = date.year * INT64_C(12) + date.month - 1 + number * timing->months;
	date.year = (int32_t) (months / 12);
	date.month = (int) (months % 12) + 1;
	if (date.day > cron_month_length(date.year, date.month))
		date.day = cron_month_length(date.year, date.month);
	wall += (cron_days_from_date(date.year, date.month, date.day) - day + number * timing->days) *
			CRON_SECONDS_PER_DAY;

	return timing->origin + (instant_of(timing->zone, wall) - second) * ONE_SECOND +
		   number * timing->microseconds;
}

/* The number of the first tick after a time.  The origin is tick 0. */
static int64_t
ticks_through(const Timing *timing, JobTime time)
{
	int64_t length = timing->months * AVERAGE_MONTH + timing->days * ONE_DAY + timing->microseconds;
	int64_t number;

	if (time < timing->origin && !timing->reaches_back)
		return 0;
	if (timing->kind != TIMING_INTERVAL)
		return 1;

	number = (time - timing->origin) / length;
	while (tick_at(timing, number) > time)
		number--;
	while (tick_at(timing, number) <= time)
		number++;
	return number;
}

static JobTime
next_tick(const Timing *timing, JobTime after)
{
	CronSchedule included = schedule_of(timing, &every_second);

	for (int tries = 0; tries < MAX_EXCLUDED_DAYS && after < TIME_END; tries++)
	{
		int64_t number = ticks_through(timing, after);
		JobTime tick;
		CronTime open;

		if (number > 0 && timing->kind != TIMING_INTERVAL)
			break;
		tick = tick_at(timing, number);
		if (timing->calendar == NULL)
			return tick;
		if (!cron_next(&included, second_of(tick) - 1, &open))
			break;
		if (open == second_of(tick))
			return tick;
		after = start_of(open) - 1;
	}
	return TIME_NEVER;
}

static JobTime
prev_tick(const Timing *timing, JobTime before)
{
	CronSchedule included = schedule_of(timing, &every_second);

	for (;;)
	{
		int64_t number = ticks_through(timing, before - 1);
		JobTime tick;
		CronTime open;

		if (number == 0 && !timing->reaches_back)
			return TIME_NONE;
		tick = tick_at(timing, number - 1);
		if (timing->calendar == NULL || tick < timing->starts_at)
			return tick;
		if (!cron_prev(&included, second_of(tick) + 1, &open))
			return TIME_NONE;
		if (open == second_of(tick))
			return tick;
		before = start_of(open + 1);
	}
}

void
timing_reach_back(Timing *timing)
{
	timing->reaches_back = true;

	/* A search looks a tick or two further back than this, which must still be in our era. */
	timing->starts_at = TIME_MIN + 3 * MAX_DURATION;
}

JobTime
timing_next(const Timing *timing, JobTime after)
{
	CronSchedule schedule = schedule_of(timing, &timing->expr);
	CronTime second;
	JobTime fire;

	if (after < TIME_MIN)
		after = TIME_MIN - 1;
	if (after < timing->starts_at)
		after = timing->starts_at - 1;
	if (timing->kind == TIMING_NONE || after >= timing->ends_at || after >= TIME_END)
		return TIME_NEVER;

	if (timing->kind != TIMING_CRON)
		fire = next_tick(timing, after);
	else
		fire = cron_next(&schedule, second_of(after), &second) ? start_of(second) : TIME_NEVER;
	return fire <= timing->ends_at && fire < TIME_END ? fire : TIME_NEVER;
}

JobTime
timing_prev(const Timing *timing, JobTime before)
{
	CronSchedule schedule = schedule_of(timing, &timing->expr);
	CronTime second;
	JobTime fire;

	if (before > TIME_END)
		before = TIME_END;
	if (before > timing->ends_at)
		before = timing->ends_at + 1;
	if (timing->kind == TIMING_NONE || before <= timing->starts_at || before <= TIME_MIN)
		return TIME_NONE;

	if (timing->kind != TIMING_CRON)
		fire = prev_tick(timing, before);
	else
		fire =
			cron_prev(&schedule, second_of(before - 1) + 1, &second) ? start_of(second) : TIME_NONE;
	return fire >= timing->starts_at && fire >= TIME_MIN ? fire : TIME_NONE;
}

/* The last instant that is sure to share a time's wall-clock day. */
static JobTime
end_of_day(CronZone *zone, JobTime time)
{
	CronTime second = second_of(time);
	CronSpan span;
	CronTime midnight;

	zone->span_at(zone, second, &span);
	midnight = cron_time_from_days(cron_days_from_time(second + span.offset) + 1) - span.offset;
	return start_of(midnight < span.end ? midnight : span.end) - 1;
}

int64_t
timing_count(const Timing *timing, JobTime first, JobTime last)
{
	CronSchedule schedule = schedule_of(timing, &timing->expr);
	int64_t count = 0;

	if (timing->kind == TIMING_CRON)
		return cron_count(&schedule, second_of(first), second_of(last) + 1);

	while (first <= last)
	{
		JobTime end = timing->calendar != NULL ? end_of_day(timing->zone, first) : last;

		if (timing->check_interrupts != NULL)
			timing->check_interrupts();
		if (end > last)
			end = last;
		/* Where a zone skips a day, two wall-clock ticks are one fire. */
		if (timing->months != 0 || timing->days != 0)
		{
			end = first;
			count++;
		}
		else
			count += ticks_through(timing, end) - ticks_through(timing, first - 1);
		first = timing_next(timing, end);
	}
	return count;
}
