/*
 * rrule_days.c
 *		Listing the days of an RRULE.
 *
 * FREQ and INTERVAL choose periods.  Each day of a period is tried against the
 * BY parts, and BYSETPOS then picks among those that pass.
 */
#include "calendar/ical/internal.h"

/* Whether a set is empty, or has the place that is at an index among a total. */
static bool
allows_place(const IcalPlaces *places, int32_t index, int32_t total)
{
	const bool *zero = places->members + ICAL_MAX_YEAR_DAYS;

	return places->count == 0 || zero[index + 1] || zero[index - total];
}

static int32_t
week_start_of(const IcalRule *rule, int32_t day)
{
	return day - (cron_weekday(day) - rule->week_start + 7) % 7;
}

/* A week belongs to the year that has its fourth day. */
static bool
allows_week(const IcalRule *rule, int32_t day)
{
	int32_t fourth = week_start_of(rule, day) + 3;
	int32_t year = cron_date_from_days(fourth).year;
	int32_t before = (fourth - cron_days_from_date(year, 1, 1)) / 7;
	int32_t after = (cron_days_from_date(year, 12, 31) - fourth) / 7;

	return allows_place(&rule->weeks, before, before + 1 + after);
}

/* The day is at an index in the month or year, of a length, within which BYDAY counts. */
static bool
allows_weekday(const IcalRule *rule, int32_t day, int32_t index, int32_t length)
{
	uint32_t wanted = rule->weekdays | rule->nth_weekdays[index / 7] |
					  rule->nth_last_weekdays[(length - 1 - index) / 7];

	return (rule->weekdays == 0 && rule->numbered_weekdays == 0) ||
		   (wanted >> cron_weekday(day) & 1);
}

static bool
allows_day(const IcalRule *rule, int32_t day)
{
	CronDate date = cron_date_from_days(day);
	int month_length = cron_month_length(date.year, date.month);
	int32_t year_length = 365 + cron_is_leap_year(date.year);
	int32_t in_year = day - cron_days_from_date(date.year, 1, 1);

	if (rule->months != 0 && (rule->months >> (date.month - 1) & 1) == 0)
		return false;
	if ((rule->days != 0 || rule->last_days != 0) && (rule->days >> (date.day - 1) & 1) == 0 &&
		(rule->last_days >> (month_length - date.day) & 1) == 0)
		return false;
	if (!allows_place(&rule->year_days, in_year, year_length) ||
		(rule->weeks.count > 0 && !allows_week(rule, day)))
		return false;
	if (rule->frequency == ICAL_YEARLY && rule->months == 0)
		return allows_weekday(rule, day, in_year, year_length);
	return allows_weekday(rule, day, date.day - 1, month_length);
}

/* Set the first day and the length of a period.  False if it starts after the last year. */
static bool
place_period(const IcalRule *rule, int64_t distance, IcalPeriod *period)
{
	CronDate start = cron_date_from_days(rule->start);
	bool weekly = rule->frequency == ICAL_WEEKLY;
	bool yearly = rule->frequency == ICAL_YEARLY;
	int64_t months =
		(int64_t) start.year * 12 + (yearly ? distance * 12 : start.month - 1 + distance);
	int32_t year = (int32_t) (months / 12);
	int month = (int) (months % 12) + 1;

	if (rule->frequency < ICAL_MONTHLY)
	{
		int64_t first =
			weekly ? week_start_of(rule, rule->start) + distance * 7 : rule->start + distance;

		period->first = (int32_t) first;
		period->length = weekly ? 7 : 1;
		return first <= cron_days_from_date(ICAL_LAST_YEAR, 12, 31);
	}
	if (months / 12 > ICAL_LAST_YEAR)
		return false;
	period->first = cron_days_from_date(year, month, 1);
	period->length = yearly ? 365 + cron_is_leap_year(year) : cron_month_length(year, month);
	return true;
}

/*
 * List one of a rule's periods.  Number 0 is that of DTSTART, and may have days
 * before it.  False when no period is left.
 */
bool
ical_rule_period(const IcalRule *rule, int32_t number, IcalPeriod *period)
{
	int allowed = 0;

	if (!place_period(rule, (int64_t) number * rule->interval, period))
		return false;
	for (int32_t day = period->first; day < period->first + period->length; day++)
	{
		if (allows_day(rule, day))
			period->days[allowed++] = day;
	}
	period->count = 0;
	for (int i = 0; i < allowed; i++)
	{
		if (allows_place(&rule->positions, i, allowed))
			period->days[period->count++] = period->days[i];
	}
	return true;
}

/* Whether DTSTART is one of the rule's own days, as it should be. */
bool
ical_rule_has_start(const IcalRule *rule)
{
	IcalPeriod period;

	if (rule->positions.count == 0)
		return allows_day(rule, rule->start);
	if (!ical_rule_period(rule, 0, &period))
		return false;
	for (int i = 0; i < period.count; i++)
	{
		if (period.days[i] == rule->start)
			return true;
	}
	return false;
}
