/*
 * systemd_read.c
 *		Reads a calendar event of systemd, and finds cron's way to say it.
 *
 * What systemd refuses is refused here too, though cron could say it: a step
 * after a star, a range that wraps, and a step that would never be taken.
 */
#include "cron/foreign/systemd.h"
#include "cron/read/reader.h"
#include "cron/write/format.h"

#define SYSTEMD_LAST_YEAR 2199
#define EVENT_HINT "The form is \"Mon..Fri 2030-*-01 08:30:00\", and any part may be left out."

typedef struct Reader
{
	const char *cursor; /* in terminated text */
	bool as_typed;		/* the text was not cleaned */
	CronExpr expr;
	CronError *error;
} Reader;

/* "a", "a..b", and either with "/step". */
typedef struct Term
{
	CronField field;
	bool from_end;
	const char *text; /* not terminated */
	int first;
	int last; /* -1 if it is no range */
	int step; /* 0 if none */
} Term;

static bool
take(Reader *reader, const char *word)
{
	if (!cron_starts_with(reader->cursor, word))
		return false;
	reader->cursor += strlen(word);
	return true;
}

static bool
at_end_of_word(const Reader *reader)
{
	return *reader->cursor == ' ' || *reader->cursor == '\0';
}

static bool
refuse_rest(const Reader *reader)
{
	int length = (int) strlen(reader->cursor);

	if (length == 0)
		cron_fail(reader->error, CRON_ERROR_SYNTAX, "systemd event ends too soon");
	else
		cron_fail(reader->error, CRON_ERROR_SYNTAX, "unexpected \"%.*s%s\" in systemd event",
				  CRON_QUOTE(reader->cursor, length));
	return cron_hint(reader->error, EVENT_HINT);
}

static bool
refuse_term(const Reader *reader, const Term *term, CronErrorCode code, const char *problem)
{
	return cron_fail(reader->error, code, "%s \"%.*s%s\": %s", cron_field_name(term->field),
					 CRON_QUOTE(term->text, (int) strcspn(term->text, ",-~: ")), problem);
}

static bool
scan_number(Reader *reader, const Term *term, int *number)
{
	*number = cron_take_number(&reader->cursor);
	if (*number < 0)
		return refuse_rest(reader);
	if (term->field != CRON_SECOND || reader->cursor[0] != '.' || !cron_is_digit(reader->cursor[1]))
		return true;
	reader->cursor++;
	return cron_take_number(&reader->cursor) == 0 ||
		   refuse_term(reader, term, CRON_ERROR_SYNTAX, "cron has no fractions of a second");
}

static bool
scan_value(Reader *reader, const Term *term, int *value)
{
	if (!scan_number(reader, term, value))
		return false;
	if (term->field == CRON_YEAR && *value < 100)
		*value += *value < 70 ? 2000 : 1900;
	return true;
}

static bool
scan_term(Reader *reader, Term *term)
{
	if (!scan_value(reader, term, &term->first))
		return false;
	if (take(reader, "..") && !scan_value(reader, term, &term->last))
		return false;
	if (!take(reader, "/"))
		return true;
	return scan_number(reader, term, &term->step) &&
		   (term->step > 0 ||
			refuse_term(reader, term, CRON_ERROR_RANGE, "step 0 is out of range"));
}

static int
highest_value(const Term *term)
{
	return term->from_end ? CRON_SYSTEMD_MAX_FROM_END : cron_fields[term->field].max;
}

