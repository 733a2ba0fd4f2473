/*
 * explain_term.c
 *		Says what is wrong with a term, and what was probably meant.
 */
#include <stdio.h>

#include "cron/read/explain.h"

typedef struct BadTerm
{
	CronField field;
	const CronDialectRules *rules;
	const CronDialectRules *rival; /* another that the text may be meant for */
	const char *text;			   /* not terminated at the term's end */
	int length;
	const char *at; /* the fault */
	CronError *error;
} BadTerm;

static bool
refuse(const BadTerm *term, CronErrorCode code, const char *problem, const char *hint)
{
	cron_fail(term->error, code, "%s \"%.*s%s\": %s", cron_field_name(term->field),
			  CRON_QUOTE(term->text, term->length), problem);
	return hint != NULL && cron_hint(term->error, "%s", hint);
}

static const char *
range_hint(const BadTerm *term, int value)
{
	switch (term->field)
	{
		case CRON_HOUR:
			return value == 24 ? "Midnight is hour 0." : NULL;
		case CRON_DAY:
			if (cron_lower(term->text[term->length - 1]) == 'b')
				return "Working days count from 1B, and LB is the last.";
			return value == 0 ? "Days count from 1. Write * or ? for every day."
							  : "Write L for the last day of the month.";
		case CRON_MONTH:
			return "Months count from 1, which is JAN.";
		case CRON_WEEKDAY:
			return term->rules->sunday == 1
					   ? "Quartz and AWS number weekdays from 1: for Sunday write SUN or 1."
					   : "Weekdays 0 and 7 are Sunday. The names SUN to SAT also work.";
		case CRON_YEAR:
			return value > CRON_LAST_YEAR && value <= 9999
					   ? "Write * for every year, which also takes in those after 2099."
					   : "Write the year in four digits, or * for every year.";
		default:
			return value == 60 ? "For every 60th, write 0." : NULL;
	}
}

static bool
refuse_number(const BadTerm *term)
{
	const char *name = cron_field_name(term->field);
	const char *end = term->at;
	int value = cron_take_number(&end);
	const char *hint = range_hint(term, value);
	const CronDialectRules *engine = term->rules->last_year != 0 ? term->rules : term->rival;
	int digits = (int) (end - term->at);
	int min = cron_field_min(term->field, term->rules);
	int max = cron_fields[term->field].max;

	if (term->field == CRON_YEAR && value > max && value <= engine->last_year)
		cron_fail(term->error, CRON_ERROR_RANGE,
				  "year %d is out of range %d-%d: %s allows years up to %d, but qcron's end in %d",
				  value, min, max, engine->engine, engine->last_year, max);
	else if (digits == term->length)
		cron_fail(term->error, CRON_ERROR_RANGE, "%s %.*s%s is out of range %d-%d", name,
				  CRON_QUOTE(term->at, digits), min, max);
	else
		cron_fail(term->error, CRON_ERROR_RANGE, "%s %.*s%s in \"%.*s%s\" is out of range %d-%d",
				  name, CRON_QUOTE(term->at, digits), CRON_QUOTE(term->text, term->length), min,
				  max);
	return hint != NULL && cron_hint(term->error, "%s", hint);
}

static bool
refuse_step(const BadTerm *term)
{
	const char *cursor = term->at;
	int step = cron_take_number(&cursor);

	if (step < 0)
		return refuse(term, CRON_ERROR_SYNTAX, "/ needs a step after it, as in */5", NULL);
	if (step == 0)
		return refuse(term, CRON_ERROR_RANGE, "step 0 is out of range",
					  "Leave the step out for a single value.");
	return refuse(
		term, CRON_ERROR_RANGE, "step is longer than the field",
		"A step starts again with each turn of its field, so it cannot count that far. For an even period, use an interval job: qcron.schedule_every().");
}

