/*
 * rrule.c
 *		Reading an RRULE (RFC 5545, section 3.3.10).
 */
#include "calendar/ical/internal.h"

#define HOURS_PER_DAY 24
#define MONDAY 1

typedef enum PartCheck
{
	ACCEPTED,
	INVALID,
	UNSUPPORTED
} PartCheck;

/* Reads a whole text as a number that is not zero. */
static bool
read_between(const char *text, int32_t low, int32_t high, int32_t *number)
{
	return ical_read_number(&text, number) && *text == '\0' && *number >= low && *number <= high &&
		   *number != 0;
}

/* 0 for Sunday; -1 if the text is no weekday. */
static int
weekday_from_name(const char *text)
{
	static const char *const names[7] = {"SU", "MO", "TU", "WE", "TH", "FR", "SA"};

	for (int weekday = 0; weekday < 7; weekday++)
	{
		if (ical_is(text, names[weekday]))
			return weekday;
	}
	return -1;
}

static bool
read_weekday(IcalRule *rule, const char *text)
{
	int32_t nth = 0;
	int weekday;
	uint8_t *set;

	if (strlen(text) > 2 && (!ical_read_number(&text, &nth) || nth == 0))
		return false;
	weekday = weekday_from_name(text);
	if (weekday < 0 || nth > ICAL_MAX_WEEKS || nth < -ICAL_MAX_WEEKS)
		return false;
	if (nth == 0)
	{
		rule->weekdays |= 1U << weekday;
		return true;
	}
	set = nth > 0 ? &rule->nth_weekdays[nth - 1] : &rule->nth_last_weekdays[-nth - 1];
	rule->numbered_weekdays += (*set >> weekday & 1) == 0;
	*set |= 1U << weekday;
	return true;
}

static bool
read_month_day(IcalRule *rule, const char *text)
{
	int32_t day;

	if (!read_between(text, -31, 31, &day))
		return false;
	if (day > 0)
		rule->days |= 1U << (day - 1);
	else
		rule->last_days |= 1U << (-day - 1);
	return true;
}

static bool
read_month(IcalRule *rule, const char *text)
{
	int32_t month;

	if (!read_between(text, 1, 12, &month))
		return false;
	rule->months |= 1U << (month - 1);
	return true;
}

static bool
read_place(IcalPlaces *places, int32_t most, const char *text)
{
	if (!read_between(text, -most, most, &places->last_added))
		return false;
	places->count += !places->members[ICAL_MAX_YEAR_DAYS + places->last_added];
	places->members[ICAL_MAX_YEAR_DAYS + places->last_added] = true;
	return true;
}

static PartCheck
read_frequency(IcalRule *rule, const char *text)
{
	static const char *const names[] = {[ICAL_HOURLY] = "HOURLY",
										[ICAL_DAILY] = "DAILY",
										[ICAL_WEEKLY] = "WEEKLY",
										[ICAL_MONTHLY] = "MONTHLY",
										[ICAL_YEARLY] = "YEARLY"};

	for (rule->frequency = ICAL_HOURLY; rule->frequency <= ICAL_YEARLY; rule->frequency++)
	{
		if (ical_is(text, names[rule->frequency]))
			return ACCEPTED;
	}
	return UNSUPPORTED;
}

/* RFC 5545 says to ignore the times of day for an all-day event. */
static bool
is_ignored(const char *name, const char *item)
{
	return ical_is(name, "BYHOUR") || ical_is(name, "BYMINUTE") || ical_is(name, "BYSECOND") ||
		   strncmp(name, "X-", 2) == 0 || (ical_is(name, "RSCALE") && ical_is(item, "GREGORIAN"));
}

/* One item of a part's list. */
static PartCheck
read_item(IcalRule *rule, const char *name, const char *item)
{
	bool valid;

	if (ical_is(name, "FREQ"))
		return read_frequency(rule, item);
	if (ical_is(name, "INTERVAL"))
		valid = read_between(item, 1, INT32_MAX, &rule->interval);
	else if (ical_is(name, "COUNT"))
		valid = read_between(item, 1, INT32_MAX, &rule->count);
	else if (ical_is(name, "WKST"))
	{
		rule->week_start = weekday_from_name(item);
		valid = rule->week_start >= 0;
	}
	else if (ical_is(name, "BYDAY"))
		valid = read_weekday(rule, item);
	else if (ical_is(name, "BYMONTHDAY"))
		valid = read_month_day(rule, item);
	else if (ical_is(name, "BYMONTH"))
		valid = read_month(rule, item);
	else if (ical_is(name, "BYYEARDAY"))
		valid = read_place(&rule->year_days, ICAL_MAX_YEAR_DAYS, item);
	else if (ical_is(name, "BYWEEKNO"))
		valid = read_place(&rule->weeks, ICAL_MAX_WEEKS, item);
	else if (ical_is(name, "BYSETPOS"))
		valid = read_place(&rule->positions, ICAL_MAX_YEAR_DAYS, item);
	else
		return is_ignored(name, item) ? ACCEPTED : UNSUPPORTED;
	return valid ? ACCEPTED : INVALID;
}

