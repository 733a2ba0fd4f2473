/*
 * naive.c
 *		The rules of an expression, applied one day and one second at a time.
 */
#include <limits.h>
#include <stdlib.h>
#include <time.h>

#include "naive.h"

static struct tm
date_of(int day)
{
	time_t time = (time_t) day * NAIVE_DAY;
	struct tm date;

	gmtime_r(&time, &date);
	return date;
}

int
naive_day(int year, int month, int day)
{
	struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};

	return (int) (timegm(&date) / NAIVE_DAY);
}

static int
weekday_of(int day)
{
	return (day % 7 + 11) % 7;
}

static int
month_length(const struct tm *date)
{
	static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
	int year = date->tm_year + 1900;
	bool leap = year % 400 == 0 || (year % 4 == 0 && year % 100 != 0);

	return lengths[date->tm_mon] + (date->tm_mon == 1 && leap);
}

bool
naive_is_included(const NaiveCalendar *calendar, int day)
{
	if (calendar == NULL)
		return true;
	for (int i = 0; i < calendar->holiday_count; i++)
	{
		if (day >= calendar->holidays[i].first && day <= calendar->holidays[i].last)
			return false;
	}
	return !calendar->weekend[weekday_of(day)];
}

static uint32_t
included_days(CronCalendar *calendar, int32_t year, int month)
{
	int first = naive_day(year, month, 1);
	struct tm date = date_of(first);
	uint32_t days = 0;

	for (int i = 0; i < month_length(&date); i++)
		days |= (uint32_t) naive_is_included((NaiveCalendar *) calendar, first + i) << i;
	return days;
}

CronCalendar *
naive_calendar_finish(NaiveCalendar *calendar)
{
	CronCalendar *base = &calendar->calendar;

	*base = (CronCalendar){included_days, false, INT32_MAX, INT32_MIN, NULL};
	for (int i = 0; i < 7; i++)
		base->has_weekend |= calendar->weekend[i];
	for (int i = 0; i < calendar->holiday_count; i++)
	{
		int first = date_of(calendar->holidays[i].first).tm_year + 1900;
		int last = date_of(calendar->holidays[i].last).tm_year + 1900;

		if (first < base->first_irregular_year)
			base->first_irregular_year = first;
		if (last > base->last_irregular_year)
			base->last_irregular_year = last;
	}
	return base;
}

static bool
is_workday(const NaiveCalendar *calendar, int day)
{
	if (calendar != NULL && calendar->calendar.has_weekend)
		return naive_is_included(calendar, day);
	return naive_is_included(calendar, day) && weekday_of(day) != 0 && weekday_of(day) != 6;
}

/* The day of the month that W moves a target to, or 0. */
static int
nearest_workday(const NaiveCalendar *calendar, int day_zero, int length, int target)
{
	for (int distance = 0; distance < length; distance++)
	{
		if (target - distance >= 1 && is_workday(calendar, day_zero + target - distance))
			return target - distance;
		if (target + distance <= length && is_workday(calendar, day_zero + target + distance))
			return target + distance;
	}
	return 0;
}

/* Whether a B names this day. */
static bool
is_counted_workday(const Meaning *meaning, const NaiveCalendar *calendar, int day,
				   const struct tm *date)
{
	int before = 0;
	int after = 0;

	if (!is_workday(calendar, day))
		return false;
	for (int other = 1; other < date->tm_mday; other++)
		before += is_workday(calendar, day - date->tm_mday + other);
	for (int other = month_length(date); other > date->tm_mday; other--)
		after += is_workday(calendar, day - date->tm_mday + other);
	return meaning->workday[before + 1] || meaning->workday_before_last[after];
}

static bool
date_matches(const Meaning *meaning, const NaiveCalendar *calendar, int day, const struct tm *date)
{
	int length = month_length(date);

	for (int target = 1; target <= length; target++)
	{
		if ((meaning->nearest[target] || meaning->nearest_before_last[length - target]) &&
			nearest_workday(calendar, day - date->tm_mday, length, target) == date->tm_mday)
			return true;
	}
	return meaning->day[date->tm_mday] || meaning->before_last[length - date->tm_mday] ||
		   is_counted_workday(meaning, calendar, day, date);
}

static bool
weekday_matches(const Meaning *meaning, const struct tm *date)
{
	return meaning->weekday[date->tm_wday] ||
		   (meaning->last_weekday[date->tm_wday] && date->tm_mday + 7 > month_length(date)) ||
		   meaning->nth_weekday[date->tm_wday][(date->tm_mday + 6) / 7];
}

static bool
month_matches(const Meaning *meaning, const struct tm *date)
{
	int year = date->tm_year + 1900;

	return meaning->month[date->tm_mon + 1] &&
		   (meaning->any_year || (year >= 0 && year <= CRON_LAST_YEAR && meaning->year[year]));
}

