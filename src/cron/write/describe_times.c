/*
 * describe_times.c
 *		English for the times of day at which an expression fires.
 *
 * A few times are named.  More are given as a rhythm and the windows in which
 * it runs.  A window goes from its first fire to its last, so nobody has to
 * guess whether "to 17:00" takes in 17:30.  "Every n minutes" stands alone only
 * where the step also holds from one hour into the next.
 */
#include "cron/write/describe.h"

#include "cron/search/day_masks.h"

#define MAX_NAMED_TIMES 6
#define MAX_WINDOWS 3

/* More times than this are not all named if some of them make an hourly run. */
#define MAX_NAMED_HOURS 7

/* From this many hours on, "from 08:00 to 06:00" looks like a slip, and the others are named. */
#define MIN_HOURS_WITH_EXCEPTIONS 17

/* Fewer values than this are easier to read as a list than as a step. */
#define MIN_STEPPED_VALUES 4

typedef struct Times
{
	CronPhrase *phrase;
	CronValues seconds;
	CronValues minutes;
	CronValues hours;
	bool shows_seconds;
	bool daily; /* every day fires, so a window may pass midnight */
	bool has_aside;
} Times;

static void
say_clock(const Times *times, int hour, int minute, int second)
{
	cron_say(times->phrase, "%02d:%02d", hour % 24, minute);
	if (times->shows_seconds)
		cron_say(times->phrase, ":%02d", second);
}

static void
say_named_times(const Times *times, int count)
{
	int per_minute = times->seconds.count;
	int per_hour = per_minute * times->minutes.count;

	cron_say(times->phrase, "At ");
	for (int i = 0; i < count; i++)
	{
		cron_say_separator(times->phrase, i, count, "and");
		say_clock(times, times->hours.value[i / per_hour],
				  times->minutes.value[i % per_hour / per_minute],
				  times->seconds.value[i % per_minute]);
	}
}

static void
say_window(const Times *times, int first_hour, int last_hour)
{
	cron_say(times->phrase, "from ");
	say_clock(times, first_hour, times->minutes.value[0], times->seconds.value[0]);
	cron_say(times->phrase, " to ");
	say_clock(times, last_hour, cron_values_last(&times->minutes),
			  cron_values_last(&times->seconds));
}

static void
say_window_for_each_hour(const Times *times)
{
	cron_say(times->phrase, " ");
	for (int i = 0; i < times->hours.count; i++)
	{
		cron_say_separator(times->phrase, i, times->hours.count, "and");
		say_window(times, times->hours.value[i], times->hours.value[i]);
	}
}

static CronValues
hours_across_midnight(const Times *times)
{
	CronValues hours = times->hours;

	if (times->daily)
		cron_values_join_ends(&hours, 0, 24);
	return hours;
}

/* Whether the hours are best given as all but a few.  If so, these are the few. */
static bool
find_exceptions(const Times *times, CronValues *exceptions)
{
	uint32_t missing = CRON_ALL_HOURS;

	for (int i = 0; i < times->hours.count; i++)
		missing &= ~(UINT32_C(1) << times->hours.value[i]);
	cron_values_of(exceptions, missing, 0);
	return times->daily && missing != 0 && times->hours.count >= MIN_HOURS_WITH_EXCEPTIONS &&
		   times->hours.value[0] == 0 && cron_values_last(&times->hours) == 23;
}

static int
count_runs(const CronValues *values)
{
	int runs = 0;

	for (int i = 0; i < values->count; i = cron_values_run_end(values, i) + 1)
		runs++;
	return runs;
}

static int
longest_run(const CronValues *values)
{
	int longest = 0;

	for (int i = 0; i < values->count; i = cron_values_run_end(values, i) + 1)
	{
		int length = cron_values_run_end(values, i) - i + 1;

		longest = length > longest ? length : longest;
	}
	return longest;
}

static void
say_window_for_each_run(const Times *times)
{
	CronValues hours = hours_across_midnight(times);
	int runs = count_runs(&hours);
	int run = 0;

	if (hours.count == 24)
		return;
	cron_say(times->phrase, " ");
	for (int i = 0; i < hours.count; i = cron_values_run_end(&hours, i) + 1)
	{
		cron_say_separator(times->phrase, run++, runs, "and");
		say_window(times, hours.value[i], hours.value[cron_values_run_end(&hours, i)]);
	}
}

