/*
 * field_text.c
 *		A field's values as a list of numbers, ranges and steps.
 *
 * A field is spelled in a few ways that a person might use, and the shortest is
 * kept.
 */
#include "cron/write/field_text.h"

/* Among other terms, fewer values than this do not look like a step. */
#define MIN_STEPPED_VALUES 4

static int
period(const CronFieldStyle *style)
{
	return style->last - style->first + 1;
}

/* Values that cron_values_join_ends has moved lie beyond the field's last. */
static int
in_field(const CronFieldStyle *style, int value)
{
	return value > style->last ? value - period(style) : value;
}

void
cron_write_weekday_name(CronPhrase *phrase, int weekday)
{
	static const char *const names[] = {"SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"};

	cron_say(phrase, "%s", names[weekday % 7]);
}

void
cron_write_comma(CronPhrase *field)
{
	if (field->length > 0)
		cron_say(field, ",");
}

static void
write_step(CronPhrase *field, const CronFieldStyle *style, int from, int to, int step)
{
	bool reaches_end = to + step > style->last;

	cron_write_comma(field);
	if (reaches_end && from == style->first && style->star)
		cron_say(field, "*/%d", step);
	else if (reaches_end && style->open_steps)
		cron_say(field, "%0*d/%d", style->digits, from, step);
	else
		cron_say(field, "%0*d%s%0*d/%d", style->digits, from, style->dash, style->digits, to, step);
}

void
cron_write_runs(CronPhrase *field, const CronFieldStyle *style, CronValues values)
{
	if (style->wraps)
	{
		CronValues joined = values;

		cron_values_join_ends(&joined, style->first, period(style));

		/* "23,0" would be no shorter than "0,23". */
		if (joined.count > 2 && cron_values_last(&joined) - joined.value[joined.count - 3] == 2)
			values = joined;
	}
	for (int i = 0; i < values.count; i++)
	{
		int end = cron_values_run_end(&values, i);

		cron_write_comma(field);
		cron_say(field, "%0*d", style->digits, in_field(style, values.value[i]));
		if (end - i >= 2)
		{
			cron_say(field, "%s%0*d", style->dash, style->digits,
					 in_field(style, values.value[end]));
			i = end;
		}
	}
}

/* How many of the values follow one another at a step, from the one at an index. */
static int
count_stepped(const CronValues *values, int start, int step)
{
	int count = 0;

	for (int i = start; i < values->count; i++)
		count += values->value[i] == values->value[start] + count * step;
	return count;
}

static void
remove_stepped(CronValues *values, int from, int to, int step)
{
	int kept = 0;

	for (int i = 0; i < values->count; i++)
	{
		int value = values->value[i];

		if (value < from || value > to || (value - from) % step != 0)
			values->value[kept++] = value;
	}
	values->count = kept;
}

/* Write the step that covers most values and remove them; false if none is worth it. */
static bool
write_best_step(CronPhrase *field, const CronFieldStyle *style, CronValues *values)
{
	int best = MIN_STEPPED_VALUES - 1;
	int from = 0;
	int step = 0;

	for (int i = 0; i < values->count; i++)
	{
		for (int j = i + 1; j + best - 1 < values->count; j++)
		{
			int distance = values->value[j] - values->value[i];
			int count = distance > 1 ? count_stepped(values, i, distance) : 0;

			if (count > best)
			{
				best = count;
				from = values->value[i];
				step = distance;
			}
		}
	}
	if (step == 0)
		return false;
	write_step(field, style, from, from + (best - 1) * step, step);
	remove_stepped(values, from, from + (best - 1) * step, step);
	return true;
}

/* Whether the values are one step, as a person would see it: 0,30 is, and 0,45 is not. */
static bool
is_one_step(const CronFieldStyle *style, const CronValues *values)
{
	if (cron_values_step(values) < 2)
		return false;
	return values->count > 2 || (style->first == 0 && values->value[0] == 0 &&
								 cron_values_repeat_evenly(values, period(style)));
}

void
cron_write_values(CronPhrase *field, const CronFieldStyle *style, const CronValues *values)
{
	char plain_text[CRON_FIELD_TEXT_SIZE];
	char stepped_text[CRON_FIELD_TEXT_SIZE];
	CronPhrase plain = cron_phrase_in(plain_text, sizeof(plain_text));
	CronPhrase stepped = cron_phrase_in(stepped_text, sizeof(stepped_text));
	bool one_step = is_one_step(style, values);

	if (values->count == 0)
		return;
	cron_write_runs(&plain, style, *values);
	if (one_step)
		write_step(&stepped, style, values->value[0], cron_values_last(values),
				   cron_values_step(values));
	else
	{
		CronValues rest = *values;

		while (write_best_step(&stepped, style, &rest))
			;
		cron_write_runs(&stepped, style, rest);
	}

	/* A single step shows the rhythm, so it wins a tie. */
	cron_write_comma(field);
	cron_say(field, "%s", stepped.length < plain.length + one_step ? stepped.text : plain.text);
}

void
cron_write_named_runs(CronPhrase *field, const CronValues *values, CronSayValue say_value,
					  const char *dash)
{
	for (int i = 0; i < values->count; i++)
	{
		int end = cron_values_run_end(values, i);

		cron_write_comma(field);
		say_value(field, values->value[i]);
		if (end - i >= 2)
		{
			cron_say(field, "%s", dash);
			say_value(field, values->value[end]);
			i = end;
		}
	}
}

void
cron_write_leading_star(CronPhrase *field, const CronFieldStyle *style, CronValues *values)
{
	int step = 2;

	while (count_stepped(values, 0, step) <= (period(style) - 1) / step)
		step++;
	cron_say(field, "*/%d", step);
	remove_stepped(values, style->first, style->last, step);
}
