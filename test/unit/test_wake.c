/*
 * test_wake.c
 *		A wake is the earliest fire that any calendar gives.
 *
 * It is never too late: no random calendar has an earlier fire.  And it is
 * never needless: for each wake, some calendar that we build has a fire then.
 */
#include <inttypes.h>

#include "cron/civil.h"
#include "cron/search/wake.h"
#include "naive.h"
#include "random.h"
#include "tap.h"

#define CASES 600
#define CALENDARS_EACH 8

static void
exclude(NaiveCalendar *calendar, int first, int last)
{
	calendar->holidays[calendar->holiday_count].first = first;
	calendar->holidays[calendar->holiday_count++].last = last;
}

static void
random_calendar(NaiveCalendar *calendar, int near_day)
{
	*calendar = (NaiveCalendar){0};
	for (int weekday = 1; weekday < 7; weekday++)
		calendar->weekend[weekday] = random_one_in(4);
	for (int count = random_int(0, 4); count > 0; count--)
	{
		int first = near_day + random_int(-40, 40);

		exclude(calendar, first, first + random_int(0, random_one_in(8) ? 400 : 25));
	}
	naive_calendar_finish(calendar);
}

/* Includes the days from first to last, and no others. */
typedef struct Island
{
	CronCalendar calendar;
	int first;
	int last;
} Island;

static uint32_t
island_days(CronCalendar *calendar, int32_t year, int month)
{
	const Island *island = (const Island *) calendar;
	int first_day = cron_days_from_date(year, month, 1);
	uint32_t days = 0;

	for (int day = island->first; day <= island->last; day++)
	{
		if (day >= first_day && day < first_day + 31)
			days |= UINT32_C(1) << (day - first_day);
	}
	return days;
}

/*
 * Tries the calendars that include only a run of days which starts or ends on
 * the instant's day, or on the day before, which the clock may have skipped.
 */
static bool
some_calendar_fires_at(const CronExpr *expr, CronZone *zone, CronTime instant)
{
	Island island = {{island_days, true, CRON_MIN_YEAR, CRON_MAX_YEAR, NULL}, 0, 0};
	CronSchedule schedule = {expr, zone, &island.calendar};
	CronSpan span;
	int today;

	zone->span_at(zone, instant, &span);
	today = cron_days_from_time(instant + span.offset);
	for (int day = today; day >= today - 1; day--)
	{
		for (int reach = -30; reach <= 30; reach++)
		{
			island.first = reach < 0 ? day + reach : day;
			island.last = reach < 0 ? day : day + reach;
			if (cron_fires_at(&schedule, instant))
				return true;
		}
	}
	return false;
}

static bool
wake_is_right(NaiveZone *zone, int *early_wakes)
{
	CronTime after = zone->spans[random_int(1, zone->count - 1)].start +
					 (random_one_in(2) ? random_int(-90000, 7200) : random_int(-9000000, 9000000));
	CronTime wake = INT64_MAX;
	CronTime fire;
	Generated generated;
	NaiveCalendar calendar;
	CronSchedule schedule = {&generated.expr, &zone->zone, NULL};

	do
		generate_expression(&generated);
	while (!cron_rolls(&generated.expr) && !cron_picks_workdays(&generated.expr) &&
		   !random_one_in(8));

	if (cron_next_wake(&generated.expr, &zone->zone, after, &wake) &&
		(wake <= after || !some_calendar_fires_at(&generated.expr, &zone->zone, wake)))
		return tap_diag("%s after %" PRId64 " wakes for nothing", generated.text, after);
	*early_wakes += cron_next(&schedule, after, &fire) && wake < fire;

	for (int i = 0; i < CALENDARS_EACH; i++)
	{
		if (cron_next_before(&schedule, after, after + cron_time_from_days(800), &fire) &&
			fire < wake)
			return tap_diag("%s after %" PRId64 " wakes too late", generated.text, after);
		random_calendar(&calendar, cron_days_from_time(after));
		schedule.calendar = &calendar.calendar;
	}
	return true;
}

static void
test_zone(const char *name)
{
	static NaiveZone zone;
	int early_wakes = 0;
	bool passed = true;

	naive_zone_load(&zone, name);
	for (int i = 0; i < CASES && passed; i++)
		passed = wake_is_right(&zone, &early_wakes);
	tap_ok(passed && early_wakes > CASES / 4, "wakes in %s, %d of them before the plain fire", name,
		   early_wakes);
}

int
main(void)
{
	test_zone("America/New_York");
	test_zone("America/Sao_Paulo");
	test_zone("America/St_Johns");
	test_zone("Pacific/Apia");
	return tap_done();
}
