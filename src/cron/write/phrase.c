/*
 * phrase.c
 *		Text built up in the caller's buffer, and English for numbers and lists.
 */
#include "cron/write/phrase.h"

#include <stdarg.h>
#include <stdio.h>

#include "cron/read/field.h"

CronPhrase
cron_phrase_in(char *buffer, size_t size)
{
	buffer[0] = '\0';
	return (CronPhrase){.text = buffer, .size = size};
}

void
cron_say(CronPhrase *phrase, const char *format, ...)
{
	size_t room = phrase->size - phrase->length;
	va_list arguments;
	int added;

	va_start(arguments, format);
	added = vsnprintf(phrase->text + phrase->length, room, format, arguments);
	va_end(arguments);
	if (added > 0)
		phrase->length += (size_t) added < room ? (size_t) added : room - 1;
}

void
cron_say_number(CronPhrase *phrase, int number)
{
	cron_say(phrase, "%d", number);
}

void
cron_say_ordinal(CronPhrase *phrase, int number)
{
	static const char *const endings[] = {"th", "st", "nd", "rd"};
	bool regular = number % 10 > 3 || number % 100 / 10 == 1;

	cron_say(phrase, "%d%s", number, endings[regular ? 0 : number % 10]);
}

void
cron_say_month(CronPhrase *phrase, int month)
{
	cron_say(phrase, "%s", cron_month_names[(month - 1) % 12]);
}

void
cron_say_weekday(CronPhrase *phrase, int weekday)
{
	cron_say(phrase, "%s", cron_weekday_names[weekday % 7]);
}

void
cron_say_amount(CronPhrase *phrase, int amount, const char *unit)
{
	cron_say(phrase, "%d %s%s", amount, unit, amount == 1 ? "" : "s");
}

void
cron_say_separator(CronPhrase *phrase, int index, int count, const char *conjunction)
{
	if (index == 0)
		return;
	if (index < count - 1)
		cron_say(phrase, ", ");
	else
		cron_say(phrase, " %s ", conjunction);
}

/* The index of the last value of a list's item.  Two in a row are not a range. */
static int
item_end(const CronValues *values, int start)
{
	int end = cron_values_run_end(values, start);

	return end - start >= 2 ? end : start;
}

void
cron_say_list(CronPhrase *phrase, const CronValues *values, CronSayValue say_value,
			  const char *conjunction)
{
	int items = 0;
	int item = 0;

	for (int i = 0; i < values->count; i = item_end(values, i) + 1)
		items++;
	for (int i = 0; i < values->count; i = item_end(values, i) + 1)
	{
		cron_say_separator(phrase, item++, items, conjunction);
		say_value(phrase, values->value[i]);
		if (item_end(values, i) > i)
		{
			cron_say(phrase, " through ");
			say_value(phrase, values->value[item_end(values, i)]);
		}
	}
}

/*
 * Names that come round again.  Only a lone run is given as a range: in "Monday
 * through Wednesday and Friday", it might end on either.
 */
static void
say_names(CronPhrase *phrase, const CronValues *values, CronSayValue say_name,
		  const char *conjunction)
{
	if (cron_values_step(values) == 1)
	{
		cron_say_list(phrase, values, say_name, conjunction);
		return;
	}
	for (int i = 0; i < values->count; i++)
	{
		cron_say_separator(phrase, i, values->count, conjunction);
		say_name(phrase, values->value[i]);
	}
}

void
cron_say_months(CronPhrase *phrase, uint32_t months)
{
	CronValues values;

	cron_values_of(&values, months, 1);
	cron_values_join_ends(&values, 1, 12);
	say_names(phrase, &values, cron_say_month, "and");
}

void
cron_say_weekdays(CronPhrase *phrase, uint32_t weekdays, const char *conjunction)
{
	CronValues values;

	cron_values_of(&values, weekdays, 0);
	cron_values_join_ends(&values, 0, 7);
	say_names(phrase, &values, cron_say_weekday, conjunction);
}
