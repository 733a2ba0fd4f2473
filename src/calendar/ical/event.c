/*
 * event.c
 *		From one iCalendar event to its holidays.
 *
 * Occurrences are listed as dates as far as anything about them is irregular:
 * up to COUNT or UNTIL, or else up to the last exception.  What repeats for
 * ever after that becomes one rule.
 */
#include <stdlib.h>
#include <string.h>

#include "calendar/ical/internal.h"

#define HOUR 3600

/* A short file can ask for any number of dates, so repeating has a budget. */
#define MAX_REPEATS 100000
#define LABEL_BYTES_PER_REPEAT 256

typedef struct Series
{
	IcalReader *reader;
	const IcalEvent *event;
	IcalHoliday first;
	bool moved; /* from the date in DTSTART, to the nearest midnight */
	IcalExceptions excluded;
	IcalExceptions replaced;
	int64_t repeat_cost;
} Series;

static int
compare_days(const void *a, const void *b)
{
	int32_t left = ((const IcalException *) a)->day;
	int32_t right = ((const IcalException *) b)->day;

	return (left > right) - (left < right);
}

static int
compare_exceptions(const void *a, const void *b)
{
	int order = strcmp(((const IcalException *) a)->uid, ((const IcalException *) b)->uid);

	return order != 0 ? order : compare_days(a, b);
}

void
ical_sort_exceptions(IcalExceptions *exceptions)
{
	qsort(exceptions->items, exceptions->count, sizeof(IcalException), compare_exceptions);
}

