/*
 * naive_timing.c
 *		Random job timings, each with all its fires listed one by one.
 */
#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "naive_timing.h"
#include "random.h"
#include "tap.h"

#define UNIX_EPOCH (-10957 * ONE_DAY)

/* The test years are after 1970, so division rounds down. */
static CronTime
to_second(JobTime time)
{
	return (time - UNIX_EPOCH) / ONE_SECOND;
}

static JobTime
from_second(CronTime second)
{
	return second * ONE_SECOND + UNIX_EPOCH;
}

static CronTime
wall_clock(CronZone *zone, JobTime time)
{
	CronSpan span;

	zone->span_at(zone, to_second(time), &span);
	return to_second(time) + span.offset;
}

/* Takes the offset of the first span whose clock gets past the time; in a gap, of the one before.
 */
static JobTime
when_clock_shows(const NaiveZone *zone, CronTime wall)
{
	const CronSpan *span = zone->spans;

	while (wall - span->offset >= span->end)
		span++;
	if (wall - span->offset < span->start)
		span--;
	return from_second(wall - span->offset);
}

static JobTime
interval_tick(const Timing *timing, int number)
{
	time_t wall = wall_clock(timing->zone, timing->origin);
	JobTime fraction = timing->origin - from_second(to_second(timing->origin));
	struct tm date;
	struct tm month_end;

	if (number == 0 || timing->months + timing->days == 0)
		return timing->origin + number * timing->microseconds;

	gmtime_r(&wall, &date);
	date.tm_mon += number * timing->months;
	month_end = (struct tm){.tm_year = date.tm_year, .tm_mon = date.tm_mon + 1};
	timegm(&month_end);
	if (date.tm_mday > month_end.tm_mday)
		date.tm_mday = month_end.tm_mday;
	date.tm_mday += number * timing->days;
	return when_clock_shows((NaiveZone *) timing->zone, timegm(&date)) + fraction +
		   number * timing->microseconds;
}

static JobTime
candidate(const Timing *timing, int number, JobTime previous)
{
	CronSchedule schedule = {
		.expr = &timing->expr, .zone = timing->zone, .calendar = timing->calendar};
	CronTime second;

	if (timing->kind == TIMING_INTERVAL)
		return interval_tick(timing, number);
	if (timing->kind == TIMING_ONCE)
		return number == 0 ? timing->origin : TIME_NEVER;
	return cron_next(&schedule, to_second(previous), &second) ? from_second(second) : TIME_NEVER;
}

static void
list_fires(NaiveTiming *job)
{
	Timing *timing = &job->timing;
	JobTime previous = timing->origin - 1;
	JobTime time;

	for (int number = 0; (time = candidate(timing, number, previous)) <= timing->ends_at; number++)
	{
		int day = (int) (wall_clock(timing->zone, time) / NAIVE_DAY);

		/* A day that a zone skips whole puts two ticks on one instant. */
		if (time > previous && time >= timing->starts_at &&
			(timing->kind == TIMING_CRON || naive_is_included(&job->calendar, day)))
			job->fires[job->count++] = time;
		previous = time;
		if (job->count == NAIVE_MAX_FIRES)
			timing->ends_at = time;
	}
}

static void
choose_interval(Timing *timing)
{
	timing->kind = TIMING_INTERVAL;
	timing->months = random_one_in(4) ? random_int(1, 13) : 0;
	timing->days = random_one_in(2) ? random_int(1, random_one_in(2) ? 1 : 10) : 0;
	if (timing->months + timing->days == 0 || random_one_in(3))
		timing->microseconds = random_one_in(2) ? 30 * ONE_MINUTE * random_int(1, 60)
												: random_int64(10 * ONE_MINUTE, 2 * ONE_DAY);
}

static void
choose_calendar(NaiveTiming *job, int first_day, int days)
{
	NaiveCalendar *calendar = &job->calendar;

	calendar->weekend[random_int(0, 6)] = calendar->weekend[6] = !random_one_in(4);
	calendar->holiday_count = random_int(0, NAIVE_MAX_HOLIDAYS);
	for (int i = 0; i < calendar->holiday_count; i++)
	{
		calendar->holidays[i].first = first_day + random_int(0, days);
		calendar->holidays[i].last = calendar->holidays[i].first + random_int(0, 4);
	}
	job->timing.calendar = naive_calendar_finish(calendar);
}

void
naive_timing_generate(NaiveTiming *job, NaiveZone *zone, int year, int days)
{
	static const char *const expressions[] = {"0 30 2 * * ?", "0 15,45 0-3 * * ?", "0 0 * * * ?",
											  "0 0/30 * * * ?", "*/20 30 1 * * ?"};
	const char *expression = expressions[random_int(0, lengthof(expressions) - 1)];
	int first_day = naive_day(year, 1, random_int(25, 31));
	Timing *timing = &job->timing;

	/* The small hours, where clocks change. */
	CronTime wall = (CronTime) first_day * NAIVE_DAY + (CronTime) random_int(0, 14) * 900;

	job->count = 0;
	job->calendar = (NaiveCalendar){0};
	*timing = (Timing){.kind = TIMING_ONCE, .zone = &zone->zone, .starts_at = TIME_NONE};
	timing->origin =
		when_clock_shows(zone, wall) + (random_one_in(2) ? random_int64(0, ONE_DAY) : 0);
	timing->ends_at = timing->origin + days * ONE_DAY;

	if (random_one_in(3))
	{
		timing->kind = TIMING_CRON;
		timing->expr = must_parse(expression);
		timing->starts_at = timing->origin;
	}
	else if (!random_one_in(10))
		choose_interval(timing);
	if (random_one_in(4))
		timing->starts_at = timing->origin + random_int(0, 30) * ONE_DAY;
	if (random_one_in(2))
		choose_calendar(job, first_day, days);

	snprintf(
		job->text, sizeof(job->text), "%s, %d months %d days %" PRId64 " us from %" PRId64 "%s",
		timing->kind == TIMING_CRON ? expression : "no expression", timing->months, timing->days,
		timing->microseconds, timing->origin, timing->calendar != NULL ? ", on a calendar" : "");
	list_fires(job);
}
