/*
 * format.c
 *		An expression as text for another engine.
 *
 * Each field is spelled in a few ways that a person might use, and the shortest
 * is kept.  Weekdays are named wherever names are at home, as their numbers
 * differ between engines.  Which terms an engine lacks is left to strict.c.
 */
#include "cron/write/format.h"

#include <string.h>

#include "cron/read/strict.h"

/* Holds the longest field: a day of month with every one of its terms. */
#define FIELD_SIZE 1280

/* Among other terms, fewer values than this do not look like a step. */
#define MIN_STEPPED_VALUES 4

/* How a field's values may be written. */
typedef struct Style
{
	int first;
	int last;
	bool star;		 /* a step from the first value to the field's end as a star */
	bool open_steps; /* one from another value to the field's end as a/n */
	bool wraps;		 /* ranges may run backwards */
} Style;

static int
period(const Style *style)
{
	return style->last - style->first + 1;
}

/* Values that cron_values_join_ends has moved lie beyond the field's last. */
static int
in_field(const Style *style, int value)
{
	return value > style->last ? value - period(style) : value;
}

static void
write_comma(CronPhrase *field)
{
	if (field->length > 0)
		cron_say(field, ",");
}

static void
write_step(CronPhrase *field, const Style *style, int from, int to, int step)
{
	bool reaches_end = to + step > style->last;

	write_comma(field);
	if (reaches_end && from == style->first && style->star)
		cron_say(field, "*/%d", step);
	else if (reaches_end && style->open_steps)
		cron_say(field, "%d/%d", from, step);
	else
		cron_say(field, "%d-%d/%d", from, to, step);
}

