/*
 * day_masks.c
 *		The day terms that depend on a calendar: W, B, C and P.
 */
#include "cron/search/day_masks.h"

/* The longest wait for a date is that for 29 February, across a year such as 2100. */
#define DATE_CYCLE_YEARS 8

uint32_t
cron_counted_workdays(const CronExpr *expr, uint32_t workdays)
{
	uint32_t days = 0;

	for (uint32_t terms = expr->workdays, rest = workdays; terms != 0; terms >>= 1)
	{
		if (terms & 1)
			days |= rest & -rest;
		rest &= rest - 1;
	}
	for (uint32_t terms = expr->last_workdays, rest = workdays; terms != 0 && rest != 0;
		 terms >>= 1)
	{
		uint32_t last = UINT32_C(1) << cron_last_bit(rest);

		if (terms & 1)
			days |= last;
		rest ^= last;
	}
	return days;
}

/* Moves each target to the nearest working day, the earlier on a tie. */
static uint32_t
nearest_workdays(uint32_t targets, uint32_t workdays)
{
	uint32_t days = targets & workdays;

	if (workdays == 0)
		return 0;
	for (targets &= ~workdays; targets != 0; targets &= targets - 1)
	{
		int target = cron_first_bit(targets);
		uint32_t earlier = workdays & (uint32_t) cron_bits_below(target);
		uint32_t later = workdays & ~earlier;

		if (later == 0 ||
			(earlier != 0 && target - cron_last_bit(earlier) <= cron_first_bit(later) - target))
			days |= UINT32_C(1) << cron_last_bit(earlier);
		else
			days |= later & -later;
	}
	return days;
}

static uint32_t
rolling_days_of(const CronExpr *expr, CronMonth at, CronDirection direction)
{
	if (!cron_month_is_selected(expr, at))
		return 0;
	return cron_rolling_days(expr, cron_month_length(at.year, at.number),
							 cron_weekday(cron_month_first_day(at)), direction);
}

/*
 * Whether a day of another month rolls into this one.  We walk against the
 * roll, through the months that include no day, until we meet a rolling day or
 * an included one.  A calendar may be closed for ever, so the walk also ends
 * where no rolling day can be left.
 */
static bool
rolls_into(const CronExpr *expr, CronCalendar *calendar, CronMonth at, CronDirection direction)
{
	CronDirection against = cron_opposite(direction);
	int32_t end_year = direction == CRON_FORWARDS ? CRON_FIRST_YEAR : CRON_LAST_YEAR;

	if (expr->any_year)
		end_year = at.year + DATE_CYCLE_YEARS * against;
	for (at = cron_month_step(at, against); (end_year - at.year) * against >= 0;
		 at = cron_month_step(at, against))
	{
		uint32_t included = cron_month_included_days(calendar, at);
		uint32_t rolling = rolling_days_of(expr, at, direction);

		if (included != 0 && direction == CRON_FORWARDS)
			return rolling >> cron_last_bit(included) > 1;
		if (included != 0)
			return (rolling & cron_bits_below(cron_first_bit(included))) != 0;
		if (rolling != 0)
			return true;
	}
	return false;
}

/* The days of a month on which C lands. */
static uint32_t
rolled_forwards(const CronExpr *expr, CronCalendar *calendar, CronMonth at, uint32_t included)
{
	uint32_t rolling =
		rolling_days_of(expr, at, CRON_FORWARDS) | rolls_into(expr, calendar, at, CRON_FORWARDS);
	uint32_t excluded = ~included;

	/* Adding a bit to a run of excluded days carries it to the day after the run. */
	return (rolling | (excluded + (rolling & excluded))) & included;
}

/* The days of a month on which P lands. */
static uint32_t
rolled_backwards(const CronExpr *expr, CronCalendar *calendar, CronMonth at, uint32_t included)
{
	uint32_t days = 0;

	if (rolls_into(expr, calendar, at, CRON_BACKWARDS))
		days = UINT32_C(1) << cron_last_bit(included);
	for (uint32_t rolling = rolling_days_of(expr, at, CRON_BACKWARDS); rolling != 0;
		 rolling &= rolling - 1)
	{
		uint64_t on_or_before = included & cron_bits_below(cron_first_bit(rolling) + 1);

		if (on_or_before != 0)
			days |= UINT32_C(1) << cron_last_bit(on_or_before);
	}
	return days;
}

uint32_t
cron_calendar_days(const CronExpr *expr, CronCalendar *calendar, CronMonth at, int first_weekday)
{
	bool is_selected = cron_month_is_selected(expr, at);
	int length = cron_month_length(at.year, at.number);
	uint32_t included;
	uint32_t days = 0;

	if (!is_selected && !cron_rolls(expr))
		return 0;
	included = cron_month_included_days(calendar, at);
	if (included == 0)
		return 0;

	if (is_selected)
	{
		if (cron_picks_workdays(expr))
		{
			uint32_t workdays = cron_workdays(calendar, included, first_weekday);

			days = nearest_workdays(cron_nearest_targets(expr, length), workdays);
			if ((expr->workdays | expr->last_workdays) != 0)
				days |= cron_counted_workdays(expr, workdays);
		}
		days = cron_fixed_days(expr, length, first_weekday, days);
	}
	if (cron_rolls_towards(expr, CRON_FORWARDS))
		days |= rolled_forwards(expr, calendar, at, included);
	if (cron_rolls_towards(expr, CRON_BACKWARDS))
		days |= rolled_backwards(expr, calendar, at, included);
	return days & included;
}

/* The working days that have at least so many others before them, and after them. */
static uint32_t
inner_workdays(uint32_t workdays, int before, int after)
{
	if (cron_bit_count(workdays) <= before + after)
		return 0;
	for (; before > 0; before--)
		workdays &= workdays - 1;
	for (; after > 0; after--)
		workdays ^= UINT32_C(1) << cron_last_bit(workdays);
	return workdays;
}

/*
 * W reaches a day on the calendar that includes that day alone.  nB reaches it
 * on one that keeps just n - 1 working days before it, and L-nB likewise.
 */
uint32_t
cron_possible_days(const CronExpr *expr, int length, int first_weekday, uint32_t workdays)
{
	uint32_t picked = 0;

	if (cron_picks_workdays(expr))
	{
		if (cron_nearest_targets(expr, length) != 0)
			picked = workdays;
		if (expr->workdays != 0)
			picked |= inner_workdays(workdays, cron_first_bit(expr->workdays), 0);
		if (expr->last_workdays != 0)
			picked |= inner_workdays(workdays, 0, cron_first_bit(expr->last_workdays));
	}
	return cron_fixed_days(expr, length, first_weekday, picked);
}

uint32_t
cron_shape_days(const CronExpr *expr, int length, int first_weekday)
{
	CRON_ASSERT(length >= 28 && length <= 31 && first_weekday >= 0 && first_weekday < 7);
	return cron_shape_days_inline(expr, length, first_weekday);
}

uint32_t
cron_month_days(const CronExpr *expr, CronCalendar *calendar, int32_t year, int month)
{
	CronMonth at = {year, month};

	CRON_ASSERT(month >= 1 && month <= 12);
	return cron_month_days_inline(expr, calendar, at, cron_month_first_day(at));
}