/* The step of values that are best said as one, else 0. */
static int
spoken_step(const CronValues *values)
{
	return values->count >= MIN_STEPPED_VALUES ? cron_values_step(values) : 0;
}

/* "Every minute", "Every 5 minutes" */
static void
say_rhythm(const Times *times, int step, const char *unit)
{
	if (step == 1)
		cron_say(times->phrase, "Every %s", unit);
	else
		cron_say(times->phrase, "Every %d %ss", step, unit);
}

/* "every other hour", "every 3rd hour" */
static void
say_every_nth(const Times *times, int step, const char *unit)
{
	cron_say(times->phrase, "every ");
	if (step == 2)
		cron_say(times->phrase, "other");
	else
		cron_say_ordinal(times->phrase, step);
	cron_say(times->phrase, " %s", unit);
}

static void
say_full_hour(CronPhrase *phrase, int hour)
{
	cron_say(phrase, "%02d:00", hour);
}

/* "the 09:00 and 17:00 hours" */
static void
say_full_hours(const Times *times, const CronValues *hours)
{
	cron_say(times->phrase, "the ");
	cron_say_list(times->phrase, hours, say_full_hour, "and");
	cron_say(times->phrase, hours->count == 1 ? " hour" : " hours");
}

/* The hours, as a noun: "every hour from 09:10 to 17:40", "hours 2, 4 and 7 through 9". */
static void
say_hours(const Times *times)
{
	const CronValues *hours = &times->hours;
	CronValues joined = hours_across_midnight(times);
	CronValues exceptions;

	if (find_exceptions(times, &exceptions))
	{
		cron_say(times->phrase, "every hour except ");
		say_full_hours(times, &exceptions);
	}
	else if (spoken_step(hours) > 1)
	{
		say_every_nth(times, spoken_step(hours), "hour");
		cron_say(times->phrase, " ");
		say_window(times, hours->value[0], cron_values_last(hours));
	}
	else if (hours->count > 2 && count_runs(&joined) == 1)
	{
		cron_say(times->phrase, "every hour");
		say_window_for_each_run(times);
	}
	else if (hours->count <= 2 || count_runs(&joined) == hours->count ||
			 (count_runs(&joined) > MAX_WINDOWS && longest_run(hours) <= 2))
		say_full_hours(times, hours);
	else
	{
		cron_say(times->phrase, "hours ");
		cron_say_list(times->phrase, hours, cron_say_number, "and");
	}
}

/* Where a rhythm that fills its hours runs.  True if that shows the first fire of an hour. */
static bool
say_busy_hours(const Times *times)
{
	CronValues joined = hours_across_midnight(times);
	CronValues exceptions;

	if (find_exceptions(times, &exceptions))
	{
		cron_say(times->phrase, " except during ");
		say_full_hours(times, &exceptions);
		return false;
	}
	if (count_runs(&joined) > MAX_WINDOWS)
	{
		cron_say(times->phrase, " during ");
		say_hours(times);
		return false;
	}
	say_window_for_each_run(times);
	return joined.count < 24;
}

static void
begin_aside(Times *times, const char *words)
{
	cron_say(times->phrase, ", %s", words);
	times->has_aside = true;
}

/* "10 and 44 minutes" */
static void
say_amounts(const Times *times, const CronValues *values, const char *unit)
{
	cron_say_list(times->phrase, values, cron_say_number, "and");
	cron_say(times->phrase, " %s%s", unit, values->count == 1 && values->value[0] == 1 ? "" : "s");
}

/* "15 minutes and 30 seconds": how far into the hour the first fire is. */
static void
say_first_offset(const Times *times)
{
	int minute = times->minutes.value[0];
	int second = times->seconds.value[0];

	if (minute != 0)
		cron_say_amount(times->phrase, minute, "minute");
	if (minute != 0 && second != 0)
		cron_say(times->phrase, " and ");
	if (second != 0)
		cron_say_amount(times->phrase, second, "second");
}

