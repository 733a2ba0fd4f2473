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
	const char *text; /* not terminated at the term's end */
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
			return value == 0 ? "Days count from 1. Write * or ? for every day."
							  : "Write L for the last day of the month.";
		case CRON_MONTH:
			return "Months count from 1, which is JAN.";
		case CRON_WEEKDAY:
			return term->rules->sunday == 1
					   ? "Quartz and AWS number weekdays from 1: for Sunday write SUN or 1."
					   : "Weekdays 0 and 7 are Sunday. The names SUN to SAT also work.";
		case CRON_YEAR:
			return "Write the year in four digits, or * for every year.";
		default:
			return value == 60 ? "For every 60th, write 0." : NULL;
	}
}

static bool
refuse_number(const BadTerm *term)
{
	const char *name = cron_field_name(term->field);
	const char *end = term->at;
	const char *hint = range_hint(term, cron_take_number(&end));
	int digits = (int) (end - term->at);
	int min = cron_field_min(term->field, term->rules);
	int max = cron_fields[term->field].max;

	if (digits == term->length)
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
	if (before == 0 && letters == 1 && cron_lower(*at) == 'h')
		return refuse(term, CRON_ERROR_SYNTAX, "Jenkins's H is not supported",
					  "Write a fixed value, and spread jobs out with the jitter option.");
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
	if (before > 0 && (*at == '.' || *at == ';') && cron_is_digit(at[1]))
		cron_hint(term->error, "Separate values with a comma: %.*s%s,%.*s%s.",
				  CRON_QUOTE(term->text, before), CRON_QUOTE(at + 1, term->length - before - 1));
	return false;
}

bool
cron_explain_term(const CronParsed *parsed, const CronFault *fault, CronError *error)
{
	CronSlice field = parsed->fields[fault->field];
	const char *field_end = cron_slice_text(parsed, field) + field.length;
	BadTerm term = {fault->field, fault->rules, fault->term, 0, fault->at, error};
	CronErrorCode code = cron_is_digit(*fault->at) ? CRON_ERROR_RANGE : CRON_ERROR_SYNTAX;

	if (error == NULL)
		return false;
	while (term.text + term.length < field_end && term.text[term.length] != ',')
		term.length++;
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
