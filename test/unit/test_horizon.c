/*
 * test_horizon.c
 *		A search may pass over years only if they hold no fire.
 *
 * Calendars that are closed for centuries tempt it to give up early.  The
 * answers come from asking for every month's days in turn.
 */
#include "cron/search/day_masks.h"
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
	CronOpenDays open[2]; /* outside and inside */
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

static bool
era_at(CronCalendar *calendar, int32_t day, CronEra *era)
{
	EraCalendar *eras = (EraCalendar *) calendar;
	int32_t start = cron_days_from_date(calendar->first_irregular_year, 1, 1);
	int32_t stop = cron_days_from_date(calendar->last_irregular_year + 1, 1, 1);

	if (day < start)
		*era = (CronEra){cron_days_from_date(CRON_MIN_YEAR - 9, 1, 1), start - 1, &eras->open[0]};
	else if (day < stop)
		*era = (CronEra){start, stop - 1, eras->inside == 0 ? NULL : &eras->open[1]};
	else
		*era = (CronEra){stop, cron_days_from_date(CRON_MAX_YEAR + 9, 1, 1), &eras->open[0]};
	return true;
}

static EraCalendar
make_calendar(int first_year, int last_year, uint32_t inside, uint32_t outside, bool tells_eras)
{
	EraCalendar eras = {
		.calendar = {included_days, true, first_year, last_year, tells_eras ? era_at : NULL},
		.inside = inside,
		.outside = outside};

	for (int kind = 0; kind < CRON_MONTH_KINDS; kind++)
	{
		int length = kind == CRON_LEAP_FEBRUARY ? 29 : cron_month_length(2001, kind + 1);
		uint32_t all = (uint32_t) cron_bits_below(length);

		for (int weekday = 0; weekday < 7; weekday++)
		{
			eras.open[0].days[kind][weekday] = cron_days_on_weekdays(outside, weekday) & all;
			eras.open[1].days[kind][weekday] = cron_days_on_weekdays(inside, weekday) & all;
		}
	}
	return eras;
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
	uint32_t inside = random_weekdays();
	uint32_t outside = random_weekdays();
	EraCalendar eras = make_calendar(first, last, inside, outside, random_one_in(2));
	int year = random_int(900, 3700);
	CronTime start = cron_time_from_days(cron_days_from_date(year, 1, 1));
	Generated generated;
	CronSchedule schedule = {&generated.expr, NULL, random_one_in(5) ? NULL : &eras.calendar};
	CronTime fire;
	int next;
	int prev;

	/* Favour C and P, which can carry a fire across the closed years. */
	do
		generate_expression(&generated);
	while (!cron_rolls(&generated.expr) && !random_one_in(5));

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
	EraCalendar eras = make_calendar(2026, 2030, 0, 0, false);
	CronExpr expr = must_parse(text);
	CronSchedule schedule = {&expr, NULL, &eras.calendar};
	CronTime fire;
	bool found =
		cron_next(&schedule, CRON_TIME_MIN, &fire) || cron_prev(&schedule, CRON_TIME_MAX, &fire);

	if (!tap_ok(!found && eras.calls < 100000, "%s soon gives up on a closed calendar", text))
		tap_diag("it asked for %ld months", eras.calls);
}

/* With eras, the work does not even depend on the irregular years. */
static void
test_silenced(const char *text, uint32_t weekdays)
{
	EraCalendar eras = make_calendar(2026, 9999, weekdays, weekdays, true);
	CronExpr expr = must_parse(text);
	CronSchedule schedule = {&expr, NULL, &eras.calendar};
	CronTime start = cron_time_from_days(cron_days_from_date(2030, 1, 1));
	CronTime fire;
	bool found = cron_next(&schedule, start, &fire) || cron_prev(&schedule, start, &fire);

	/* Each of the two searches may follow a roll through the months of a year. */
	if (!tap_ok(!found && eras.calls <= 2 * 14, "%s is silenced at once", text))
		tap_diag("it asked for %ld months", eras.calls);
}

static void
test_stop(void)
{
	EraCalendar eras = make_calendar(2026, 9999, 0, 0, false);
	CronExpr expr = must_parse("0 9 * * *");
	CronSchedule schedule = {&expr, NULL, &eras.calendar};
	CronTime start = cron_time_from_days(cron_days_from_date(2030, 1, 1));
	CronTime fire;
	bool found = cron_next_before(&schedule, start, start + cron_time_from_days(40), &fire);

	tap_ok(!found && eras.calls == 2, "a search ends at its stop");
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
	test_closed_calendar("0 0 1P * *");
	test_closed_calendar("0 0 1P 6 * 2027");

	test_silenced("0 9 * * SAT", CRON_MONDAY_TO_FRIDAY);
	test_silenced("0 9 * 5 SUN#2", CRON_MONDAY_TO_FRIDAY);
	test_silenced("0 9 24B,L-23B * *", CRON_MONDAY_TO_FRIDAY);
	test_silenced("0 9 30C,30P,30W 2 *", CRON_MONDAY_TO_FRIDAY);
	test_silenced("0 9 1C,LW * *", 0);
	test_stop();
	return tap_done();
}
