/*
 * rrule.c
 *		From a yearly RRULE to the cron expression that has the same days.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "calendar/ical/internal.h"
#include "cron/read/parse.h"

#define MONDAY_TO_FRIDAY 0x3E
#define MAX_NTH 5

/* The BY parts, as sets in which bit 0 is January, the 1st, the last day or Sunday. */
typedef struct Parts
{
	bool yearly;
	bool monthly;
	uint32_t months;
	uint32_t days;
	uint32_t last_days;
	uint32_t weekdays;
	uint32_t nth_weekdays[MAX_NTH];
	uint32_t nth_last_weekdays[MAX_NTH];
	int32_t position;		  /* BYSETPOS, or 0 */
	const char *nearest_term; /* 1W or LW, in place of all the day sets */
} Parts;

typedef enum RuleCheck
{
	ACCEPTED,
	INVALID,
	UNSUPPORTED
} RuleCheck;

static const char *const weekday_names[7] = {"SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"};

static bool
read_between(const char *text, int32_t low, int32_t high, int32_t *number)
{
	return ical_read_number(&text, number) && *text == '\0' && *number >= low && *number <= high &&
		   *number != 0;
}

/* Add the nth such weekday, from the end if negative, or every one if 0. */
static RuleCheck
add_weekdays(Parts *parts, uint32_t weekdays, int32_t nth)
{
	if (nth > MAX_NTH || nth < -MAX_NTH)
		return UNSUPPORTED;
	if (nth > 0)
		parts->nth_weekdays[nth - 1] |= weekdays;
	else if (nth < 0)
		parts->nth_last_weekdays[-nth - 1] |= weekdays;
	else
		parts->weekdays |= weekdays;
	return ACCEPTED;
}

static RuleCheck
read_weekday(Parts *parts, const char *text)
{
	int32_t nth = 0;

	if (strlen(text) > 2 && (!ical_read_number(&text, &nth) || nth == 0))
		return INVALID;
	for (int weekday = 0; weekday < 7; weekday++)
	{
		if (strlen(text) == 2 && strncmp(text, weekday_names[weekday], 2) == 0)
			return add_weekdays(parts, 1U << weekday, nth);
	}
	return INVALID;
}

static RuleCheck
add_day(Parts *parts, int32_t day)
{
	if (day > 31 || day < -31)
		return UNSUPPORTED;
	if (day > 0)
		parts->days |= 1U << (day - 1);
	else
		parts->last_days |= 1U << (-day - 1);
	return ACCEPTED;
}

/* One item of a BY part's list. */
static RuleCheck
read_by_item(Parts *parts, const char *name, const char *item)
{
	int32_t number;

	if (strcmp(name, "BYDAY") == 0)
		return read_weekday(parts, item);
	if (strcmp(name, "BYMONTHDAY") == 0)
		return read_between(item, -31, 31, &number) ? add_day(parts, number) : INVALID;
	if (strcmp(name, "BYMONTH") == 0)
	{
		if (!read_between(item, 1, 12, &number))
			return INVALID;
		parts->months |= 1U << (number - 1);
		return ACCEPTED;
	}
	if (strcmp(name, "BYSETPOS") == 0 && parts->position == 0)
		return read_between(item, -366, 366, &parts->position) ? ACCEPTED : INVALID;

	/* RFC 5545 says to ignore these for all-day events. */
	if (strcmp(name, "BYHOUR") == 0 || strcmp(name, "BYMINUTE") == 0 ||
		strcmp(name, "BYSECOND") == 0)
		return ACCEPTED;
	return UNSUPPORTED;
}

/*
 * UNTIL should be a date, but is often a local midnight in UTC, or the second
 * before one.
 */
static int32_t
until_day(IcalTime time)
{
	if (!time.utc)
		return time.day;
	if (time.second % 60 != 59)
		return ical_nearest_day(time);
	time.second++;
	return ical_nearest_day(time) - 1;
}

static RuleCheck
read_item(Parts *parts, IcalRecurrence *recurrence, const char *name, const char *item)
{
	if (strcmp(name, "FREQ") == 0)
	{
		parts->yearly = strcmp(item, "YEARLY") == 0;
		parts->monthly = strcmp(item, "MONTHLY") == 0;
		return parts->yearly || parts->monthly ? ACCEPTED : UNSUPPORTED;
	}
	if (strcmp(name, "INTERVAL") == 0)
		return read_between(item, 1, INT32_MAX, &recurrence->interval) ? ACCEPTED : INVALID;
	if (strcmp(name, "COUNT") == 0)
		return read_between(item, 1, INT32_MAX, &recurrence->count) ? ACCEPTED : INVALID;
	if (strcmp(name, "WKST") == 0 || strncmp(name, "X-", 2) == 0)
		return ACCEPTED;
	return read_by_item(parts, name, item);
}