static bool
starts_on_the_hour(const Times *times)
{
	return times->minutes.value[0] == 0 && times->seconds.value[0] == 0;
}

/* Whether the hours fall into a few runs, none too short to be called hourly. */
static bool
has_long_runs(const Times *times)
{
	CronValues hours = hours_across_midnight(times);

	for (int i = 0; i < hours.count; i = cron_values_run_end(&hours, i) + 1)
	{
		if (cron_values_run_end(&hours, i) - i < 2)
			return false;
	}
	return hours.count >= MIN_STEPPED_VALUES && count_runs(&hours) <= MAX_WINDOWS;
}

/* "At 06:15, and every hour from 10:15 to 20:15" */
static void
say_lone_hours_and_runs(Times *times)
{
	CronValues hours = hours_across_midnight(times);
	Times lone = *times;
	Times runs = *times;

	lone.hours.count = runs.hours.count = 0;
	for (int i = 0; i < hours.count;)
	{
		int end = cron_values_run_end(&hours, i);
		CronValues *part = end - i < 2 ? &lone.hours : &runs.hours;

		while (i <= end)
			part->value[part->count++] = hours.value[i++];
	}
	if (lone.hours.count == 0)
		say_rhythm(times, 1, "hour");
	else
	{
		say_named_times(&lone, lone.hours.count);
		begin_aside(times, "and every hour");
	}
	say_window_for_each_run(&runs);
}

/* "Every hour", "At 15 minutes past every hour" */
static void
say_every_hour(const Times *times)
{
	if (starts_on_the_hour(times))
	{
		say_rhythm(times, 1, "hour");
		return;
	}
	cron_say(times->phrase, "At ");
	say_first_offset(times);
	cron_say(times->phrase, " past every hour");
}

/* One fire in each of the hours.  False if they are best named. */
static bool
say_hourly(Times *times)
{
	const CronValues *hours = &times->hours;
	int step = spoken_step(hours);
	CronValues joined = hours_across_midnight(times);
	CronValues exceptions;

	if (hours->count == 24)
		say_every_hour(times);
	else if (find_exceptions(times, &exceptions))
	{
		say_every_hour(times);
		cron_say(times->phrase, " except ");
		for (int i = 0; i < exceptions.count; i++)
		{
			cron_say_separator(times->phrase, i, exceptions.count, "and");
			say_clock(times, exceptions.value[i], times->minutes.value[0], times->seconds.value[0]);
		}
	}
	else if (step > 1)
	{
		say_rhythm(times, step, "hour");
		if (hours->value[0] != 0 || !starts_on_the_hour(times) ||
			!cron_values_repeat_evenly(hours, 24))
		{
			cron_say(times->phrase, " ");
			say_window(times, hours->value[0], cron_values_last(hours));
		}
	}
	else if (has_long_runs(times) || (hours->count > MAX_NAMED_HOURS && longest_run(&joined) > 2))
		say_lone_hours_and_runs(times);
	else
		return false;
	return true;
}

/* Minutes whose step holds from one hour into the next. */
static void
say_even_minutes(Times *times)
{
	say_rhythm(times, cron_values_step(&times->minutes), "minute");
	if (say_busy_hours(times) || starts_on_the_hour(times))
		return;
	if (times->minutes.count == 60)
	{
		begin_aside(times, "at ");
		say_first_offset(times);
		cron_say(times->phrase, " past the minute");
	}
	else if (times->minutes.value[0] == 0)
	{
		begin_aside(times, "at second ");
		cron_say_number(times->phrase, times->seconds.value[0]);
	}
	else
	{
		begin_aside(times, "starting at ");
		say_first_offset(times);
		cron_say(times->phrase, " past the hour");
	}
}

