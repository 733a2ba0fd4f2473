/*
 * wake.c
 *		The next instant that some calendar could make a fire.
 *
 * A calendar decides only the days.  How a match becomes a fire at a clock
 * change depends on the hours and minutes alone.  So the instants that we want
 * are the fires of a daily schedule with the same times, on the days that some
 * calendar could pick.  We hand those days to the usual search as a calendar.
 */
#include "cron/search/wake.h"

#include "cron/search/day_masks.h"
#include "cron/search/day_search.h"

/*
 * A calendar can be closed for any length of time.  So C can land on any day
 * from the first that it rolls from, and P on any day up to the last.
 */
typedef struct PossibleDays
{
	CronCalendar calendar;
	const CronExpr *expr;
	int32_t first_c_day; /* CRON_NO_LATER_DAY if there is none */
	int32_t last_p_day;	 /* CRON_NO_EARLIER_DAY if there is none */
} PossibleDays;

/* The first so many days of a month, however far the count is out of range. */
static uint32_t
first_days(int64_t count)
{
	return count <= 0 ? 0 : (uint32_t) cron_bits_below(count < 31 ? (int) count : 31);
}

static uint32_t
possible_days(CronCalendar *calendar, int32_t year, int month)
{
	const PossibleDays *possible = (const PossibleDays *) calendar;
	CronMonth at = {year, month};
	int32_t first_day = cron_month_first_day(at);
	int length = cron_month_length(year, month);
	uint32_t days = ~first_days((int64_t) possible->first_c_day - first_day) |
					first_days((int64_t) possible->last_p_day - first_day + 1);

	if (cron_month_is_selected(possible->expr, at))
		days |=
			cron_possible_days(possible->expr, length, cron_weekday(first_day), first_days(length));
	return days;
}

/* The same times, months and years, on other days. */
static CronExpr
with_days(const CronExpr *expr, uint32_t days, uint8_t weekdays)
{
	return (CronExpr){.seconds = expr->seconds,
					  .minutes = expr->minutes,
					  .hours = expr->hours,
					  .months = expr->months,
					  .days = days,
					  .weekdays = weekdays,
					  .any_year = expr->any_year,
					  .years = {expr->years[0], expr->years[1], expr->years[2]}};
}

/* A rolling day that comes again year after year has no first and no last. */
static int32_t
first_c_day(const CronExpr *expr)
{
	CronExpr from = expr->rolled_weekdays != 0
						? with_days(expr, CRON_ALL_DAYS, expr->rolled_weekdays)
						: with_days(expr, expr->rolled_days, CRON_ALL_WEEKDAYS);
	int32_t day = CRON_NO_LATER_DAY;

	if (cron_rolls_towards(expr, CRON_FORWARDS))
		day = cron_next_days(&from, NULL, 0, CRON_NO_LATER_DAY).first;
	return expr->any_year && day != CRON_NO_LATER_DAY ? CRON_NO_EARLIER_DAY : day;
}

static int32_t
last_p_day(const CronExpr *expr)
{
	CronExpr from = with_days(expr, expr->rolled_back_days, CRON_ALL_WEEKDAYS);
	int32_t day = CRON_NO_EARLIER_DAY;

	if (cron_rolls_towards(expr, CRON_BACKWARDS))
		day = cron_prev_day(&from, NULL, cron_days_from_date(CRON_LAST_YEAR, 12, 31));
	return expr->any_year && day != CRON_NO_EARLIER_DAY ? CRON_NO_LATER_DAY : day;
}

bool
cron_next_wake(const CronExpr *expr, CronZone *zone, CronTime after, CronTime *wake)
{
	PossibleDays possible;
	CronExpr daily;

	/* To all other terms, a calendar can only take days away. */
	if (!cron_picks_workdays(expr) && !cron_rolls(expr))
		return cron_next(&(CronSchedule){expr, zone, NULL}, after, wake);

	possible = (PossibleDays){.calendar = {.included_days = possible_days,
										   .first_irregular_year = CRON_FIRST_YEAR,
										   .last_irregular_year = CRON_LAST_YEAR},
							  .expr = expr,
							  .first_c_day = first_c_day(expr),
							  .last_p_day = last_p_day(expr)};

	/* Months and years still narrow the search, unless a roll ahead can leave them. */
	daily = with_days(expr, CRON_ALL_DAYS, CRON_ALL_WEEKDAYS);
	if (possible.first_c_day != CRON_NO_LATER_DAY ||
		cron_time_from_days(possible.last_p_day) + CRON_SECONDS_PER_DAY + CRON_OFFSET_BOUND > after)
	{
		daily.months = CRON_ALL_MONTHS;
		daily.any_year = true;
	}
	return cron_next(&(CronSchedule){&daily, zone, &possible.calendar}, after, wake);
}