static size_t
count_before(IcalExceptions exceptions, IcalException key)
{
	size_t low = 0;
	size_t high = exceptions.count;

	while (low < high)
	{
		size_t middle = low + (high - low) / 2;

		if (compare_exceptions(&exceptions.items[middle], &key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static IcalExceptions
exceptions_of(IcalExceptions all, const char *uid)
{
	size_t first = count_before(all, (IcalException){uid, INT32_MIN});
	size_t end = count_before(all, (IcalException){uid, INT32_MAX});

	return (IcalExceptions){all.items + first, end - first};
}

/* For this and the next, all the exceptions have one uid. */
static bool
has_day(IcalExceptions exceptions, int32_t day)
{
	IcalException key = {.day = day};

	return exceptions.count > 0 &&
		   bsearch(&key, exceptions.items, exceptions.count, sizeof(key), compare_days) != NULL;
}

static int32_t
last_day_or(IcalExceptions exceptions, int32_t at_least)
{
	if (exceptions.count == 0 || exceptions.items[exceptions.count - 1].day < at_least)
		return at_least;
	return exceptions.items[exceptions.count - 1].day;
}

static bool
read_seconds(IcalReader *reader, const IcalEvent *event, IcalTime start, int64_t *seconds)
{
	IcalTime end;

	*seconds = 0;
	if (event->end.text == NULL)
		return event->duration.text == NULL || ical_read_duration(reader, event->duration, seconds);
	if (!ical_read_time(reader, event->end.text, event->end.line, &end))
		return false;
	*seconds = cron_time_from_days(end.day - start.day) + end.second - start.second;
	if (*seconds < 0 && start.second == 0)
		return ical_fail(reader, ICAL_MALFORMED, event->end.line, "DTEND is before DTSTART");
	return true;
}

static bool
is_all_day(const IcalEvent *event, IcalTime start, int64_t seconds)
{
	int64_t rest = seconds % CRON_SECONDS_PER_DAY;

	if (!start.has_time || event->marked_all_day)
		return true;

	/* From midnight to midnight, or to 23:59. */
	return start.second == 0 && seconds > 0 && (rest == 0 || rest >= CRON_SECONDS_PER_DAY - 60);
}

/*
 * Outlook writes an all-day event as the instants of its midnights, which in
 * UTC may fall on the day before.  Midnight at 10:00 or 11:00 UTC is that of
 * Hawaii or Samoa, but also that of the next day in Kiribati or New Zealand.
 */
static bool
is_midnight_elsewhere(IcalTime start, int64_t seconds)
{
	int64_t with_clock_change = seconds + HOUR;

	return with_clock_change >= CRON_SECONDS_PER_DAY &&
		   with_clock_change % CRON_SECONDS_PER_DAY <= (int64_t) 2 * HOUR &&
		   (start.second < 10 * HOUR || start.second >= 12 * HOUR);
}

static bool
set_first_days(Series *series, IcalTime start, int64_t seconds)
{
	const IcalEvent *event = series->event;
	int32_t first_day = ical_nearest_day(start);
	int64_t length;

	if (start.second != 0 && !is_midnight_elsewhere(start, seconds))
	{
		ical_fail(series->reader, ICAL_UNSUPPORTED, event->start.line,
				  "cannot tell which days the all-day event at %.20s covers", event->start.text);
		return ical_hint(series->reader, "Write its dates as in DTSTART;VALUE=DATE:20261225.");
	}

	/* DTEND is exclusive, but some publishers give one day as DTEND = DTSTART. */
	length = (seconds - HOUR + CRON_SECONDS_PER_DAY - 1) / CRON_SECONDS_PER_DAY;
	if (length < 1)
		length = 1;
	if (first_day + length > cron_days_from_date(ICAL_LAST_YEAR + 1, 1, 1))
		return ical_fail(series->reader, ICAL_MALFORMED, event->start.line,
						 "the event ends after the year %d", ICAL_LAST_YEAR);
	series->first.first_day = first_day;
	series->first.length = (int32_t) length;
	series->moved = first_day != start.day;
	return true;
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
	*day = time.utc || series->moved ? ical_nearest_day(time) : time.day;
	return true;
}

static bool
read_exdates(Series *series)
{
	IcalExceptions *excluded = &series->excluded;
	size_t most = 0;

	if (series->event->exdates == NULL)
		return true;
	for (IcalValueList *list = series->event->exdates; list != NULL; list = list->next)
		most += strlen(list->value.text) / strlen("YYYYMMDD");
	excluded->items = series->reader->allocate(series->reader, (most + 1) * sizeof(IcalException));
	for (IcalValueList *list = series->event->exdates; list != NULL; list = list->next)
	{
		for (char *item; (item = ical_split(&list->value.text, ',')) != NULL;)
		{
			int32_t day = 0;

			if (!read_listed_day(series, item, list->value.line, &day))
				return false;
			excluded->items[excluded->count++] = (IcalException){"", day};
		}
	}
	ical_sort_exceptions(excluded);
	return true;
}

static bool
spend(Series *series, int64_t cost, int line)
{
	series->reader->work += cost;
	if (series->reader->work <= MAX_REPEATS)
		return true;
	ical_fail(series->reader, ICAL_TOO_LARGE, line, "the file's events repeat more than %d times",
			  MAX_REPEATS);
	return ical_hint(series->reader,
					 "Leave out a far-off UNTIL: a rule without end is kept as one.");
}

static void
add_occurrence(Series *series, int32_t day)
{
	IcalHoliday holiday = series->first;

	holiday.first_day = day;
	if (!has_day(series->excluded, day) && !has_day(series->replaced, day))
		series->reader->add_holiday(series->reader, &holiday);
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
				!spend(series, series->repeat_cost, list->value.line))
				return false;
			add_occurrence(series, day);
		}
	}
	return true;
}

/* Add one year's occurrences after DTSTART and through a day, while any are left. */
static bool
add_year(Series *series, const CronExpr *expr, int32_t year, int32_t through, int32_t *left)
{
	int32_t left_before = *left;
	int line = series->event->rrule.line;

	for (int month = 1; month <= 12; month++)
	{
		for (uint32_t days = cron_month_days(expr, NULL, year, month); days != 0; days &= days - 1)
		{
			int32_t day = cron_days_from_date(year, month, cron_first_bit(days) + 1);

			if (day <= series->first.first_day || day > through || *left == 0)
				continue;
			if (!spend(series, series->repeat_cost, line))
				return false;
			add_occurrence(series, day);
			(*left)--;
		}
	}
	return *left < left_before || spend(series, 1, line);
}

/* DTSTART is the first occurrence, whether or not the rule has it. */
static bool
add_dates(Series *series, const IcalRecurrence *recurrence, int32_t through)
{
	int32_t left = recurrence->count > 0 ? recurrence->count - 1 : INT32_MAX;
	int32_t last_year = cron_date_from_days(through).year;

	add_occurrence(series, series->first.first_day);
	for (int32_t year = cron_date_from_days(series->first.first_day).year;
		 year <= last_year && left > 0; year += recurrence->interval)
	{
		if (!add_year(series, &recurrence->expr, year, through, &left))
			return false;
	}
	return true;
}

static bool
fires_on(const CronExpr *expr, int32_t day)
{
	CronDate date = cron_date_from_days(day);

	return (cron_month_days(expr, NULL, date.year, date.month) >> (date.day - 1)) & 1;
}

static bool
add_endless(Series *series, const IcalRecurrence *recurrence)
{
	IcalHoliday rule = series->first;
	int32_t start = series->first.first_day;
	int32_t last_irregular = fires_on(&recurrence->expr, start) ? start - 1 : start;

	if (recurrence->interval > 1 || rule.length > ICAL_MAX_RULE_DAYS)
	{
		ical_fail(series->reader, ICAL_UNSUPPORTED, series->event->rrule.line,
				  "an event that %s cannot repeat without end",
				  recurrence->interval > 1 ? "skips years" : "is longer than a year");
		return ical_hint(series->reader, "Give the RRULE a COUNT or an UNTIL.");
	}
	last_irregular = last_day_or(series->excluded, last_day_or(series->replaced, last_irregular));
	if (last_irregular >= start && !add_dates(series, recurrence, last_irregular))
		return false;
	if (!spend(series, series->repeat_cost, series->event->rrule.line))
		return false;
	rule.first_day = last_irregular + 1;
	rule.rule = recurrence->text;
	series->reader->add_holiday(series->reader, &rule);
	return true;
}

static bool
add_recurrence(Series *series)
{
	IcalValue rrule = series->event->rrule;
	IcalRecurrence recurrence;

	/* Its BY parts could be meant in either zone. */
	if (series->moved && strstr(ical_upper(rrule.text), "BY") != NULL)
	{
		ical_fail(series->reader, ICAL_UNSUPPORTED, rrule.line,
				  "cannot tell which days the event repeats on, as it does not start at midnight");
		return ical_hint(series->reader, "Write its dates as in DTSTART;VALUE=DATE:20261225.");
	}
	if (!ical_read_rrule(series->reader, rrule, series->first.first_day, &recurrence))
		return false;
	if (recurrence.has_until)
		return add_dates(series, &recurrence, recurrence.until);
	if (recurrence.count > 0)
		return add_dates(series, &recurrence, cron_days_from_date(ICAL_LAST_YEAR, 12, 31));
	return add_endless(series, &recurrence);
}

static bool
add_series(Series *series, IcalExceptions replaced)
{
	const IcalEvent *event = series->event;

	series->first.line = event->line;
	series->repeat_cost = 1;
	if (event->summary.text != NULL)
	{
		series->first.label = ical_unescape(event->summary.text);
		series->first.label_line = event->summary.line;
		series->repeat_cost += (int64_t) (strlen(series->first.label) / LABEL_BYTES_PER_REPEAT);
	}

	/* A replacement is one occurrence, even if it carries a copy of the RRULE. */
	if (event->recurrence_id.text != NULL)
	{
		add_occurrence(series, series->first.first_day);
		return true;
	}
	if (event->uid.text != NULL)
		series->replaced = exceptions_of(replaced, event->uid.text);
	if (!read_exdates(series))
		return false;
	if (event->rrule.text == NULL)
		add_occurrence(series, series->first.first_day);
	else if (!add_recurrence(series))
		return false;
	return add_rdates(series);
}

/* Add an event's holidays, or count it among those left out. */
bool
ical_add_event(IcalReader *reader, IcalEvent *event, IcalExceptions replaced)
{
	Series series = {.reader = reader, .event = event};
	IcalTime start;
	int64_t seconds;

	if (!ical_read_time(reader, event->start.text, event->start.line, &start) ||
		!read_seconds(reader, event, start, &seconds))
		return false;
	if (!is_all_day(event, start, seconds))
	{
		if (reader->timed_events++ == 0)
			reader->first_timed_line = event->start.line;
		return true;
	}
	reader->all_day_events++;
	reader->observances += event->observance;
	if (event->observance && reader->skip_observances)
		return true;
	return set_first_days(&series, start, seconds) && add_series(&series, replaced);
}