static bool
hint_whole_days(IcalReader *reader)
{
	return ical_hint(reader, "Only rules that repeat by whole days of the Gregorian calendar can "
							 "be imported. Take the event out, or list its days with RDATE.");
}

/* One NAME=item,item of the rule. */
static bool
read_part(IcalReader *reader, char *list, IcalRule *rule)
{
	const char *name = ical_split(&list, '=');
	const char *item = ical_split(&list, ',');

	if (item == NULL)
		return ical_fail(reader, ICAL_MALFORMED, rule->line,
						 "RRULE has a part that is not NAME=value");
	if (ical_is(name, "UNTIL"))
	{
		rule->has_until = true;
		return ical_read_time(reader, item, rule->line, &rule->until);
	}
	for (; item != NULL; item = ical_split(&list, ','))
	{
		PartCheck check = read_item(rule, name, item);

		if (check == INVALID)
			return ical_fail(reader, ICAL_MALFORMED, rule->line, "RRULE has an invalid %.20s=%.20s",
							 name, item);
		if (check == UNSUPPORTED)
		{
			ical_fail(reader, ICAL_UNSUPPORTED, rule->line,
					  "RRULE with %.20s=%.20s is not supported", name, item);
			return hint_whole_days(reader);
		}
	}
	return true;
}

/* A rule that names no day repeats DTSTART's place in its week, month or year. */
static void
fill_in_from_start(IcalRule *rule)
{
	CronDate start = cron_date_from_days(rule->start);

	if (rule->days != 0 || rule->last_days != 0 || rule->weekdays != 0 ||
		rule->numbered_weekdays > 0 || rule->year_days.count > 0 || rule->frequency == ICAL_DAILY)
		return;
	if (rule->frequency == ICAL_WEEKLY || rule->weeks.count > 0)
	{
		rule->weekdays = 1U << cron_weekday(rule->start);
		return;
	}
	rule->days = 1U << (start.day - 1);
	if (rule->frequency == ICAL_YEARLY && rule->months == 0)
		rule->months = 1U << (start.month - 1);
}

/*
 * Programs disagree on a yearly rule that numbers a day and names no month.
 * Some take the month from DTSTART.  Others take a day of the month in every
 * month, and count a weekday through the year, which DTSTART can confirm.
 */
static bool
lacks_month(const IcalRule *rule)
{
	if (rule->frequency != ICAL_YEARLY || rule->months != 0 || rule->year_days.count > 0 ||
		rule->weeks.count > 0)
		return false;
	return rule->days != 0 || rule->last_days != 0 ||
		   (rule->numbered_weekdays > 0 && !ical_rule_has_start(rule));
}

/* Read the RRULE of an event that starts on a day. */
bool
ical_read_rrule(IcalReader *reader, IcalValue value, int32_t start, IcalRule *rule)
{
	char *rest = ical_upper(value.text);

	*rule = (IcalRule){.line = value.line, .start = start, .interval = 1, .week_start = MONDAY};
	for (char *part; (part = ical_split(&rest, ';')) != NULL;)
	{
		if (!read_part(reader, part, rule))
			return false;
	}
	if (rule->frequency == ICAL_NO_FREQUENCY)
		return ical_fail(reader, ICAL_MALFORMED, value.line, "RRULE has no FREQ");
	if (rule->frequency == ICAL_HOURLY)
	{
		if (rule->interval % HOURS_PER_DAY != 0)
		{
			ical_fail(reader, ICAL_UNSUPPORTED, value.line, "RRULE repeats by parts of a day");
			return hint_whole_days(reader);
		}
		rule->frequency = ICAL_DAILY;
		rule->interval /= HOURS_PER_DAY;
	}
	if (rule->frequency < ICAL_MONTHLY && rule->numbered_weekdays > 0)
		return ical_fail(reader, ICAL_MALFORMED, value.line,
						 "RRULE numbers a weekday, but is neither monthly nor yearly");
	fill_in_from_start(rule);
	if (lacks_month(rule))
	{
		ical_fail(reader, ICAL_UNSUPPORTED, value.line,
				  "RRULE with a numbered day but no BYMONTH is not supported");
		return ical_hint(reader, "Programs read it in different ways. Name its months, as in "
								 "BYMONTH=11, or write FREQ=MONTHLY.");
	}
	return true;
}
