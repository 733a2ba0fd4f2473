/*
 * silence.c
 *		Proves that a calendar leaves an expression no day to fire on.
 *
 * The day terms cannot tell two months of the same shape apart.  So the open
 * days of the selected months are merged by shape, and 28 masks then stand for
 * all the months of an era.
 */
#include "cron/search/silence.h"

#include "cron/search/day_masks.h"

#define SHORTEST_MONTH 28
#define MONTH_LENGTHS 4

static const int month_lengths[CRON_MONTH_KINDS] = {31, 28, 31, 30, 31, 30, 31,
													31, 30, 31, 30, 31, 29};

static bool
is_selected(const CronExpr *expr, int kind)
{
	return expr->months >> (kind == CRON_LEAP_FEBRUARY ? 1 : kind) & 1;
}

/* C and P reach any open day, in any month, provided that they have a day to roll from. */
static bool
can_roll_to_open_day(const CronExpr *expr, const CronOpenDays *open)
{
	uint32_t rolling = 0;
	uint32_t landing = 0;

	for (int kind = 0; kind < CRON_MONTH_KINDS; kind++)
	{
		if (is_selected(expr, kind))
			rolling |= cron_rolling_days(expr, month_lengths[kind], 0, CRON_FORWARDS) |
					   cron_rolling_days(expr, month_lengths[kind], 0, CRON_BACKWARDS);
		for (int weekday = 0; weekday < 7; weekday++)
			landing |= open->days[kind][weekday];
		if (rolling != 0 && landing != 0)
			return true;
	}
	return false;
}

bool
cron_is_silenced(const CronExpr *expr, const CronCalendar *calendar, const CronOpenDays *open)
{
	uint32_t by_shape[MONTH_LENGTHS][7] = {{0}};

	if (cron_rolls(expr) && can_roll_to_open_day(expr, open))
		return false;

	for (int kind = 0; kind < CRON_MONTH_KINDS; kind++)
	{
		if (!is_selected(expr, kind))
			continue;
		for (int weekday = 0; weekday < 7; weekday++)
			by_shape[month_lengths[kind] - SHORTEST_MONTH][weekday] |= open->days[kind][weekday];
	}
	for (int extra = 0; extra < MONTH_LENGTHS; extra++)
	{
		for (int weekday = 0; weekday < 7; weekday++)
		{
			uint32_t days = by_shape[extra][weekday];

			if (days != 0 && (days & cron_possible_days(expr, SHORTEST_MONTH + extra, weekday,
														cron_workdays(calendar, days, weekday))))
				return false;
		}
	}
	return true;
}