static void
write_runs(CronPhrase *field, const Style *style, CronValues values)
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

		write_comma(field);
		cron_say(field, "%d", in_field(style, values.value[i]));
		if (end - i >= 2)
		{
			cron_say(field, "-%d", in_field(style, values.value[end]));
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
write_best_step(CronPhrase *field, const Style *style, CronValues *values)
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
is_one_step(const Style *style, const CronValues *values)
{
	if (cron_values_step(values) < 2)
		return false;
	return values->count > 2 || (style->first == 0 && values->value[0] == 0 &&
								 cron_values_repeat_evenly(values, period(style)));
}

/* Add the values to a field in their shortest spelling. */
static void
write_values(CronPhrase *field, const Style *style, const CronValues *values)
{
	char plain_text[FIELD_SIZE];
	char stepped_text[FIELD_SIZE];
	CronPhrase plain = cron_phrase_in(plain_text, sizeof(plain_text));
	CronPhrase stepped = cron_phrase_in(stepped_text, sizeof(stepped_text));
	bool one_step = is_one_step(style, values);

	if (values->count == 0)
		return;
	write_runs(&plain, style, *values);
	if (one_step)
		write_step(&stepped, style, values->value[0], cron_values_last(values),
				   cron_values_step(values));
	else
	{
		CronValues rest = *values;

		while (write_best_step(&stepped, style, &rest))
			;
		write_runs(&stepped, style, rest);
	}
	write_comma(field);
	cron_say(field, "%s", stepped.length < plain.length + one_step ? stepped.text : plain.text);
}

static Style
style_in(CronDialect dialect, int first, int last)
{
	return (Style){.first = first,
				   .last = last,
				   .star = true,
				   .open_steps = dialect != CRON_UNIX,
				   .wraps = dialect == CRON_QUARTZ || dialect == CRON_AWS};
}

static void
write_plain_field(CronPhrase *phrase, CronDialect dialect, uint64_t bits, int first, int last)
{
	char text[FIELD_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	Style style = style_in(dialect, first, last);
	CronValues values;

	cron_values_of(&values, bits, first);
	if (values.count == period(&style))
		cron_say(&field, "*");
	else
		write_values(&field, &style, &values);
	cron_say(phrase, "%s ", text);
}

/*
 * Start a field with a star, which tells Vixie cron that both day fields must
 * match, and remove the values that it covers.  They must include the first.
 */
static void
write_leading_star(CronPhrase *field, const Style *style, CronValues *values)
{
	int step = 2;

	while (count_stepped(values, 0, step) <= (period(style) - 1) / step)
		step++;
	cron_say(field, "*/%d", step);
	remove_stepped(values, style->first, style->last, step);
}

/* One term for each member of a set: the number "first" + its bit, then a suffix. */
static void
write_suffixed(CronPhrase *field, uint32_t bits, int first, const char *suffix)
{
	CronValues values;

	cron_values_of(&values, bits, first);
	for (int i = 0; i < values.count; i++)
	{
		write_comma(field);
		cron_say(field, "%d%s", values.value[i], suffix);
	}
}

static void
write_last_days(CronPhrase *field, uint32_t offsets, const char *suffix)
{
	for (int offset = 30; offset >= 0; offset--)
	{
		if (((offsets >> offset) & 1) == 0)
			continue;
		write_comma(field);
		if (offset == 0)
			cron_say(field, "L%s", suffix);
		else
			cron_say(field, "L-%d%s", offset, suffix);
	}
}

static void
write_month_days(CronPhrase *field, const CronExpr *expr, CronDialect dialect, bool needs_star)
{
	Style style = style_in(dialect, 1, 31);
	CronValues days;

	style.star = !expr->either_day;
	cron_values_of(&days, expr->days, 1);
	if (needs_star)
		write_leading_star(field, &style, &days);
	write_values(field, &style, &days);
	write_suffixed(field, expr->nearest_days, 1, "W");
	write_suffixed(field, expr->rolled_days, 1, "C");
	write_suffixed(field, expr->rolled_back_days, 1, "P");
	write_suffixed(field, expr->workdays, 1, "B");
	write_last_days(field, expr->last_workdays, "B");
	write_last_days(field, expr->last_days, "");
	write_last_days(field, expr->nearest_last_days, "W");
}

static const char *
weekday_name(int weekday)
{
	static const char *const names[] = {"SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"};

	return names[weekday % 7];
}

/* In Spring's week, and in Vixie cron's if need be, Sunday comes last. */
static uint32_t
with_sunday_last(uint32_t weekdays)
{
	return (weekdays & ~UINT32_C(1)) | (weekdays & 1) << 7;
}

/* Whether Sunday is at the end of a run of weekdays rather than at the start of one. */
static bool
sunday_goes_last(uint32_t weekdays)
{
	bool after_friday = (weekdays & 0x61) == 0x61;
	bool before_tuesday = (weekdays & 0x07) == 0x07;

	return after_friday && !before_tuesday;
}

static void
write_named_weekdays(CronPhrase *field, uint32_t weekdays, bool wraps)
{
	bool weekend = (weekdays & 0x43) == 0x41;
	CronValues values;

	if (!wraps && (weekend || sunday_goes_last(weekdays)))
		weekdays = with_sunday_last(weekdays);
	cron_values_of(&values, weekdays, 0);
	if (wraps)
		cron_values_join_ends(&values, 0, 7);
	for (int i = 0; i < values.count; i++)
	{
		int end = cron_values_run_end(&values, i);

		write_comma(field);
		cron_say(field, "%s", weekday_name(values.value[i]));
		if (end - i >= 2)
		{
			cron_say(field, "-%s", weekday_name(values.value[end]));
			i = end;
		}
	}
}

static void
write_numbered_weekdays(CronPhrase *field, uint32_t weekdays, bool needs_star)
{
	Style style = {.first = 0, .last = 6};
	CronValues values;

	if (!needs_star && sunday_goes_last(weekdays))
	{
		weekdays = with_sunday_last(weekdays);
		style.last = 7;
	}
	cron_values_of(&values, weekdays, 0);
	if (needs_star)
		write_leading_star(field, &style, &values);
	write_runs(field, &style, values);
}

/* Quartz's and AWS's manuals write 6L.  Spring's 5L would be taken for Quartz's. */
static void
write_marked_weekdays(CronPhrase *field, CronDialect dialect, uint32_t weekdays, const char *mark)
{
	if (dialect != CRON_SPRING)
	{
		write_suffixed(field, weekdays, dialect == CRON_UNIX ? 0 : 1, mark);
		return;
	}
	for (int weekday = 0; weekday < 7; weekday++)
	{
		if ((weekdays >> weekday) & 1)
		{
			write_comma(field);
			cron_say(field, "%s%s", weekday_name(weekday), mark);
		}
	}
}

static void
write_weekdays(CronPhrase *field, const CronExpr *expr, CronDialect dialect, bool needs_star)
{
	static const char *const places[] = {"#1", "#2", "#3", "#4", "#5"};

	if (dialect == CRON_UNIX)
		write_numbered_weekdays(field, expr->weekdays, needs_star);
	else
		write_named_weekdays(field, expr->weekdays, dialect != CRON_SPRING);
	for (int n = 0; n < 5; n++)
		write_marked_weekdays(field, dialect, expr->nth_weekdays[n], places[n]);
	write_marked_weekdays(field, dialect, expr->last_weekdays, "L");
	write_marked_weekdays(field, dialect, expr->rolled_weekdays, "C");
}

static bool
needs_both_days(const CronExpr *expr)
{
	return cron_day_is_restricted(expr) && cron_weekday_is_restricted(expr) && !expr->either_day;
}

/* Day of month, month and day of week.  "starred" matters only if it is a day field. */
static void
write_dates(CronPhrase *phrase, const CronExpr *expr, CronDialect dialect, CronField starred)
{
	char text[FIELD_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	bool asks = dialect == CRON_QUARTZ || dialect == CRON_AWS;

	if (cron_day_is_restricted(expr))
		write_month_days(&field, expr, dialect, starred == CRON_DAY);
	else
		cron_say(&field, asks && cron_weekday_is_restricted(expr) ? "?" : "*");
	cron_say(phrase, "%s ", text);

	write_plain_field(phrase, dialect, expr->months, 1, 12);

	field = cron_phrase_in(text, sizeof(text));
	if (cron_weekday_is_restricted(expr))
		write_weekdays(&field, expr, dialect, starred == CRON_WEEKDAY);
	else
		cron_say(&field, asks ? "?" : "*");
	cron_say(phrase, "%s", text);
}

/* Vixie cron's way to ask for both day fields, with the star where it costs least. */
static void
write_starred_dates(CronPhrase *phrase, const CronExpr *expr)
{
	char texts[2][CRON_FORMAT_SIZE];
	CronPhrase by_day = cron_phrase_in(texts[0], sizeof(texts[0]));
	CronPhrase by_weekday = cron_phrase_in(texts[1], sizeof(texts[1]));

	if (expr->days & 1)
		write_dates(&by_day, expr, CRON_UNIX, CRON_DAY);
	if (expr->weekdays & 1)
		write_dates(&by_weekday, expr, CRON_UNIX, CRON_WEEKDAY);
	if (by_day.length == 0 || (by_weekday.length != 0 && by_weekday.length < by_day.length))
		cron_say(phrase, "%s", by_weekday.text);
	else
		cron_say(phrase, "%s", by_day.text);
}

/* Steps are closed, as other engines' years do not end with ours. */
static void
write_years(CronPhrase *phrase, const CronExpr *expr)
{
	char text[FIELD_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	Style style = {.first = CRON_FIRST_YEAR, .last = CRON_LAST_YEAR};
	CronValues years;

	cron_values_of_years(&years, expr);
	write_values(&field, &style, &years);
	cron_say(phrase, " %s", text);
}

/* What the dialect has no place for, completing a sentence that starts with its name. */
static const char *
missing_feature(const CronExpr *expr, CronDialect dialect)
{
	if (expr->seconds != 1 && (dialect == CRON_UNIX || dialect == CRON_AWS))
		return "has no seconds field";
	if (!expr->any_year && (dialect == CRON_UNIX || dialect == CRON_SPRING))
		return "has no year field";
	if (expr->either_day && dialect != CRON_UNIX)
		return "cannot say that either day of month or day of week is enough";
	if (!needs_both_days(expr) || dialect == CRON_SPRING ||
		(dialect == CRON_UNIX && ((expr->days | expr->weekdays) & 1) != 0))
		return NULL;
	return "cannot say that both day of month and day of week must match";
}

bool
cron_format_expr(const CronExpr *expr, CronDialect dialect, CronPhrase *phrase, CronError *error)
{
	const char *missing = missing_feature(expr, dialect);
	CronParsed parsed;

	if (missing != NULL)
		return cron_fail(error, CRON_ERROR_SYNTAX, "%s %s", cron_dialect_name(dialect), missing);

	if (dialect == CRON_AWS)
		cron_say(phrase, "cron(");
	if (dialect == CRON_QUARTZ || dialect == CRON_SPRING)
		write_plain_field(phrase, dialect, expr->seconds, 0, 59);
	write_plain_field(phrase, dialect, expr->minutes, 0, 59);
	write_plain_field(phrase, dialect, expr->hours, 0, 23);
	if (dialect == CRON_UNIX && needs_both_days(expr))
		write_starred_dates(phrase, expr);
	else
		write_dates(phrase, expr, dialect, CRON_YEAR);
	if (!expr->any_year)
		write_years(phrase, expr);
	if (dialect == CRON_AWS)
		cron_say(phrase, expr->any_year ? " *)" : ")");

	return cron_parse_as(phrase->text, phrase->length, dialect, &parsed, error) &&
		   cron_check_strictly(phrase->text, phrase->length, &parsed, error);
}
