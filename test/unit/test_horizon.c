/*
 * test_horizon.c
 *		A search may pass over years only if they hold no fire.
 *
 * Calendars that are closed for centuries tempt it to give up early.  The
 * answers come from asking for every month's days in turn.
 */
#include "cron/civil.h"
#include "generate.h"
#include "random.h"
#include "tap.h"

/* Cases lie well inside these years, which are then a whole cycle more than is irregular. */
#define FIRST_YEAR 400
#define LAST_YEAR 4200

/* One set of weekdays is included inside a stretch of years, and another outside. */
typedef struct EraCalendar
{
	CronCalendar calendar;
	uint32_t inside;
	uint32_t outside;
	long calls;
} EraCalendar;

static uint32_t
included_days(CronCalendar *calendar, int32_t year, int month)
{
	EraCalendar *eras = (EraCalendar *) calendar;
	bool inside = year >= calendar->first_irregular_year && year <= calendar->last_irregular_year;

	eras->calls++;
	return cron_days_on_weekdays(inside ? eras->inside : eras->outside,
								 cron_weekday(cron_days_from_date(year, month, 1)));
}

static uint32_t
random_weekdays(void)
{
	return random_one_in(2) ? 0 : (uint32_t) random_int(1, CRON_ALL_WEEKDAYS);
}

/* The first month with a fire, counted from year 0, going one way from another; or -1. */
static int
scan_months(const CronSchedule *schedule, int month, int direction)
{
	for (; month >= FIRST_YEAR * 12 && month < LAST_YEAR * 12; month += direction)
	{
		if (cron_month_days(schedule->expr, schedule->calendar, month / 12, month % 12 + 1) != 0)
			return month;
	}
	return -1;
}

static int
month_of(CronTime time)
{
	CronDate date = cron_date_from_days(cron_days_from_time(time));

	return date.year * 12 + date.month - 1;
}

static bool
search_agrees(void)
{
	int first = random_int(1500, 2400);
	int last = first + (random_one_in(2) ? 0 : random_int(0, 700));
	EraCalendar eras = {
		{included_days, true, first, last, NULL}, random_weekdays(), random_weekdays(), 0};
	int year = random_int(900, 3700);
	CronTime start = cron_time_from_days(cron_days_from_date(year, 1, 1));
	Generated generated;
	CronSchedule schedule = {&generated.expr, NULL, random_one_in(5) ? NULL : &eras.calendar};
	CronTime fire;
	int next;
	int prev;

	/* Favour C, which can carry a fire across the closed years. */
	do
		generate_expression(&generated);
	while ((generated.expr.rolled_days | generated.expr.rolled_weekdays) == 0 && !random_one_in(8));

	next = cron_next(&schedule, start - 1, &fire) ? month_of(fire) : -1;
	prev = cron_prev(&schedule, start, &fire) ? month_of(fire) : -1;
	return (next == scan_months(&schedule, year * 12, 1) &&
			prev == scan_months(&schedule, year * 12 - 1, -1)) ||
		   tap_diag("%s from %d, with weekdays %x in %d-%d and %x outside", generated.text, year,
					eras.inside, first, last, eras.outside);
}

/* The work must depend on the calendar's irregular years, not on the length of timestamptz. */
static void
test_closed_calendar(const char *text)
{
	EraCalendar eras = {{included_days, true, 2026, 2030, NULL}, 0, 0, 0};
	CronExpr expr = must_parse(text);
	CronSchedule schedule = {&expr, NULL, &eras.calendar};
	CronTime fire;
	bool found =
		cron_next(&schedule, CRON_TIME_MIN, &fire) || cron_prev(&schedule, CRON_TIME_MAX, &fire);

	if (!tap_ok(!found && eras.calls < 100000, "%s soon gives up on a closed calendar", text))
		tap_diag("it asked for %ld months", eras.calls);
}

int
main(void)
{
	bool passed = true;

	for (int i = 0; i < 2000 && passed; i++)
		passed = search_agrees();
	tap_ok(passed, "searches find what a scan of every month does");

	test_closed_calendar("* * * * *");
	test_closed_calendar("0 0 1C * *");
	test_closed_calendar("0 0 1C 6 * 2027");
	return tap_done();
}
