/*
 * series.c
 *		From an all-day event's first occurrence to all of them.
 *
 * Occurrences are listed as dates as far as anything about them is irregular:
 * up to COUNT or UNTIL, or else up to the last exception.  What repeats for
 * ever after that becomes one rule, if a cron expression can say it.
 */
#include <stdlib.h>

#include "calendar/ical/internal.h"

/* A file may make this many entries by repeating, where a long label counts as several. */
#define MAX_REPEATS 100000
#define LABEL_BYTES_PER_REPEAT 256

/* A step is a day that a rule tries.  This is enough for MAX_REPEATS yearly days. */
#define MAX_STEPS ((int64_t) 400 * MAX_REPEATS)
#define STEPS_PER_REPLACEMENT 100

typedef struct Series
{
	IcalReader *reader;
	const IcalEvent *event;
	IcalEntry first;
	bool moved; /* from the date in DTSTART, to the nearest midnight */
	int64_t repeat_cost;

	/* The days that EXDATE removes or that other events replace, in order. */
	int32_t *exceptions;
	size_t exception_count;
} Series;

static int
compare_days(const void *a, const void *b)
{
	int32_t left = *(const int32_t *) a;
	int32_t right = *(const int32_t *) b;

	return (left > right) - (left < right);
}

/* The number of replacements whose uid sorts before one, or with or_equal also as it. */
static size_t
count_before(IcalReplacements all, const char *uid, bool or_equal)
{
	size_t low = 0;
	size_t high = all.count;

	while (low < high)
	{
		size_t middle = low + (high - low) / 2;

		if (strcmp(all.items[middle].uid, uid) < (int) or_equal)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static IcalReplacements
replacements_of(IcalReplacements all, const char *uid)
{
	size_t first = uid == NULL ? 0 : count_before(all, uid, false);
	size_t end = uid == NULL ? 0 : count_before(all, uid, true);

	return (IcalReplacements){all.items + first, end - first};
}

static bool
spend(Series *series, int64_t repeats, int64_t steps, int line)
{
	IcalReader *reader = series->reader;

	reader->repeats += repeats * series->repeat_cost;
	reader->steps += steps;
	if (reader->repeats <= MAX_REPEATS && reader->steps <= MAX_STEPS)
		return true;
	ical_fail(reader, ICAL_TOO_LARGE, line, "the file's events repeat more than %d times",
			  MAX_REPEATS);
	return ical_hint(reader, "Leave out a far-off UNTIL: a rule without end is kept as one.");
}

/* The day of the occurrence that starts at a time. */
static int32_t
occurrence_day(const Series *series, IcalTime time)
{
	time = ical_local_time(series->reader, series->event, time);
	return time.utc || series->moved ? ical_nearest_day(time) : time.day;
}

/* Where the event's zone is unknown, a UTC time is taken for a midnight or the second before. */
static int32_t
until_day(const Series *series, IcalTime time)
{
	time = ical_local_time(series->reader, series->event, time);
	if (!time.utc)
		return time.day;
	if (time.second % 60 != 59)
		return ical_nearest_day(time);
	time.second++;
	return ical_nearest_day(time) - 1;
}

/* An item of RDATE or EXDATE. */
static bool
read_listed_day(Series *series, const char *text, int line, int32_t *day)
{
	IcalTime time;

	if (strchr(text, '/') != NULL)
		return ical_fail(series->reader, ICAL_UNSUPPORTED, line,
						 "a period such as \"%.40s\" is not supported", text);
	if (!ical_read_time(series->reader, text, line, &time))
		return false;
	*day = occurrence_day(series, time);
	return true;
}

static bool
read_exceptions(Series *series, IcalReplacements replaced)
{
	size_t most = replaced.count;

	if (series->event->exdates == NULL && replaced.count == 0)
		return true;
	if (!spend(series, 0, (int64_t) replaced.count * STEPS_PER_REPLACEMENT, series->event->line))
		return false;
	for (IcalValueList *list = series->event->exdates; list != NULL; list = list->next)
		most += strlen(list->value.text) / strlen("YYYYMMDD");
	series->exceptions = series->reader->allocate(series->reader, (most + 1) * sizeof(int32_t));

	for (size_t i = 0; i < replaced.count; i++)
		series->exceptions[series->exception_count++] =
			occurrence_day(series, replaced.items[i].time);
	for (IcalValueList *list = series->event->exdates; list != NULL; list = list->next)
	{
		for (char *item; (item = ical_split(&list->value.text, ',')) != NULL;)
		{
			if (!read_listed_day(series, item, list->value.line,
								 &series->exceptions[series->exception_count++]))
				return false;
		}
	}
	qsort(series->exceptions, series->exception_count, sizeof(int32_t), compare_days);
	return true;
}

static bool
add_occurrence(Series *series, int32_t day)
{
	IcalEntry entry = series->first;

	if (series->exception_count > 0 &&
		bsearch(&day, series->exceptions, series->exception_count, sizeof(day), compare_days))
		return true;
	entry.first_day = day;
	if (entry.kind == ICAL_HOLIDAY)
	{
		series->reader->add_entry(series->reader, &entry);
		return true;
	}

	/* A calendar keeps its workdays one by one. */
	if (!spend(series, series->first.length - 1, 0, entry.line))
		return false;
	for (entry.length = 1; entry.first_day < day + series->first.length; entry.first_day++)
		series->reader->add_entry(series->reader, &entry);
	return true;
}

static bool
add_rdates(Series *series)
{
	for (IcalValueList *list = series->event->rdates; list != NULL; list = list->next)
	{
		for (char *item; (item = ical_split(&list->value.text, ',')) != NULL;)
		{
			int32_t day = 0;

			if (!read_listed_day(series, item, list->value.line, &day) ||
				!spend(series, 1, 0, list->value.line) || !add_occurrence(series, day))
				return false;
		}
	}
	return true;
}

/* Add a rule's occurrences after DTSTART and through a day, as far as its COUNT allows. */
static bool
add_dates(Series *series, const IcalRule *rule, int32_t through)
{
	/* DTSTART counts as a lone rule's first day.  Of several rules, it may belong to another. */
	bool start_counts = series->event->rrules->next == NULL || ical_rule_has_start(rule);
	int32_t left = rule->count > 0 ? rule->count - start_counts : INT32_MAX;
	IcalPeriod period;

	for (int32_t number = 0;
		 left > 0 && ical_rule_period(rule, number, &period) && period.first <= through; number++)
	{
		if (!spend(series, 0, period.length, rule->line))
			return false;
		for (int i = 0; i < period.count && period.days[i] <= through && left > 0; i++)
		{
			if (period.days[i] <= rule->start)
				continue;
			if (!spend(series, 1, 0, rule->line) || !add_occurrence(series, period.days[i]))
				return false;
			left--;
		}
	}
	return true;
}

/* The last day that a rule without end cannot stand for. */
static int32_t
last_irregular_day(const Series *series, const IcalRule *rule)
{
	int32_t day = ical_rule_has_start(rule) ? rule->start - 1 : rule->start;

	if (series->exception_count > 0 && series->exceptions[series->exception_count - 1] > day)
		return series->exceptions[series->exception_count - 1];
	return day;
}

/* Sets *has_start if the entry that it adds covers DTSTART. */
static bool
add_endless(Series *series, const IcalRule *rule, bool *has_start)
{
	IcalEntry entry = series->first;
	int32_t last_irregular = last_irregular_day(series, rule);
	IcalCron cron;

	if (entry.kind != ICAL_HOLIDAY || entry.length > ICAL_MAX_RULE_DAYS ||
		!ical_rule_to_cron(rule, &cron))
	{
		ical_remark(series->reader, ICAL_LISTED_RULE, rule->line);
		return add_dates(series, rule, cron_days_from_date(ICAL_LAST_LISTED_YEAR, 12, 31));
	}
	if (!add_dates(series, rule, last_irregular) || !spend(series, 1, 0, rule->line))
		return false;
	entry.first_day = last_irregular + 1;
	entry.rule = cron.text;
	series->reader->add_entry(series->reader, &entry);
	*has_start = *has_start || entry.first_day == rule->start;
	return true;
}

static bool
add_rule(Series *series, IcalValue text, bool *has_start)
{
	int32_t last_day = cron_days_from_date(ICAL_LAST_YEAR, 12, 31);
	IcalRule rule;

	/* Its BY parts could be meant in either zone. */
	if (series->moved && strstr(ical_upper(text.text), "BY") != NULL)
	{
		ical_fail(series->reader, ICAL_UNSUPPORTED, text.line,
				  "cannot tell which days the event repeats on, as it does not start at midnight");
		return ical_hint(series->reader, "Write its dates as in DTSTART;VALUE=DATE:20261225.");
	}
	if (!ical_read_rrule(series->reader, text, series->first.first_day, &rule) ||
		!spend(series, 0, ICAL_MAX_YEAR_DAYS, text.line))
		return false;

	/* An end in the last year is some programs' way to say that there is none. */
	if (rule.has_until && cron_date_from_days(rule.until.day).year < ICAL_LAST_YEAR)
		return add_dates(series, &rule, until_day(series, rule.until));
	if (rule.count > 0)
		return add_dates(series, &rule, last_day);
	return add_endless(series, &rule, has_start);
}

/* Add all the occurrences of an event, given the first. */
bool
ical_add_series(IcalReader *reader, const IcalEvent *event, IcalEntry first, bool moved,
				IcalReplacements replaced)
{
	Series series = {.reader = reader, .event = event, .first = first, .moved = moved};
	bool has_start = false;

	series.repeat_cost =
		1 + (first.label == NULL ? 0 : (int64_t) (strlen(first.label) / LABEL_BYTES_PER_REPEAT));

	/* A replacement is one occurrence, even if it carries a copy of the RRULE. */
	if (event->recurrence_id.text != NULL)
		return add_occurrence(&series, first.first_day);

	if (!read_exceptions(&series, replacements_of(replaced, event->uid.text)))
		return false;
	for (IcalValueList *list = event->rrules; list != NULL; list = list->next)
	{
		if (!add_rule(&series, list->value, &has_start))
			return false;
	}

	/* DTSTART is an occurrence, whether or not a rule has it. */
	return (has_start || add_occurrence(&series, first.first_day)) && add_rdates(&series);
}