static bool
hint_other_ways(IcalReader *reader)
{
	return ical_hint(reader, "Only yearly rules by month, day and weekday can be imported. "
							 "Take the event out, and add it with qcron.add_holiday_rule.");
}

/* One NAME=item,item of the rule. */
static bool
read_part(IcalReader *reader, int line, char *list, Parts *parts, IcalRecurrence *recurrence)
{
	const char *name = ical_split(&list, '=');
	const char *item = ical_split(&list, ',');
	IcalTime until;

	if (item == NULL)
		return ical_fail(reader, ICAL_MALFORMED, line, "RRULE has a part that is not NAME=value");
	if (strcmp(name, "UNTIL") == 0)
	{
		if (!ical_read_time(reader, item, line, &until))
			return false;
		recurrence->has_until = true;
		recurrence->until = until_day(until);
		return true;
	}
	for (; item != NULL; item = ical_split(&list, ','))
	{
		RuleCheck check = read_item(parts, recurrence, name, item);

		if (check == INVALID)
			return ical_fail(reader, ICAL_MALFORMED, line, "RRULE has an invalid %.20s=%.20s", name,
							 item);
		if (check == UNSUPPORTED)
		{
			ical_fail(reader, ICAL_UNSUPPORTED, line, "RRULE with %.20s=%.20s is not supported",
					  name, item);
			return hint_other_ways(reader);
		}
	}
	return true;
}

static int
count_numbered_weekdays(const Parts *parts)
{
	int count = 0;

	for (int i = 0; i < MAX_NTH; i++)
		count +=
			cron_bit_count(parts->nth_weekdays[i]) + cron_bit_count(parts->nth_last_weekdays[i]);
	return count;
}

/* Every 12th month is another way to say yearly, in the month of DTSTART. */
static bool
resolve_monthly(Parts *parts, IcalRecurrence *recurrence, CronDate start)
{
	uint32_t month = 1U << (start.month - 1);

	if (recurrence->interval % 12 != 0 || (parts->months != 0 && (parts->months & month) == 0))
		return false;
	recurrence->interval /= 12;
	parts->months = month;
	return true;
}

/* Outlook's way to say "fourth Thursday", "last day" or "first weekday" of a month. */
static bool
resolve_position(Parts *parts)
{
	uint32_t weekdays = parts->weekdays;

	if (parts->position == 0)
		return true;
	if (cron_bit_count(parts->months) != 1 || parts->days != 0 || parts->last_days != 0 ||
		count_numbered_weekdays(parts) > 0)
		return false;
	parts->weekdays = 0;
	if (cron_bit_count(weekdays) == 1)
		return add_weekdays(parts, weekdays, parts->position) == ACCEPTED;
	if (weekdays == CRON_ALL_WEEKDAYS)
		return add_day(parts, parts->position) == ACCEPTED;
	if (weekdays == MONDAY_TO_FRIDAY && (parts->position == 1 || parts->position == -1))
		parts->nearest_term = parts->position == 1 ? "1W" : "LW";
	return parts->nearest_term != NULL;
}

/* Cron has only the last weekday, but the second to last is one within L-13 to L-7. */
static bool
resolve_nth_last(Parts *parts)
{
	for (int i = 1; i < MAX_NTH; i++)
	{
		if (parts->nth_last_weekdays[i] == 0)
			continue;
		if (count_numbered_weekdays(parts) != cron_bit_count(parts->nth_last_weekdays[i]) ||
			parts->weekdays != 0 || parts->days != 0 || parts->last_days != 0)
			return false;
		parts->weekdays = parts->nth_last_weekdays[i];
		parts->last_days = (CRON_ALL_WEEKDAYS << (7 * i)) & CRON_ALL_DAYS;
		break;
	}
	return true;
}

/* Fill in what the rule leaves to DTSTART.  False if it cannot do without BYMONTH. */
static bool
resolve_defaults(Parts *parts, CronDate start)
{
	bool has_days = parts->days != 0 || parts->last_days != 0;
	bool numbered = count_numbered_weekdays(parts) > 0;

	if (!has_days && !numbered && parts->weekdays == 0)
	{
		parts->days = 1U << (start.day - 1);
		if (parts->months == 0)
			parts->months = 1U << (start.month - 1);
	}
	if (parts->months != 0)
		return true;

	/*
	 * A numbered weekday would count through the year, and programs disagree on
	 * whether a day of the month is then one of every month.
	 */
	parts->months = CRON_ALL_MONTHS;
	return !has_days && !numbered;
}

