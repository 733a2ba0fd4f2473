/*
 * test_timing.c
 *		A job's next, previous and counted fires against their enumeration.
 */
#include <inttypes.h>

#include "naive_timing.h"
#include "random.h"
#include "tap.h"

#define CASES_PER_ZONE 60
#define PROBES 60

static NaiveTiming job;

static bool
differs(const char *what, JobTime argument, int64_t got, int64_t expected)
{
	if (got != expected)
		tap_diag("%s: %s(%" PRId64 ") is %" PRId64 ", not %" PRId64, job.text, what, argument, got,
				 expected);
	return got != expected;
}

/* A time in the gap before a fire, or after the last: mostly at one of its edges. */
static JobTime
time_in_gap(JobTime before, JobTime after)
{
	JobTime low = before != TIME_NONE ? before : job.timing.origin - 400 * ONE_DAY;
	JobTime high = after != TIME_NEVER ? after : job.timing.ends_at + 400 * ONE_DAY;

	if (random_one_in(2))
		return random_one_in(2) ? low : high - 1;
	return random_int64(low, high - 1);
}

static bool
probe_agrees(void)
{
	int gap = random_int(0, job.count);
	JobTime before = gap > 0 ? job.fires[gap - 1] : TIME_NONE;
	JobTime after = gap < job.count ? job.fires[gap] : TIME_NEVER;
	JobTime time = time_in_gap(before, after);
	int last;

	if (differs("next", time, timing_next(&job.timing, time), after) ||
		differs("prev", time + 1, timing_prev(&job.timing, time + 1), before))
		return false;
	if (after == TIME_NEVER)
		return true;
	last = random_int(gap, job.count - 1);
	return !differs("count", after, timing_count(&job.timing, after, job.fires[last]),
					last - gap + 1);
}

static bool
job_agrees(void)
{
	JobTime first = job.count > 0 ? job.fires[0] : TIME_NEVER;
	JobTime last = job.count > 0 ? job.fires[job.count - 1] : TIME_NONE;

	for (int i = 0; i < PROBES; i++)
	{
		if (!probe_agrees())
			return false;
	}
	return !differs("next", TIME_NONE, timing_next(&job.timing, TIME_NONE), first) &&
		   !differs("prev", TIME_NEVER, timing_prev(&job.timing, TIME_NEVER), last) &&
		   !differs("next", TIME_NEVER, timing_next(&job.timing, TIME_NEVER), TIME_NEVER) &&
		   !differs("prev", TIME_NONE, timing_prev(&job.timing, TIME_NONE), TIME_NONE);
}

static void
test_zone(const char *name, int year)
{
	static NaiveZone zone;
	bool agree = true;
	int fires = 0;

	naive_zone_load(&zone, name);
	for (int i = 0; agree && i < CASES_PER_ZONE; i++)
	{
		naive_timing_generate(&job, &zone, year, random_one_in(2) ? 365 : 3650);
		agree = job_agrees();
		fires += job.count;
	}
	tap_ok(agree && fires > 0, "%d fires in %s", fires, name);
}

static void
test_extremes(void)
{
	static NaiveZone utc;
	Timing timing = {.kind = TIMING_INTERVAL,
					 .origin = TIME_MIN,
					 .microseconds = MIN_INTERVAL,
					 .zone = &utc.zone,
					 .starts_at = TIME_NONE,
					 .ends_at = TIME_NEVER};
	NaiveCalendar sundays_off = {.weekend = {true}};
	JobTime last;

	naive_zone_load(&utc, "UTC");
	last = timing_prev(&timing, TIME_NEVER);
	tap_ok(timing_count(&timing, timing_next(&timing, TIME_NONE), last) ==
			   INT64_C(3652059) * 864000,
		   "the shortest interval, from the year 1 through 9999");
	tap_ok(timing_next(&timing, last) == TIME_NEVER, "no fire comes after that");

	/* 2000-01-02 was a Sunday. */
	timing.origin = ONE_DAY;
	timing.microseconds = 7 * ONE_DAY;
	timing.calendar = naive_calendar_finish(&sundays_off);
	tap_ok(timing_next(&timing, TIME_NONE) == TIME_NEVER &&
			   timing_prev(&timing, 1000 * ONE_DAY) == TIME_NONE,
		   "an interval that meets only excluded days never fires");
}

/* Apia went from 29 to 31 December 2011, at 10:00 UTC on the 30th. */
static void
test_skipped_day(void)
{
	static NaiveZone apia;
	JobTime jump = (naive_day(2011, 12, 30) - naive_day(2000, 1, 1)) * ONE_DAY + 10 * ONE_HOUR;
	Timing daily = {.kind = TIMING_INTERVAL,
					.origin = jump - 12 * ONE_HOUR,
					.days = 1,
					.zone = &apia.zone,
					.starts_at = TIME_NONE,
					.ends_at = TIME_NEVER};

	naive_zone_load(&apia, "Pacific/Apia");
	tap_ok(timing_next(&daily, daily.origin) == jump + 12 * ONE_HOUR &&
			   timing_count(&daily, daily.origin, jump + 12 * ONE_HOUR) == 2,
		   "a day that a zone skips has no fire");
}

int
main(void)
{
	test_zone("UTC", 1999);
	test_zone("America/New_York", 2027);
	test_zone("Europe/Dublin", 2027);
	test_zone("Australia/Lord_Howe", 2027);
	test_zone("America/Sao_Paulo", 2017);
	test_zone("Pacific/Apia", 2011);
	test_extremes();
	test_skipped_day();
	return tap_done();
}
