/*
 * overlap.c
 *		How the matches of two expressions relate, in wall-clock time and with no calendar.
 *
 * An expression matches every combination of its seconds, minutes, hours and
 * days, so each of these is compared alone.  Its days in a year that it includes
 * depend only on that year's kind: its length and its first weekday.
 */
#include "cron/search/overlap.h"

#include "cron/civil.h"

/* The 28 years after 2100 have all 14 kinds, and stand for the years that no list can name. */
#define LAST_YEAR_TO_TRY (2100 + 28)

static int
year_kind(int32_t year)
{
	return cron_weekday(cron_days_from_date(year, 1, 1)) * 2 + cron_is_leap_year(year);
}

/* Whether a fires on a day on which b does (if b_fires), or on which b does not. */
static bool
has_day(const CronExpr *a, const CronExpr *b, bool b_fires)
{
	uint32_t cases_tried = 0;

	for (int32_t year = CRON_FIRST_YEAR; year <= LAST_YEAR_TO_TRY; year++)
	{
		uint32_t this_case;

		if (!cron_has_year(a, year))
			continue;
		this_case = UINT32_C(1) << (year_kind(year) * 2 + cron_has_year(b, year));
		if (cases_tried & this_case)
			continue;
		cases_tried |= this_case;

		for (int month = 1; month <= 12; month++)
		{
			uint32_t a_days = cron_month_days(a, NULL, year, month);
			uint32_t b_days = a_days != 0 ? cron_month_days(b, NULL, year, month) : 0;

			if (a_days & (b_fires ? b_days : ~b_days))
				return true;
		}
	}
	return false;
}

bool
cron_exprs_overlap(const CronExpr *a, const CronExpr *b)
{
	return (a->seconds & b->seconds) != 0 && (a->minutes & b->minutes) != 0 &&
		   (a->hours & b->hours) != 0 && has_day(a, b, true);
}

bool
cron_expr_contains(const CronExpr *outer, const CronExpr *inner)
{
	bool has_all_times = (inner->seconds & ~outer->seconds) == 0 &&
						 (inner->minutes & ~outer->minutes) == 0 &&
						 (inner->hours & ~outer->hours) == 0;

	if (has_all_times)
		return !has_day(inner, outer, false);
	return !has_day(inner, inner, true);
}