/* One fire in each of several minutes. */
static void
say_minutely(Times *times)
{
	const CronValues *minutes = &times->minutes;
	int step = spoken_step(minutes);

	if (cron_values_repeat_evenly(minutes, 60))
	{
		say_even_minutes(times);
		return;
	}
	if (step != 0 && times->hours.count <= MAX_WINDOWS)
	{
		say_rhythm(times, step, "minute");
		say_window_for_each_hour(times);
		return;
	}

	if (step != 0)
	{
		say_rhythm(times, step, "minute");
		cron_say(times->phrase, " from minute %d through %d of ", minutes->value[0],
				 cron_values_last(minutes));
	}
	else
	{
		cron_say(times->phrase, "At minutes ");
		cron_say_list(times->phrase, minutes, cron_say_number, "and");
		cron_say(times->phrase, " of ");
	}
	say_hours(times);
	if (times->shows_seconds)
	{
		begin_aside(times, "at ");
		say_amounts(times, &times->seconds, "second");
		cron_say(times->phrase, " past the minute");
	}
}

/* The minutes and hours, as a noun: "minutes 0 and 30 of every hour". */
static void
say_minutes(const Times *times)
{
	const CronValues *minutes = &times->minutes;
	int step = spoken_step(minutes);

	if (minutes->count == 60)
	{
		cron_say(times->phrase, "every minute");
		say_busy_hours(times);
		return;
	}
	if (step > 1)
	{
		say_every_nth(times, step, "minute");
		cron_say(times->phrase, " from minute %d through %d", minutes->value[0],
				 cron_values_last(minutes));
	}
	else
	{
		cron_say(times->phrase, minutes->count == 1 ? "minute " : "minutes ");
		cron_say_list(times->phrase, minutes, cron_say_number, "and");
	}
	cron_say(times->phrase, " of ");
	say_hours(times);
}

/* Seconds whose step holds from one minute into the next. */
static void
say_even_seconds(Times *times)
{
	const CronValues *minutes = &times->minutes;

	say_rhythm(times, cron_values_step(&times->seconds), "second");
	if (minutes->count == 60)
		say_busy_hours(times);
	else if (count_runs(minutes) == 1 && times->hours.count <= MAX_WINDOWS)
		say_window_for_each_hour(times);
	else
	{
		cron_say(times->phrase, " during ");
		say_minutes(times);
	}
	if (times->seconds.value[0] != 0)
	{
		begin_aside(times, "starting at ");
		cron_say_amount(times->phrase, times->seconds.value[0], "second");
		cron_say(times->phrase, " past the minute");
	}
}

/* Several fires in each of the minutes. */
static void
say_secondly(Times *times)
{
	const CronValues *seconds = &times->seconds;

	if (cron_values_repeat_evenly(seconds, 60))
	{
		say_even_seconds(times);
		return;
	}
	if (spoken_step(seconds) != 0)
	{
		say_rhythm(times, spoken_step(seconds), "second");
		cron_say(times->phrase, " from second %d through %d", seconds->value[0],
				 cron_values_last(seconds));
	}
	else
	{
		cron_say(times->phrase, "At seconds ");
		cron_say_list(times->phrase, seconds, cron_say_number, "and");
	}
	cron_say(times->phrase, " of ");
	say_minutes(times);
}

/* Whether so few times have too little rhythm to be worth stating. */
static bool
is_best_named(const Times *times, int count)
{
	if (count > MAX_NAMED_TIMES)
		return false;
	if (count < MIN_STEPPED_VALUES)
		return true;
	if (times->seconds.count > 1)
		return spoken_step(&times->seconds) == 0;
	return spoken_step(&times->minutes) == 0;
}

CronTimesWording
cron_describe_times(const CronExpr *expr, CronPhrase *phrase)
{
	Times times = {.phrase = phrase, .shows_seconds = expr->seconds != 1};
	int count;

	times.daily = cron_is_daily(expr, NULL);
	cron_values_of(&times.seconds, expr->seconds, 0);
	cron_values_of(&times.minutes, expr->minutes, 0);
	cron_values_of(&times.hours, expr->hours, 0);
	count = times.seconds.count * times.minutes.count * times.hours.count;

	if (count == times.hours.count ? !say_hourly(&times) : is_best_named(&times, count))
	{
		say_named_times(&times, count);
		return CRON_TIMES_NAMED;
	}
	if (times.seconds.count > 1)
		say_secondly(&times);
	else if (times.minutes.count > 1)
		say_minutely(&times);
	return times.has_aside ? CRON_TIMES_WITH_ASIDE : CRON_TIMES_RHYTHM;
}
