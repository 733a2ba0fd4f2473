/*
 * value.c
 *		iCalendar's lists, numbers, dates and durations, and the reader's messages.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "calendar/ical/internal.h"

#define MAX_NUMBER_DIGITS 9

bool
ical_fail(IcalReader *reader, IcalErrorCode code, int line, const char *format, ...)
{
	IcalError *error = &reader->error;
	va_list arguments;

	*error = (IcalError){.code = code, .line = line};
	va_start(arguments, format);
	(void) vsnprintf(error->message, sizeof(error->message), format, arguments);
	va_end(arguments);

	/* What it quotes may be cut in mid-character, or in another encoding. */
	for (char *c = error->message; *c != '\0'; c++)
	{
		if (*c < ' ' || *c > '~')
			*c = '?';
	}
	return false;
}

bool
ical_hint(IcalReader *reader, const char *hint)
{
	reader->error.hint = hint;
	return false;
}

void
ical_remark(IcalReader *reader, IcalRemark remark, int line)
{
	IcalTally *tally = &reader->remarks[remark];

	if (tally->count++ == 0 || line < tally->first_line)
		tally->first_line = line;
}

/* Not toupper, which follows the locale: a Turkish i has another capital. */
char *
ical_upper(char *text)
{
	for (char *c = text; *c != '\0'; c++)
	{
		if (*c >= 'a' && *c <= 'z')
			*c -= 'a' - 'A';
	}
	return text;
}

char *
ical_trim(char *text)
{
	char *end = text + strlen(text);

	while (end > text && (end[-1] == ' ' || end[-1] == '\t'))
		*--end = '\0';
	return text + strspn(text, " \t");
}

/* Cut the next item that is not empty off a list; NULL when none is left. */
char *
ical_split(char **rest, char separator)
{
	while (*rest != NULL)
	{
		char *item = *rest;

		*rest = strchr(item, separator);
		if (*rest != NULL)
			*(*rest)++ = '\0';
		item = ical_trim(item);
		if (*item != '\0')
			return item;
	}
	return NULL;
}

static bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static bool
accept(const char **text, char c)
{
	if (**text != c)
		return false;
	(*text)++;
	return true;
}

/* Read up to a number of digits, and return how many there were. */
static int
read_digits(const char **text, int most, int32_t *number)
{
	int count = 0;

	for (*number = 0; count < most && is_digit(**text); count++)
		*number = *number * 10 + (*(*text)++ - '0');
	return count;
}

/* Read a whole number with an optional sign, and move past it. */
bool
ical_read_number(const char **text, int32_t *number)
{
	bool negative = !accept(text, '+') && accept(text, '-');

	if (read_digits(text, MAX_NUMBER_DIGITS, number) == 0 || is_digit(**text))
		return false;
	if (negative)
		*number = -*number;
	return true;
}

/* Three numbers of fixed widths, with or without ISO 8601's separator. */
static bool
read_triple(const char **text, int first_width, char separator, int32_t numbers[3])
{
	for (int i = 0; i < 3; i++)
	{
		int width = i == 0 ? first_width : 2;

		if (i > 0)
			accept(text, separator);
		if (read_digits(text, width, &numbers[i]) != width)
			return false;
	}
	return true;
}

static bool
parse_time(const char *text, IcalTime *time)
{
	int32_t date[3];
	int32_t clock[3];

	if (!read_triple(&text, 4, '-', date) || date[0] < 1 || date[1] < 1 || date[1] > 12 ||
		date[2] < 1 || date[2] > cron_month_length(date[0], date[1]))
		return false;
	*time = (IcalTime){.day = cron_days_from_date(date[0], date[1], date[2])};
	if (accept(&text, 'T') || accept(&text, 't'))
	{
		if (!read_triple(&text, 2, ':', clock) || clock[0] > 23 || clock[1] > 59 || clock[2] > 60)
			return false;
		time->has_time = true;
		time->second = clock[0] * 3600 + clock[1] * 60 + clock[2];
	}
	time->utc = accept(&text, 'Z') || accept(&text, 'z');
	return *text == '\0';
}

bool
ical_read_time(IcalReader *reader, const char *text, int line, IcalTime *time)
{
	if (parse_time(text, time))
		return true;
	ical_fail(reader, ICAL_MALFORMED, line, "\"%.40s\" is not a valid date", text);
	return ical_hint(reader, "A date is written as 20261225, or with a time as 20261225T000000.");
}

/* An offset from UTC such as +1300, in seconds.  Any seconds of its own are ignored. */
bool
ical_read_offset(const char *text, int32_t *offset)
{
	bool negative = !accept(&text, '+') && accept(&text, '-');
	int32_t digits;

	if (read_digits(&text, 4, &digits) != 4 || digits >= 2400)
		return false;
	*offset = (digits / 100 * 3600 + digits % 100 * 60) * (negative ? -1 : 1);
	return true;
}

/* The day whose midnight is nearest: a local midnight that was written in UTC. */
int32_t
ical_nearest_day(IcalTime time)
{
	return time.day + (time.second >= CRON_SECONDS_PER_DAY / 2);
}

static bool
parse_duration(const char *text, int64_t *seconds)
{
	static const struct
	{
		char letter;
		bool after_t;
		int32_t seconds;
	} units[] = {{'W', false, 7 * CRON_SECONDS_PER_DAY},
				 {'D', false, CRON_SECONDS_PER_DAY},
				 {'H', true, 3600},
				 {'M', true, 60},
				 {'S', true, 1}};
	bool after_t = false;
	bool found = false;

	*seconds = 0;
	accept(&text, '+');
	if (!accept(&text, 'P'))
		return false;
	for (size_t i = 0; i < sizeof(units) / sizeof(units[0]); i++)
	{
		const char *rest;
		int32_t number;

		after_t = after_t || accept(&text, 'T');
		rest = text;
		if (after_t == units[i].after_t && read_digits(&rest, MAX_NUMBER_DIGITS, &number) > 0 &&
			accept(&rest, units[i].letter))
		{
			*seconds += (int64_t) number * units[i].seconds;
			text = rest;
			found = true;
		}
	}
	return found && *text == '\0';
}

bool
ical_read_duration(IcalReader *reader, IcalValue value, int64_t *seconds)
{
	if (parse_duration(ical_upper(value.text), seconds))
		return true;
	ical_fail(reader, ICAL_MALFORMED, value.line, "\"%.40s\" is not a valid DURATION", value.text);
	return ical_hint(reader, "One day is written as P1D, and two weeks as P2W.");
}