/* Whether a C names this day, or one of the excluded days just before it. */
static bool
rolls_to(const Meaning *meaning, const NaiveCalendar *calendar, int day)
{
	do
	{
		struct tm date = date_of(day);

		if (month_matches(meaning, &date) &&
			(meaning->rolled_day[date.tm_mday] || meaning->rolled_weekday[date.tm_wday]))
			return true;
	} while (!naive_is_included(calendar, --day));
	return false;
}

/* Whether a P names this day, or one of the excluded days just after it. */
static bool
rolls_back_to(const Meaning *meaning, const NaiveCalendar *calendar, int day)
{
	do
	{
		struct tm date = date_of(day);

		if (month_matches(meaning, &date) && meaning->rolled_back_day[date.tm_mday])
			return true;
	} while (!naive_is_included(calendar, ++day));
	return false;
}

bool
naive_day_matches(const Meaning *meaning, const NaiveCalendar *calendar, int day)
{
	struct tm date = date_of(day);

	if (!naive_is_included(calendar, day))
		return false;
	if (rolls_to(meaning, calendar, day) || rolls_back_to(meaning, calendar, day))
		return true;
	if (!month_matches(meaning, &date))
		return false;
	if (meaning->either_day)
		return weekday_matches(meaning, &date) || date_matches(meaning, calendar, day, &date);
	return weekday_matches(meaning, &date) && date_matches(meaning, calendar, day, &date);
}

bool
naive_time_matches(const Meaning *meaning, int second_of_day)
{
	return meaning->hour[second_of_day / 3600] && meaning->minute[second_of_day / 60 % 60] &&
		   meaning->second[second_of_day % 60];
}

static int32_t
library_offset(time_t time)
{
	struct tm local;

	localtime_r(&time, &local);
	return (int32_t) local.tm_gmtoff;
}

static const CronSpan *
span_of(const NaiveZone *zone, CronTime instant)
{
	const CronSpan *span = zone->spans;

	while (span->end <= instant)
		span++;
	return span;
}

static void
span_at(CronZone *zone, CronTime instant, CronSpan *span)
{
	*span = *span_of((NaiveZone *) zone, instant);
}

void
naive_zone_load(NaiveZone *zone, const char *name)
{
	CronTime time = (CronTime) naive_day(1900, 1, 1) * NAIVE_DAY;
	CronTime end = (CronTime) naive_day(2050, 1, 1) * NAIVE_DAY;
	CronSpan *span = zone->spans;

	setenv("TZ", name, 1);
	tzset();
	*span = (CronSpan){INT64_MIN, INT64_MAX, library_offset(time), library_offset(time)};
	while (time < end && span < zone->spans + NAIVE_MAX_SPANS - 1)
	{
		CronTime stride = 1 << 19;

		if (library_offset(time + stride) == span->offset)
		{
			time += stride;
			continue;
		}
		while ((stride /= 2) > 0)
			time += library_offset(time + stride) == span->offset ? stride : 0;
		span->end = ++time;
		span[1] = (CronSpan){time, INT64_MAX, library_offset(time), span->offset};
		span++;
	}
	zone->zone.span_at = span_at;
	zone->count = (int) (span - zone->spans) + 1;
}

/* Matches wall-clock seconds, and remembers the verdict on the last day. */
typedef struct Matcher
{
	const Meaning *meaning;
	const NaiveCalendar *calendar;
	int day;
	bool day_matches;
} Matcher;

static bool
wall_matches(Matcher *matcher, CronTime wall)
{
	int second = (int) ((wall % NAIVE_DAY + NAIVE_DAY) % NAIVE_DAY);
	int day = (int) ((wall - second) / NAIVE_DAY);

	if (day != matcher->day)
	{
		matcher->day = day;
		matcher->day_matches = naive_day_matches(matcher->meaning, matcher->calendar, day);
	}
	return matcher->day_matches && naive_time_matches(matcher->meaning, second);
}

static int
count_true(const bool *values, int count)
{
	int found = 0;

	for (int i = 0; i < count; i++)
		found += values[i];
	return found;
}

void
naive_fires(const Meaning *meaning, const NaiveCalendar *calendar, const NaiveZone *zone,
			CronTime start, int length, bool *fires)
{
	Matcher matcher = {meaning, calendar, INT_MIN, false};
	bool all_hours = count_true(meaning->hour, 24) == 24;
	bool both_passes = all_hours || count_true(meaning->minute, 60) >= 4;
	const CronSpan *span = span_of(zone, start);
	CronTime latest_shown = start + span->offset - 1;

	for (int i = 0; i < length; i++)
	{
		CronTime wall;

		span += start + i == span->end;
		wall = start + i + span->offset;
		fires[i] = (wall > latest_shown || both_passes) && wall_matches(&matcher, wall);
		for (CronTime skipped = latest_shown + 1; skipped < wall && !all_hours; skipped++)
			fires[i] |= wall_matches(&matcher, skipped);
		if (wall > latest_shown)
			latest_shown = wall;
	}
}
