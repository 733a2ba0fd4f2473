/*
 * test_search.c
 *		Previous, next, cursor, count and match all describe the set that a naive matcher
 *		finds, on any calendar and through odd clock changes.
 */
#include <inttypes.h>
#include <string.h>

#include "cron/search/cursor.h"
#include "naive.h"
#include "random.h"
#include "tap.h"

#define DAY_CASES 1500
#define DAYS_IN_CASE 800
#define CASES_IN_ZONE 60
#define PROBES 60

/* Two and a half days, with a clock change after the first day and a bit. */
#define WINDOW (60 * 3600)
#define CHANGE_AT (26 * 3600)

static void
random_calendar(NaiveCalendar *calendar, int first_day, int days)
{
	int weekend = random_int(0, 3);

	memset(calendar, 0, sizeof(*calendar));
	for (int i = 0; i < 7; i++)
		calendar->weekend[i] = (weekend == 1 && (i == 0 || i == 6)) || (weekend == 2 && i >= 5) ||
							   (weekend == 3 && i > 0 && random_one_in(2));
	calendar->holiday_count = random_int(0, days < 10 ? 1 : NAIVE_MAX_HOLIDAYS);
	for (int i = 0; i < calendar->holiday_count; i++)
	{
		calendar->holidays[i].first = first_day + random_int(0, days);
		calendar->holidays[i].last =
			calendar->holidays[i].first + random_int(0, random_one_in(12) ? 80 : 3);
	}
	naive_calendar_finish(calendar);
}

/* Some fires in order, which are all there are in [start, stop). */
typedef struct Known
{
	CronTime start;
	CronTime stop;
	int count;
	CronTime fires[WINDOW];
} Known;