/* What is wrong with a special character that turned up where no term takes it. */
static const char *
misplaced(CronField field, char special)
{
	switch (cron_lower(special))
	{
		case '?':
			return cron_is_day_field(field) ? "? must be alone in its field"
											: "? belongs to day of month or day of week";
		case 'w':
			return field == CRON_DAY ? "W needs a single day before it, as in 15W"
									 : "W belongs to day of month";
		case 'b':
			return field == CRON_DAY ? "B needs a single number or L before it, as in 3B or LB"
									 : "B belongs to day of month";
		case 'p':
			return field == CRON_DAY ? "P needs a single day before it, as in 25P"
									 : "P belongs to day of month";
		case '#':
			return field == CRON_WEEKDAY ? "# needs a single weekday before it, as in FRI#3"
										 : "# belongs to day of week";
		case 'l':
			if (field == CRON_DAY)
				return "L takes no day before it and no range; write L or L-3";
			return field == CRON_WEEKDAY ? "L needs a single weekday before it, as in FRIL"
										 : "L belongs to day of month or day of week";
		case 'c':
			return cron_is_day_field(field) ? "C needs a single day before it, as in 5C"
											: "C belongs to day of month or day of week";
		default:
			return NULL;
	}
}

/* For a character that follows a value, and is another notation's way to go on. */
static bool
hint_at_punctuation(const BadTerm *term)
{
	static const char *const units[CRON_FIELD_COUNT] = {"seconds", "minutes", "hours", "days",
														"months",  "weeks",	  "years"};
	const char *at = term->at;
	const char *after = at + 1;
	int number = cron_take_number(&after);
	int before = (int) (at - term->text);

	if (at[0] == '.' && at[1] == '.')
		return cron_hint(term->error, "Write a range with a hyphen, as in 1-5.");
	if (number < 0)
		return false;
	if (*at == '.' || *at == ';')
		return cron_hint(term->error, "Separate values with a comma: %.*s%s,%.*s%s.",
						 CRON_QUOTE(term->text, before),
						 CRON_QUOTE(at + 1, term->length - before - 1));
	if (*at == ':')
		return cron_hint(term->error, "Minute and hour are fields of their own: 8:30 is \"30 8\".");
	if (*at == '%' && number > 1)
		return cron_hint(
			term->error,
			"For an even period, use an interval job: qcron.schedule_every() with '%d %s'.", number,
			units[term->field]);
	return false;
}

static bool
refuse_unexpected(const BadTerm *term)
{
	const char *at = term->at;
	int letters = cron_count_letters(at);
	int before = (int) (at - term->text);
	const char *problem = letters <= 1 ? misplaced(term->field, *at) : NULL;
	char unexpected[CRON_QUOTE_LIMIT + 32];

	if (term->length == 0)
		return cron_fail(term->error, CRON_ERROR_SYNTAX, "%s has an empty list item",
						 cron_field_name(term->field));
	if (before == term->length)
		return refuse(term, CRON_ERROR_SYNTAX, "range has no end", NULL);
	if (problem != NULL)
		return refuse(term, CRON_ERROR_SYNTAX, problem, NULL);
	if (letters > 1 && (before == 0 || at[-1] == '-'))
	{
		if (term->field == CRON_MONTH)
			return refuse(term, CRON_ERROR_SYNTAX, "unknown month",
						  "Months are JAN to DEC, their full English names, or 1-12.");
		if (term->field == CRON_WEEKDAY)
			return refuse(term, CRON_ERROR_SYNTAX, "unknown weekday",
						  "Weekdays are SUN to SAT, or their full English names.");
	}

	(void) snprintf(unexpected, sizeof(unexpected), "unexpected \"%.*s%s\"",
					CRON_QUOTE(at, term->length - before));
	refuse(term, CRON_ERROR_SYNTAX, unexpected, NULL);
	return before > 0 && hint_at_punctuation(term);
}

