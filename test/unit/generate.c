/*
 * generate.c
 *		Random valid expressions, each with its meaning.
 */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "generate.h"
#include "random.h"

typedef struct Writer
{
	Generated *out;
	CronDialect dialect;
} Writer;

/* A field's values, in the order in which a star or an open step runs through them. */
typedef struct Field
{
	CronField name;
	int low;
	int high;
	bool *values;
} Field;

static __attribute__((format(printf, 2, 3))) void
add(Writer *writer, const char *format, ...)
{
	char *text = writer->out->text;
	size_t used = strlen(text);
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(text + used, sizeof(writer->out->text) - used, format, arguments);
	va_end(arguments);
}

/* A weekday may be given as 7, for Sunday. */
static void
add_value(Writer *writer, CronField field, int value)
{
	static const char *const months[] = {"JAN", "feb",	  "March", "APR", "May", "JUN",
										 "JUL", "AUGUST", "sep",   "OCT", "Nov", "DEC"};
	static const char *const weekdays[] = {"SUN", "mon", "Tuesday", "WED", "Thu", "FRI", "SAT"};
	bool from_one = writer->dialect == CRON_QUARTZ || writer->dialect == CRON_AWS;

	if (field == CRON_MONTH && random_one_in(2))
		add(writer, "%s", months[value - 1]);
	else if (field == CRON_WEEKDAY && random_one_in(2))
		add(writer, "%s", weekdays[value % 7]);
	else
		add(writer, random_one_in(10) ? "%02d" : "%d", value + (field == CRON_WEEKDAY && from_one));
}

/* Walks from first to last, around the end of the field if it must. */
static void
mark(const Field *field, int first, int last, int step)
{
	for (int value = first, walked = 0;; walked++)
	{
		if (walked % step == 0)
			field->values[field->name == CRON_WEEKDAY ? value % 7 : value] = true;
		if (value == last)
			return;
		value = value == field->high ? field->low : value + 1;
	}
}

static void
add_plain_term(Writer *writer, const Field *field)
{
	int size = field->high - field->low + 1;
	int first = random_int(field->low, field->high);
	int last = random_int(field->name == CRON_YEAR ? first : field->low, field->high);
	int step = random_int(1, random_one_in(4) ? size : 4);
	int form = random_int(0, 6);

	if (form == 0)
	{
		add(writer, "*/%d", step);
		mark(field, field->low, field->high, step);
		return;
	}
	add_value(writer, field->name, first);
	if (form == 1)
		last = field->high;
	else if (form <= 3)
	{
		add(writer, "-");
		add_value(writer, field->name, last);
	}
	else
		last = first;
	if (form <= 2)
		add(writer, "/%d", step);
	mark(field, first, last, form <= 2 ? step : 1);
}

static void
add_day_rule(Writer *writer, bool may_roll)
{
	Meaning *meaning = &writer->out->meaning;
	int day = random_one_in(2) ? random_int(1, 31) : (random_int(27, 33) - 1) % 31 + 1;
	int offset = random_one_in(2) ? 0 : random_int(0, 30);
	int form = random_int(0, may_roll ? 4 : 2);

	if (form <= 1)
	{
		add(writer, offset == 0 ? "L" : "L-%d", offset);
		add(writer, "%s", form == 0 ? "" : "W");
		(form == 0 ? meaning->before_last : meaning->nearest_before_last)[offset] = true;
		return;
	}
	add(writer, "%d%c", day, form == 2 ? 'W' : 'C');
	(form == 2 ? meaning->nearest : meaning->rolled_day)[day] = true;
}

static void
add_business_day(Writer *writer, bool may_roll)
{
	Meaning *meaning = &writer->out->meaning;
	int day = random_one_in(2) ? random_int(1, 31) : random_int(1, 3);
	int form = random_int(0, may_roll ? 3 : 1);

	if (form == 0)
	{
		add(writer, day == 1 ? "LB" : "L-%dB", day - 1);
		meaning->workday_before_last[day - 1] = true;
		return;
	}
	add(writer, "%d%c", day, form == 1 ? 'B' : 'P');
	(form == 1 ? meaning->workday : meaning->rolled_back_day)[day] = true;
}

static void
add_weekday_rule(Writer *writer, bool may_roll)
{
	Meaning *meaning = &writer->out->meaning;
	int weekday = random_int(0, 6);
	int nth = random_int(1, 5);
	int form = random_int(0, may_roll ? 2 : 1);

	add_value(writer, CRON_WEEKDAY, weekday);
	if (form == 0)
	{
		add(writer, "#%d", nth);
		meaning->nth_weekday[weekday][nth] = true;
		return;
	}
	add(writer, "%c", form == 1 ? 'L' : 'C');
	(form == 1 ? meaning->last_weekday : meaning->rolled_weekday)[weekday] = true;
}