/* The number of known fires before a time. */
static int
rank(const Known *known, CronTime time)
{
	int low = 0;

	for (int high = known->count; low < high;)
	{
		int middle = (low + high) / 2;

		if (known->fires[middle] < time)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool
agrees_at(const CronSchedule *schedule, const Known *known, CronTime time)
{
	CronTime other = random_int64(time, known->stop);
	int before = rank(known, time);
	int through = rank(known, time + 1);
	CronTime fire;
	bool found = cron_next(schedule, time, &fire);

	if (through < known->count ? !found || fire != known->fires[through]
							   : found && fire < known->stop)
		return tap_diag("next after %" PRId64, time);
	if (found && !cron_fires_at(schedule, fire))
		return tap_diag("next after %" PRId64 " is no fire", time);

	found = cron_next_before(schedule, time, other, &fire);
	if (found != (rank(known, other) > through) || (found && fire != known->fires[through]))
		return tap_diag("next between %" PRId64 " and %" PRId64, time, other);

	found = cron_prev(schedule, time, &fire);
	if (before > 0 ? !found || fire != known->fires[before - 1] : found && fire >= known->start)
		return tap_diag("previous before %" PRId64, time);
	if (found && !cron_fires_at(schedule, fire))
		return tap_diag("previous before %" PRId64 " is no fire", time);

	if (cron_fires_at(schedule, time) != (through > before))
		return tap_diag("match at %" PRId64, time);
	if (cron_count(schedule, time, other) != rank(known, other) - before ||
		cron_count(schedule, known->start, time) != before)
		return tap_diag("count around %" PRId64 " and %" PRId64, time, other);
	return true;
}

static bool
cursor_agrees(const CronSchedule *schedule, const Known *known)
{
	CronCursor cursor;

	cron_cursor_start(&cursor, schedule, known->start - 1, known->stop);
	for (int i = 0; i < known->count; i++)
	{
		if (!cron_cursor_next(&cursor) || cursor.last != known->fires[i])
			return tap_diag("a cursor misses %" PRId64, known->fires[i]);
	}
	return !cron_cursor_next(&cursor) || tap_diag("a cursor adds %" PRId64, cursor.last);
}

/* Probes at random, on and beside fires, and on and beside a point of interest. */
static bool
agrees(const CronSchedule *schedule, const Known *known, CronTime point, int probes)
{
	for (int i = 0; i < probes; i++)
	{
		CronTime time = random_int64(known->start, known->stop - 1);

		if (i < 3)
			time = point - 1 + i;
		else if (i % 3 == 0)
			time = point + random_int(-7200, 7200);
		else if (i % 3 == 1 && known->count > 0)
			time = known->fires[random_int(0, known->count - 1)] + random_int(-1, 1);
		if (time >= known->start && time < known->stop && !agrees_at(schedule, known, time))
			return false;
	}
	return cursor_agrees(schedule, known);
}

static int
random_first_day(void)
{
	switch (random_int(0, 5))
	{
		case 0:
			return random_int(naive_day(-4712, 1, 1), naive_day(294270, 1, 1));
		case 1:
			return naive_day(random_one_in(2) ? 1969 : 2099, 1, 1);
		default:
			return random_int(naive_day(1965, 1, 1), naive_day(2105, 1, 1));
	}
}

/* The days alone are under test, so the expression is cut down to fire at noon. */
static bool
days_agree(Known *known, bool with_calendar)
{
	int first_day = random_first_day();
	NaiveCalendar calendar;
	Generated generated;
	CronSchedule schedule = {&generated.expr, NULL, with_calendar ? &calendar.calendar : NULL};

	generate_expression(&generated);
	generated.expr.seconds = generated.expr.minutes = 1;
	generated.expr.hours = 1 << 12;
	random_calendar(&calendar, first_day, DAYS_IN_CASE);

	known->start = (CronTime) first_day * NAIVE_DAY;
	known->stop = known->start + (CronTime) DAYS_IN_CASE * NAIVE_DAY;
	known->count = 0;
	for (int day = first_day; day < first_day + DAYS_IN_CASE; day++)
	{
		if (naive_day_matches(&generated.meaning, with_calendar ? &calendar : NULL, day))
			known->fires[known->count++] = (CronTime) day * NAIVE_DAY + NAIVE_DAY / 2;
	}
	return agrees(&schedule, known, known->start + 1, 12) || tap_diag("%s", generated.text);
}

/* Favours the oddest changes: those of an unusual size. */
static CronTime
random_change(const NaiveZone *zone)
{
	const CronSpan *span = &zone->spans[random_int(1, zone->count - 1)];

	for (int tries = random_one_in(3) ? 200 : 0; tries > 0; tries--)
	{
		if ((span->offset - span->previous_offset) / 3600 % 2 == 0)
			break;
		span = &zone->spans[random_int(1, zone->count - 1)];
	}
	return span->start;
}

/* The rule turns at four minutes and at 24 hours, which random fields seldom come near. */
static void
move_to_threshold(Generated *generated)
{
	int missing_hour = random_one_in(4) ? -1 : random_int(0, 23);

	generated->expr.minutes = generated->expr.hours = 0;
	memset(generated->meaning.minute, 0, sizeof(generated->meaning.minute));
	for (int count = random_int(3, 4); count > 0; count--)
	{
		int minute = (count - 1) * 15 + random_int(0, 14);

		generated->meaning.minute[minute] = true;
		generated->expr.minutes |= UINT64_C(1) << minute;
	}
	for (int hour = 0; hour < 24; hour++)
	{
		generated->meaning.hour[hour] = hour != missing_hour;
		generated->expr.hours |= (uint32_t) (hour != missing_hour) << hour;
	}
}

static bool
seconds_agree(Known *known, NaiveZone *zone)
{
	static bool fires[WINDOW];
	CronTime change = random_change(zone);
	bool with_calendar = random_one_in(4);
	NaiveCalendar calendar;
	Generated generated;
	CronSchedule schedule = {&generated.expr, &zone->zone,
							 with_calendar ? &calendar.calendar : NULL};

	generate_frequent_expression(&generated);
	if (random_one_in(2))
		move_to_threshold(&generated);
	known->start = change - CHANGE_AT;
	known->stop = known->start + WINDOW;
	known->count = 0;
	random_calendar(&calendar, (int) (known->start / NAIVE_DAY), 3);
	naive_fires(&generated.meaning, with_calendar ? &calendar : NULL, zone, known->start, WINDOW,
				fires);
	for (int i = 0; i < WINDOW; i++)
	{
		if (fires[i])
			known->fires[known->count++] = known->start + i;
	}
	return agrees(&schedule, known, change, PROBES) || tap_diag("%s", generated.text);
}

/* A search that passes over many spans must find what counting them one by one does. */
static bool
far_fires_agree(NaiveZone *zone)
{
	CronTime time = random_change(zone) + random_int(-90000, 90000);
	Generated generated;
	CronSchedule schedule = {&generated.expr, &zone->zone, NULL};
	CronTime next = time + INT64_C(200) * 365 * NAIVE_DAY;
	CronTime prev = time - INT64_C(200) * 365 * NAIVE_DAY;
	bool has_next;
	bool has_prev;

	generate_expression(&generated);
	has_next = cron_next(&schedule, time, &next);
	has_prev = cron_prev(&schedule, time, &prev);
	return (cron_count(&schedule, time + 1, next + 1) == has_next &&
			cron_count(&schedule, prev, time) == has_prev) ||
		   tap_diag("%s from %" PRId64, generated.text, time);
}

static void
test_zone(Known *known, const char *name)
{
	static NaiveZone zone;
	bool passed = true;

	naive_zone_load(&zone, name);
	if (!tap_ok(zone.count > 2, "the C library knows %s", name))
		return;
	for (int i = 0; i < CASES_IN_ZONE && passed; i++)
		passed = seconds_agree(known, &zone);
	tap_ok(passed, "second by second through the clock changes of %s", name);

	passed = true;
	for (int i = 0; i < 300 && passed; i++)
		passed = far_fires_agree(&zone);
	tap_ok(passed, "fires far apart in %s", name);
}

static bool
dates_agree(void)
{
	for (int i = 0; i < 20000; i++)
	{
		int year = random_int(CRON_MIN_YEAR - 1, i % 2 == 0 ? 2500 : CRON_MAX_YEAR + 1);
		int month = random_int(1, 12);
		int length = naive_day(year, month + 1, 1) - naive_day(year, month, 1);
		int day = random_int(1, length);
		int days = naive_day(year, month, day);
		CronDate date = cron_date_from_days(days);

		if (cron_days_from_date(year, month, day) != days || date.year != year ||
			date.month != month || date.day != day || cron_month_length(year, month) != length ||
			cron_days_from_time(cron_time_from_days(days) - 1) != days - 1)
			return tap_diag("%d-%d-%d", year, month, day);
	}
	return true;
}

int
main(void)
{
	static const char *const zones[] = {
		"Australia/Lord_Howe", "America/Sao_Paulo", "Pacific/Apia",		"Europe/Dublin",
		"America/New_York",	   "Pacific/Kwajalein", "Antarctica/Troll", "America/St_Johns",
	};
	static Known known;

	tap_ok(dates_agree(), "date arithmetic agrees with the C library");
	for (int with_calendar = 0; with_calendar <= 1; with_calendar++)
	{
		bool passed = true;

		for (int i = 0; i < DAY_CASES && passed; i++)
			passed = days_agree(&known, with_calendar);
		tap_ok(passed, "day by day, %s", with_calendar ? "on calendars" : "with no calendar");
	}
	for (int i = 0; i < lengthof(zones); i++)
		test_zone(&known, zones[i]);
	return tap_done();
}