/* Turns any term into a range with a step, from its lowest value to its highest. */
static bool
close_term(const Reader *reader, Term *term)
{
	int end = term->field == CRON_YEAR ? SYSTEMD_LAST_YEAR : highest_value(term);

	if (term->last >= 0 && term->last < term->first)
		return refuse_term(reader, term, CRON_ERROR_RANGE, "systemd has no ranges that wrap");
	if (term->field == CRON_SECOND && term->last == term->first && term->step == 0)
		return refuse_term(reader, term, CRON_ERROR_RANGE, "systemd takes no range of one second");

	if (term->step == 0)
	{
		term->step = 1;
		term->last = term->last < 0 ? term->first : term->last;
	}
	else if (term->last < 0)
	{
		if (term->from_end ? term->step >= term->first : term->first + term->step > end)
			return refuse_term(reader, term, CRON_ERROR_RANGE, "step leaves the field at once");

		/* An open step runs towards the end of the month, so from the end it counts down. */
		if (term->from_end)
		{
			term->last = term->first;
			term->first = (term->first - 1) % term->step + 1;
		}
		else
			term->last = term->first > highest_value(term) ? term->first : highest_value(term);
	}
	term->last -= (term->last - term->first) % term->step;
	return true;
}

static bool
check_range(const Reader *reader, const Term *term)
{
	int min = cron_fields[term->field].min;

	if (term->first >= min && term->last <= highest_value(term))
		return true;
	if (term->field == CRON_YEAR && term->first >= min && term->last <= SYSTEMD_LAST_YEAR)
	{
		refuse_term(reader, term, CRON_ERROR_RANGE,
					"systemd allows years up to 2199, but qcron's end in 2099");
		return cron_hint(reader->error, "Write * for every year.");
	}
	return cron_fail(reader->error, CRON_ERROR_RANGE, "%s \"%s%.*s%s\" is out of range %d-%d",
					 cron_field_name(term->field), term->from_end ? "~" : "",
					 CRON_QUOTE(term->text, (int) (reader->cursor - term->text)), min,
					 highest_value(term));
}

static void
set_values(CronExpr *expr, CronField field, bool from_end, const uint64_t bits[3])
{
	if (field == CRON_SECOND)
		expr->seconds = bits[0];
	else if (field == CRON_MINUTE)
		expr->minutes = bits[0];
	else if (field == CRON_HOUR)
		expr->hours = (uint32_t) bits[0];
	else if (field == CRON_MONTH)
		expr->months = (uint16_t) bits[0];
	else if (field == CRON_DAY)
	{
		expr->days = from_end ? 0 : (uint32_t) bits[0];
		expr->last_days = from_end ? (uint32_t) bits[0] : 0;
	}
	else
	{
		expr->any_year = false;
		memcpy(expr->years, bits, sizeof(expr->years));
	}
}

/* A star, or a list of terms. */
static bool
read_field(Reader *reader, CronField field, bool from_end)
{
	uint64_t bits[3] = {0};

	if (take(reader, "*/"))
	{
		cron_fail(reader->error, CRON_ERROR_SYNTAX, "systemd takes no step after \"*\" in %s",
				  cron_field_name(field));
		return cron_hint(reader->error, "Give the step a start, as in %d/2.",
						 cron_fields[field].min);
	}
	if (take(reader, "*"))
	{
		if (field == CRON_YEAR)
			return true;
		bits[0] = cron_bits_below(cron_field_size(field));
		set_values(&reader->expr, field, false, bits);
		return true;
	}
	do
	{
		Term term = {.field = field, .from_end = from_end, .text = reader->cursor, .last = -1};

		if (!scan_term(reader, &term) || !close_term(reader, &term) || !check_range(reader, &term))
			return false;
		for (int value = term.first; value <= term.last; value += term.step)
		{
			int bit = value - cron_fields[field].min;

			bits[bit / 64] |= UINT64_C(1) << (bit % 64);
		}
	} while (take(reader, ","));
	set_values(&reader->expr, field, from_end, bits);
	return true;
}

/* Steps over a weekday's name and returns its number, from Monday = 1 to Sunday = 7; or 0. */
static int
take_weekday(Reader *reader)
{
	int letters = cron_count_letters(reader->cursor);
	int index = cron_name_lookup(CRON_WEEKDAY, reader->cursor, letters);

	if (index < 0)
		return 0;
	reader->cursor += letters;
	return index == 0 ? 7 : index;
}