/* Writes a field, and returns its first character. */
static char
add_field(Writer *writer, Field field, bool restricted, bool may_roll)
{
	bool is_day = field.name == CRON_DAY || field.name == CRON_WEEKDAY;
	int terms = random_one_in(2) ? 1 : random_int(1, 3);
	size_t start;

	add(writer, " ");
	start = strlen(writer->out->text);
	if (!restricted)
	{
		add(writer, "%s", is_day && random_one_in(2) ? "?" : "*");
		mark(&field, field.low, field.high, 1);
	}
	for (int i = 0; restricted && i < terms; i++)
	{
		add(writer, "%s", i > 0 ? "," : "");
		if (!is_day || random_one_in(2))
			add_plain_term(writer, &field);
		else if (field.name == CRON_DAY && random_one_in(3))
			add_business_day(writer, may_roll);
		else if (field.name == CRON_DAY)
			add_day_rule(writer, may_roll);
		else
			add_weekday_rule(writer, may_roll);
	}
	return writer->out->text[start];
}

static bool
all_true(const bool *values, int count)
{
	return memchr(values, false, (size_t) count) == NULL;
}

static void
add_days(Writer *writer, int rarity)
{
	Meaning *meaning = &writer->out->meaning;
	bool spring = writer->dialect == CRON_SPRING;
	bool restricted = random_int(1, 10) <= rarity;
	bool both = restricted && (spring || writer->dialect == CRON_UNIX) && random_one_in(3);
	bool by_date = random_one_in(2);
	Field weekdays = {CRON_WEEKDAY, spring, 6 + spring, meaning->weekday};
	char day;
	char weekday;

	day = add_field(writer, (Field){CRON_DAY, 1, 31, meaning->day}, both || (restricted && by_date),
					!both);
	add_field(writer, (Field){CRON_MONTH, 1, 12, meaning->month}, random_int(1, 20) <= rarity,
			  false);
	weekday = add_field(writer, weekdays, both || (restricted && !by_date), !both);
	meaning->either_day =
		writer->dialect == CRON_UNIX && strchr("*?", day) == NULL && strchr("*?", weekday) == NULL;

	/* A field with all its values is unrestricted, so a C or a P in it has no say. */
	if (all_true(meaning->day + 1, 31))
	{
		memset(meaning->rolled_day, 0, sizeof(meaning->rolled_day));
		memset(meaning->rolled_back_day, 0, sizeof(meaning->rolled_back_day));
	}
	if (all_true(meaning->weekday, 7))
		memset(meaning->rolled_weekday, 0, sizeof(meaning->rolled_weekday));
}

/* Rarity, from 1 to 10, is how often the days are restricted. */
static void
generate(Generated *generated, int rarity)
{
	Writer writer = {generated, (CronDialect) random_int(CRON_QUARTZ, CRON_AWS)};
	Meaning *meaning = &generated->meaning;

	memset(generated, 0, sizeof(*generated));
	add(&writer, "%s:", cron_dialect_name(writer.dialect));
	if (writer.dialect == CRON_QUARTZ || writer.dialect == CRON_SPRING)
		add_field(&writer, (Field){CRON_SECOND, 0, 59, meaning->second}, !random_one_in(8), false);
	else
		meaning->second[0] = true;
	add_field(&writer, (Field){CRON_MINUTE, 0, 59, meaning->minute}, !random_one_in(6), false);
	add_field(&writer, (Field){CRON_HOUR, 0, 23, meaning->hour}, !random_one_in(4), false);
	add_days(&writer, rarity);

	meaning->any_year = writer.dialect == CRON_SPRING || random_int(1, 40) > rarity;
	if (!meaning->any_year)
		add_field(&writer, (Field){CRON_YEAR, CRON_FIRST_YEAR, CRON_LAST_YEAR, meaning->year}, true,
				  false);
	else if (writer.dialect == CRON_AWS)
		add(&writer, " *");
	generated->expr = must_parse(generated->text);
}

void
generate_expression(Generated *generated)
{
	generate(generated, 9);
}

void
generate_frequent_expression(Generated *generated)
{
	generate(generated, 2);
}

CronExpr
must_parse(const char *text)
{
	CronParsed parsed;
	CronError error;

	if (!cron_parse(text, strlen(text), &parsed, &error))
	{
		printf("Bail out! \"%s\" was refused: %s\n", text, error.message);
		exit(EXIT_FAILURE);
	}
	return parsed.expr;
}