/* The weekday that "MON#-1", "MON#L", "MON#last" or "LMON" means the last of; else of length 0. */
static int
find_last_weekday(const BadTerm *term, const char **weekday)
{
	const char *mark = memchr(term->text, '#', (size_t) term->length);
	size_t rest = mark == NULL ? 0 : (size_t) (term->text + term->length - mark);
	int lead = cron_starts_with(term->text, "last") ? 4 : cron_lower(*term->text) == 'l';

	*weekday = term->text;
	if (mark != NULL && (cron_is_word(mark, rest, "#-1") || cron_is_word(mark, rest, "#l") ||
						 cron_is_word(mark, rest, "#last")))
		return (int) (mark - term->text);
	*weekday += lead;
	if (lead > 0 && ((term->length == lead + 1 && cron_is_digit(**weekday)) ||
					 cron_name_lookup(CRON_WEEKDAY, *weekday, term->length - lead) >= 0))
		return term->length - lead;
	return 0;
}

/* Other engines' ways to count from the end of the month.  Returns whether the term is one. */
static bool
explain_last(const BadTerm *term)
{
	const char *cursor = term->text + 1;
	int back = *term->text == '-' ? cron_take_number(&cursor) : 0;
	const char *weekday = NULL;
	int length = term->field == CRON_WEEKDAY ? find_last_weekday(term, &weekday) : 0;
	char upper[sizeof("WEDNESDAY")] = "";

	if (term->field == CRON_DAY && (back == 1 || cron_starts_with(term->text, "last")))
		refuse(term, CRON_ERROR_SYNTAX, "not a day",
			   "Write L for the last day of the month, or LW for its last weekday.");
	else if (term->field == CRON_DAY && back > 1 && back <= 31)
	{
		refuse(term, CRON_ERROR_SYNTAX, "not a day", NULL);
		cron_hint(term->error, "Write L-%d to count back from L, the last day of the month.",
				  back - 1);
	}
	else if (length > 0 && length < (int) sizeof(upper))
	{
		for (int i = 0; i < length; i++)
			upper[i] = cron_is_letter(weekday[i]) ? (char) (weekday[i] & ~0x20) : weekday[i];
		refuse(term, CRON_ERROR_SYNTAX,
			   weekday == term->text ? "# takes 1-5" : "L comes after the weekday", NULL);
		cron_hint(term->error, "Write %sL for the last one of the month.", upper);
	}
	else
		return false;
	return true;
}

/* Terms that only other engines have.  Returns whether this is one. */
static bool
explain_foreign_term(const BadTerm *term)
{
	static const char spread_hint[] =
		"Read the text with cron_spread(text, key), which chooses by a key such as the job's name. Or write a fixed value, and use the jitter option.";

	if (cron_lower(*term->text) == 'h' && cron_count_letters(term->text) == 1)
		refuse(term, CRON_ERROR_SYNTAX, "Jenkins's H needs a key to choose its value", spread_hint);
	else if (memchr(term->text, '~', (size_t) term->length) != NULL)
		refuse(term, CRON_ERROR_SYNTAX, "the random ~ needs a key to choose its value",
			   spread_hint);
	else
		return explain_last(term);
	return true;
}

bool
cron_explain_term(const CronParsed *parsed, const CronFault *fault, CronError *error)
{
	CronSlice field = parsed->fields[fault->field];
	const char *field_end = cron_slice_text(parsed, field) + field.length;
	BadTerm term = {.field = fault->field,
					.rules = fault->rules,
					.rival = &cron_dialects[parsed->rival],
					.text = fault->term,
					.at = fault->at,
					.error = error};
	CronErrorCode code = cron_is_digit(*fault->at) ? CRON_ERROR_RANGE : CRON_ERROR_SYNTAX;

	while (term.text + term.length < field_end && term.text[term.length] != ',')
		term.length++;
	if (explain_foreign_term(&term))
		return false;
	switch (fault->kind)
	{
		case CRON_FAULT_NUMBER:
			return refuse_number(&term);
		case CRON_FAULT_STEP:
			return refuse_step(&term);
		case CRON_FAULT_OFFSET:
			return refuse(&term, code, "L- takes 0-30", NULL);
		case CRON_FAULT_NTH:
			return refuse(&term, code, "# takes 1-5", NULL);
		case CRON_FAULT_BACKWARDS:
			return refuse(&term, CRON_ERROR_RANGE, "range runs backwards",
						  "Put the earlier year first.");
		case CRON_FAULT_UNEXPECTED:
			break;
	}
	return refuse_unexpected(&term);
}