static void append(IcalRecurrence *recurrence, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

static void
append(IcalRecurrence *recurrence, const char *format, ...)
{
	size_t length = strlen(recurrence->text);
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(recurrence->text + length, sizeof(recurrence->text) - length, format,
					 arguments);
	va_end(arguments);
}

/* Terms are written with a comma after each, which this turns into the field's end. */
static void
end_field(IcalRecurrence *recurrence, const char *separator)
{
	char *last = recurrence->text + strlen(recurrence->text) - 1;

	if (*last == ',')
		*last = '\0';
	else
		append(recurrence, "?");
	append(recurrence, "%s", separator);
}

static void
append_numbers(IcalRecurrence *recurrence, uint32_t set)
{
	for (; set != 0; set &= set - 1)
		append(recurrence, "%d,", cron_first_bit(set) + 1);
}

static void
append_weekdays(IcalRecurrence *recurrence, uint32_t set, const char *suffix)
{
	for (; set != 0; set &= set - 1)
		append(recurrence, "%s%s,", weekday_names[cron_first_bit(set)], suffix);
}

static void
write_expression(const Parts *parts, IcalRecurrence *recurrence)
{
	static const char *const nth_suffixes[MAX_NTH] = {"#1", "#2", "#3", "#4", "#5"};
	bool has_days = parts->days != 0 || parts->last_days != 0;
	bool has_weekdays = parts->weekdays != 0 || count_numbered_weekdays(parts) > 0;

	/* Only Spring wants both day fields to match, as RRULE does. */
	append(recurrence, "%s0 0 0 ", has_days && has_weekdays ? "spring: " : "");
	if (parts->nearest_term != NULL)
		append(recurrence, "%s,", parts->nearest_term);
	append_numbers(recurrence, parts->days);
	if (parts->last_days & 1)
		append(recurrence, "L,");
	for (uint32_t set = parts->last_days & ~1U; set != 0; set &= set - 1)
		append(recurrence, "L-%d,", cron_first_bit(set));
	end_field(recurrence, " ");

	if (parts->months == CRON_ALL_MONTHS)
		append(recurrence, "*,");
	else
		append_numbers(recurrence, parts->months);
	end_field(recurrence, " ");

	append_weekdays(recurrence, parts->weekdays, "");
	for (int i = 0; i < MAX_NTH; i++)
		append_weekdays(recurrence, parts->nth_weekdays[i], nth_suffixes[i]);
	append_weekdays(recurrence, parts->nth_last_weekdays[0], "L");
	end_field(recurrence, "");
}

static bool
fail_unsupported(IcalReader *reader, int line, const char *what)
{
	ical_fail(reader, ICAL_UNSUPPORTED, line, "RRULE with %s is not supported", what);
	return hint_other_ways(reader);
}

/* Read the RRULE of an event that starts on a day. */
bool
ical_read_rrule(IcalReader *reader, IcalValue value, int32_t start, IcalRecurrence *recurrence)
{
	char *rest = ical_upper(value.text);
	Parts parts = {0};
	CronParsed parsed;
	CronError error;

	*recurrence = (IcalRecurrence){.interval = 1};
	for (char *part; (part = ical_split(&rest, ';')) != NULL;)
	{
		if (!read_part(reader, value.line, part, &parts, recurrence))
			return false;
	}
	if (!parts.yearly && !parts.monthly)
		return ical_fail(reader, ICAL_MALFORMED, value.line, "RRULE has no FREQ");
	if (parts.monthly && !resolve_monthly(&parts, recurrence, cron_date_from_days(start)))
		return fail_unsupported(reader, value.line, "FREQ=MONTHLY");
	if (!resolve_defaults(&parts, cron_date_from_days(start)))
		return fail_unsupported(reader, value.line, "a numbered day but no BYMONTH");
	if (!resolve_position(&parts))
		return fail_unsupported(reader, value.line, "this use of BYSETPOS");
	if (!resolve_nth_last(&parts))
		return fail_unsupported(reader, value.line, "this mix of days");

	write_expression(&parts, recurrence);
	if (!cron_parse(recurrence->text, strlen(recurrence->text), &parsed, &error))
		return fail_unsupported(reader, value.line, "this mix of days");
	recurrence->expr = parsed.expr;
	return true;
}