static bool
read_weekdays(Reader *reader)
{
	reader->expr.weekdays = 0;
	do
	{
		const char *term = reader->cursor;
		int first = take_weekday(reader);
		int last = first;

		if (first != 0 && (take(reader, "..") || take(reader, "-")))
			last = take_weekday(reader);
		if (last == 0)
			return refuse_rest(reader);
		if (last < first)
		{
			cron_fail(reader->error, CRON_ERROR_RANGE,
					  "day of week \"%.*s%s\": systemd has no ranges that wrap",
					  CRON_QUOTE(term, (int) (reader->cursor - term)));
			return cron_hint(reader->error, "Its week runs from Monday to Sunday.");
		}
		for (int day = first; day <= last; day++)
			reader->expr.weekdays |= 1U << day % 7;
	} while (take(reader, ",") && cron_is_letter(*reader->cursor));

	/* The list may end in a comma, as in "Wed, 17:48", and cleaning removes that space. */
	return at_end_of_word(reader) || (reader->cursor[-1] == ',' && !reader->as_typed) ||
		   refuse_rest(reader);
}

/* "month-day" or "year-month-day" */
static bool
read_date(Reader *reader)
{
	const char *dash = reader->cursor + strcspn(reader->cursor, "-~ ");
	bool has_year = *dash == '-' && strcspn(dash + 1, "-~") < strcspn(dash + 1, " ");
	bool from_end;

	if (has_year &&
		!(read_field(reader, CRON_YEAR, false) && (take(reader, "-") || refuse_rest(reader))))
		return false;
	if (!read_field(reader, CRON_MONTH, false))
		return false;
	from_end = take(reader, "~");
	if (!from_end && !take(reader, "-"))
		return refuse_rest(reader);
	return read_field(reader, CRON_DAY, from_end) &&
		   (at_end_of_word(reader) || refuse_rest(reader));
}

/* "hour:minute" or "hour:minute:second" */
static bool
read_time(Reader *reader)
{
	return read_field(reader, CRON_HOUR, false) && (take(reader, ":") || refuse_rest(reader)) &&
		   read_field(reader, CRON_MINUTE, false) &&
		   (!take(reader, ":") || read_field(reader, CRON_SECOND, false));
}

/* Skips spaces, and tells whether the next word has one of these characters. */
static bool
next_word_has(Reader *reader, const char *characters)
{
	reader->cursor += strspn(reader->cursor, " ");
	return !cron_is_letter(*reader->cursor) &&
		   strcspn(reader->cursor, characters) < strcspn(reader->cursor, " ");
}

/* The event that a word such as "daily" stands for, or NULL. */
static const char *
expand_shorthand(const char *word, size_t length)
{
	static const char *const shorthands[][2] = {
		{"minutely", "*:*"},	   {"hourly", "*:00"},		   {"daily", "00:00"},
		{"weekly", "Mon"},		   {"monthly", "*-01"},		   {"quarterly", "01/3-01"},
		{"semiannually", "1,7-1"}, {"semi-annually", "1,7-1"}, {"biannually", "1,7-1"},
		{"bi-annually", "1,7-1"},  {"yearly", "01-01"},		   {"annually", "01-01"},
		{"anually", "01-01"},
	};

	for (size_t i = 0; i < sizeof(shorthands) / sizeof(shorthands[0]); i++)
	{
		if (cron_is_word(word, length, shorthands[i][0]))
			return shorthands[i][1];
	}
	return NULL;
}

static bool
read_parts(Reader *reader)
{
	if (cron_is_letter(*reader->cursor) && !read_weekdays(reader))
		return false;
	if (next_word_has(reader, "-~") && !read_date(reader))
		return false;
	return !next_word_has(reader, ":") || read_time(reader);
}

/* Whether nothing is left.  A word that is left can only be a zone. */
static bool
check_end(const Reader *reader)
{
	const char *word = reader->cursor + (*reader->cursor == ' ');

	if (*reader->cursor == '\0')
		return true;
	if (!cron_is_letter(*word) || word[-1] != ' ' || strchr(word, ' ') != NULL ||
		cron_name_lookup(CRON_WEEKDAY, word, cron_count_letters(word)) >= 0)
		return refuse_rest(reader);
	return cron_refuse_zone(word, (int) strlen(word), reader->error);
}

