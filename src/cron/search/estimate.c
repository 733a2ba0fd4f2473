/*
 * estimate.c
 *		The share of many schedules that match in a window, from a small sample.
 *
 * Counting the matches among a hundred schedules cannot tell one in a thousand
 * from none.  So only those that match often are counted.  Each of the rest
 * stands for many like it at other times, and adds its chance of a match.
 */
#include "cron/search/estimate.h"

#include "cron/civil.h"

/* A schedule with a lower chance is rare. */
#define RARE_CHANCE 0.05

/* This many matches are more than luck. */
#define TELLING_MATCHES 3

/* How the rare schedules' minutes, or hours, fall on the window's. */
typedef struct Crowding
{
	double expected; /* if they were spread evenly */
	int observed;
} Crowding;

static double
smaller(double a, double b)
{
	return a < b ? a : b;
}

/* How many days, hours, minutes or seconds a window touches. */
static double
units_touched(CronWindow window, int unit)
{
	CronTime first = (window.first - CRON_TIME_MIN) / unit;
	CronTime last = (window.last - CRON_TIME_MIN) / unit;

	return (double) (last - first + 1);
}

double
cron_match_chance(const CronExpr *expr, CronWindow window)
{
	CronDate date = cron_date_from_days(cron_days_from_time(window.first));

	/* The shares of all days, hours and minutes that have a match */
	double days = cron_bit_count(cron_month_days(expr, NULL, date.year, date.month)) /
				  (double) cron_month_length(date.year, date.month);
	double hours = days * cron_bit_count(expr->hours) / 24;
	double minutes = hours * cron_bit_count(expr->minutes) / 60;

	/* Each gives an upper bound. */
	return smaller(
		smaller(1, days * units_touched(window, CRON_SECONDS_PER_DAY)),
		smaller(hours * units_touched(window, 3600), minutes * units_touched(window, 60)));
}

static void
count_crowding(Crowding *crowding, uint64_t set, CronWindow window, int unit, int cycle)
{
	uint64_t touched = cron_window_set(window, unit, cycle);

	crowding->expected += (double) cron_bit_count(set) * cron_bit_count(touched) / cycle;
	crowding->observed += cron_bit_count(set & touched);
}

/* How much more popular than average the window's time is; near 1 on little evidence. */
static double
popularity(Crowding crowding)
{
	return (crowding.observed + 2) / (crowding.expected + 2);
}

double
cron_estimate_share(const CronExpr *sample, int size, CronWindow window)
{
	uint64_t seconds = cron_window_set(window, 1, 60);
	Crowding minutes = {0, 0};
	Crowding hours = {0, 0};
	int common_matches = 0;
	int rare_matches = 0;
	double rare_chances = 0;

	for (const CronExpr *expr = sample; expr < sample + size; expr++)
	{
		double chance = cron_match_chance(expr, window);

		if (chance >= RARE_CHANCE)
			common_matches += cron_matches_in(expr, window);
		else if (expr->seconds & seconds)
		{
			rare_matches += cron_matches_in(expr, window);
			rare_chances += chance;
			count_crowding(&minutes, expr->minutes, window, 60, 60);
			count_crowding(&hours, expr->hours, window, 3600, 24);
		}
	}

	if (rare_matches >= TELLING_MATCHES)
		return (double) (common_matches + rare_matches) / size;
	rare_chances *= popularity(minutes) * popularity(hours);
	return smaller(1, (common_matches + smaller(rare_chances, TELLING_MATCHES)) / size);
}
