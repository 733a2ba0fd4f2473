/*
 * gap.c
 *		The shortest wall-clock interval between two fires.
 *
 * Fires nest: every minute that fires holds the same seconds, every hour the
 * same minutes, and every day the same hours.  So the nearest two either share
 * one of those units, or are the last of one and the first of the next.
 */
#include "cron/search/gap.h"

#include "cron/civil.h"

#define NO_GAP INT64_MAX

/* A set of points on a line: its ends, and how near two of them come. */
typedef struct Spread
{
	bool occupied;
	int64_t first;
	int64_t last;
	int64_t gap;
} Spread;

static const Spread no_points = {.gap = NO_GAP};
static const Spread one_point = {.occupied = true, .gap = NO_GAP};

static int64_t
lesser(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

/* Add the points of a part, moved by an offset to beyond all that are there. */
static void
append(Spread *whole, const Spread *part, int64_t offset)
{
	if (!part->occupied)
		return;
	if (whole->occupied)
		whole->gap = lesser(whole->gap, offset + part->first - whole->last);
	else
		whole->first = offset + part->first;
	whole->occupied = true;
	whole->last = offset + part->last;
	whole->gap = lesser(whole->gap, part->gap);
}

/* A copy of the part in each unit that the set names. */
static Spread
repeat(const Spread *part, uint64_t set, int64_t unit)
{
	Spread whole = no_points;

	for (; set != 0; set &= set - 1)
		append(&whole, part, cron_first_bit(set) * unit);
	return whole;
}

static Spread
spread_of_year(const CronExpr *expr, const Spread *day, int32_t year)
{
	Spread whole = no_points;
	int32_t new_year = cron_days_from_date(year, 1, 1);

	for (int month = 1; month <= 12; month++)
	{
		Spread days = repeat(day, cron_month_days(expr, NULL, year, month), CRON_SECONDS_PER_DAY);

		append(&whole, &days, cron_time_from_days(cron_days_from_date(year, month, 1) - new_year));
	}
	return whole;
}

/* Years of the same length that start on the same weekday fire alike. */
typedef struct YearShapes
{
	bool known[14];
	Spread spread[14];
} YearShapes;

static void
append_year(Spread *whole, YearShapes *shapes, const CronExpr *expr, const Spread *day,
			int32_t year)
{
	int32_t new_year = cron_days_from_date(year, 1, 1);
	int shape = cron_weekday(new_year) + 7 * cron_is_leap_year(year);

	if (!shapes->known[shape])
	{
		shapes->spread[shape] = spread_of_year(expr, day, year);
		shapes->known[shape] = true;
	}
	append(whole, &shapes->spread[shape], cron_time_from_days(new_year));
}

static int64_t
gap_over_years(const CronExpr *expr, const Spread *day)
{
	/* No two days are nearer than neighbours, so a search that finds those is over. */
	int64_t least = lesser(day->gap, CRON_SECONDS_PER_DAY - (day->last - day->first));
	YearShapes shapes = {0};
	Spread whole = no_points;

	/* Dates repeat after 400 years, and every shape comes again within 40. */
	int32_t last_year = expr->any_year ? CRON_FIRST_YEAR + 440 : CRON_LAST_YEAR;

	for (int32_t year = CRON_FIRST_YEAR; year <= last_year && whole.gap > least; year++)
	{
		if (cron_has_year(expr, year))
			append_year(&whole, &shapes, expr, day, year);
	}
	return whole.gap;
}

bool
cron_shortest_gap(const CronExpr *expr, int64_t *seconds)
{
	Spread minute = repeat(&one_point, expr->seconds, 1);
	Spread hour = repeat(&minute, expr->minutes, 60);
	Spread day = repeat(&hour, expr->hours, 3600);

	*seconds = gap_over_years(expr, &day);
	return *seconds != NO_GAP;
}