static bool
read_event(const char *text, bool as_typed, CronExpr *expr, CronError *error)
{
	size_t first_word = strcspn(text, " ");
	const char *expansion = expand_shorthand(text, first_word);
	Reader reader = {.cursor = expansion != NULL ? expansion : text,
					 .as_typed = as_typed,
					 .expr = {.seconds = 1,
							  .minutes = 1,
							  .hours = 1,
							  .days = CRON_ALL_DAYS,
							  .months = CRON_ALL_MONTHS,
							  .weekdays = CRON_ALL_WEEKDAYS,
							  .any_year = true},
					 .error = error};

	if (first_word == 0)
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "text is empty");
		return cron_hint(error, EVENT_HINT);
	}
	if (text[0] == '@' && cron_is_digit(text[1]))
		return cron_refuse_instant(text, (int) first_word, error);
	if (!read_parts(&reader))
		return false;
	if (expansion != NULL)
		reader.cursor = text + first_word;
	*expr = reader.expr;
	return check_end(&reader);
}

/* A weekday within whole weeks of the month is systemd's way to say "#" and "L". */
static void
count_weekdays(CronExpr *expr)
{
	CronExpr counted = *expr;

	for (int n = 0; n < 5; n++)
	{
		uint32_t week = (CRON_SYSTEMD_WEEK << 7 * n) & CRON_ALL_DAYS;

		if ((expr->days & week) == week)
			counted.nth_weekdays[n] = expr->weekdays;
		else if ((expr->days & week) != 0)
			return;
	}
	if (expr->last_days == CRON_SYSTEMD_WEEK)
		counted.last_weekdays = expr->weekdays;
	else if (expr->last_days != 0)
		return;
	counted.days = CRON_ALL_DAYS;
	counted.last_days = counted.weekdays = 0;
	*expr = counted;
}

/*
 * No dialect of cron has both a year and "both day fields".  But within a single
 * month of a single year, the weekdays only select some of the days.
 */
static bool
fold_weekdays(CronExpr *expr, CronError *error)
{
	CronValues years;

	cron_values_of_years(&years, expr);
	if (years.count != 1 || cron_bit_count(expr->months) != 1)
		return false;
	expr->days = cron_month_days(expr, NULL, years.value[0], cron_first_bit(expr->months) + 1);
	expr->last_days = 0;
	expr->weekdays = CRON_ALL_WEEKDAYS;
	return expr->days != 0 ||
		   cron_fail(error, CRON_ERROR_SYNTAX,
					 "the weekday does not fall on that day of month in that year");
}

bool
cron_systemd_parse(const char *input, size_t length, CronParsed *parsed, CronError *error)
{
	Reader setting = {.cursor = parsed->text};
	CronExpr expr = {0};

	if (!cron_clean(input, length, parsed, error))
		return false;
	if (take(&setting, "oncalendar=") || take(&setting, "oncalendar ="))
		(void) take(&setting, " ");
	if (!read_event(setting.cursor, false, &expr, error))
		return false;
	if (cron_day_is_restricted(&expr) && cron_weekday_is_restricted(&expr))
		count_weekdays(&expr);
	return cron_spell_expr(&expr, parsed, error) ||
		   (fold_weekdays(&expr, error) && cron_spell_expr(&expr, parsed, error));
}

bool
cron_systemd_check(const char *input, size_t length, CronError *error)
{
	CronParsed parsed;

	if (!cron_systemd_parse(input, length, &parsed, error))
		return false;
	memcpy(parsed.text, input, length);
	cron_end_text(&parsed, length);
	return read_event(parsed.text, true, &parsed.expr, NULL) ||
		   cron_fail(
			   error, CRON_ERROR_SYNTAX,
			   "systemd takes the event alone, in plain ASCII, with spaces only between its parts");
}
