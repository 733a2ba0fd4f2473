/*
 * term_errors.c
 *		Says what is wrong with a term, and what was probably meant.
 */
#include <stdio.h>

#include "cron/read/reader.h"

/* The length of the term that is being read. */
static int
term_length(const CronScanner *scanner)
{
	const char *end = scanner->term.text;

	while (end < scanner->end && *end != ',')
		end++;
	return (int) (end - scanner->term.text);
}

bool
cron_refuse_term(const CronScanner *scanner, CronErrorCode code, const char *problem,
				 const char *hint)
{
	int length = term_length(scanner);

	cron_fail(scanner->reader->error, code, "%s \"%.*s%s\": %s",
			  cron_field_name(scanner->term.field), CRON_QUOTE(scanner->term.text, length),
			  problem);
	return hint != NULL && cron_hint(scanner->reader->error, "%s", hint);
}

static const char *
range_hint(const CronScanner *scanner, int value)
{
	switch (scanner->term.field)
	{
		case CRON_HOUR:
			return value == 24 ? "Midnight is hour 0." : NULL;
		case CRON_DAY:
			return value == 0 ? "Days count from 1. Write * or ? for every day."
							  : "Write L for the last day of the month.";
		case CRON_MONTH:
			return "Months count from 1, which is JAN.";
		case CRON_WEEKDAY:
			return scanner->min == 1
					   ? "Quartz and AWS number weekdays from 1: for Sunday write SUN or 1."
					   : "Weekdays 0 and 7 are Sunday. The names SUN to SAT also work.";
		case CRON_YEAR:
			return "Write the year in four digits, or * for every year.";
		default:
			return value == 60 ? "For every 60th, write 0." : NULL;
	}
}

bool
cron_refuse_number(const CronScanner *scanner, const char *start, int value)
{
	CronError *error = scanner->reader->error;
	const char *name = cron_field_name(scanner->term.field);
	const char *hint = range_hint(scanner, value);
	int digits = (int) (scanner->cursor - start);
	int length = term_length(scanner);

	if (digits == length)
		cron_fail(error, CRON_ERROR_RANGE, "%s %.*s%s is out of range %d-%d", name,
				  CRON_QUOTE(start, digits), scanner->min, scanner->max);
	else
		cron_fail(error, CRON_ERROR_RANGE, "%s %.*s%s in \"%.*s%s\" is out of range %d-%d", name,
				  CRON_QUOTE(start, digits), CRON_QUOTE(scanner->term.text, length), scanner->min,
				  scanner->max);
	return hint != NULL && cron_hint(error, "%s", hint);
}

/* What is wrong with a special character that turned up where no term takes it. */
static const char *
misplaced(CronField field, char special)
{
	switch (cron_lower(special))
	{
		case '?':
			return field == CRON_DAY || field == CRON_WEEKDAY
					   ? "? must be alone in its field"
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
			return field == CRON_DAY || field == CRON_WEEKDAY
					   ? "C needs a single day before it, as in 5C"
					   : "C belongs to day of month or day of week";
		default:
			return NULL;
	}
}

bool
cron_refuse_unexpected(const CronScanner *scanner)
{
	const char *at = scanner->cursor;
	const CronTerm *term = &scanner->term;
	int letters = cron_count_letters(at);
	int length = term_length(scanner);
	int before = (int) (at - term->text);
	const char *problem = letters <= 1 ? misplaced(term->field, *at) : NULL;
	char unexpected[CRON_QUOTE_LIMIT + 32];

	if (length == 0)
		return cron_fail(scanner->reader->error, CRON_ERROR_SYNTAX, "%s has an empty list item",
						 cron_field_name(term->field));
	if (before == length)
		return cron_refuse_term(scanner, CRON_ERROR_SYNTAX, "range has no end", NULL);
	if (problem != NULL)
		return cron_refuse_term(scanner, CRON_ERROR_SYNTAX, problem, NULL);
	if (before == 0 && letters == 1 && cron_lower(*at) == 'h')
		return cron_refuse_term(scanner, CRON_ERROR_SYNTAX, "Jenkins's H is not supported",
								"Write a fixed value, and spread jobs out with the jitter option.");
	if (letters > 1 && (before == 0 || at[-1] == '-'))
	{
		if (term->field == CRON_MONTH)
			return cron_refuse_term(scanner, CRON_ERROR_SYNTAX, "unknown month",
									"Months are JAN to DEC, their full English names, or 1-12.");
		if (term->field == CRON_WEEKDAY)
			return cron_refuse_term(scanner, CRON_ERROR_SYNTAX, "unknown weekday",
									"Weekdays are SUN to SAT, or their full English names.");
	}

	(void) snprintf(unexpected, sizeof(unexpected), "unexpected \"%.*s%s\"",
					CRON_QUOTE(at, length - before));
	cron_refuse_term(scanner, CRON_ERROR_SYNTAX, unexpected, NULL);
	if (before > 0 && (*at == '.' || *at == ';') && cron_is_digit(at[1]))
		cron_hint(scanner->reader->error, "Separate values with a comma: %.*s%s,%.*s%s.",
				  CRON_QUOTE(term->text, before), CRON_QUOTE(at + 1, length - before - 1));
	return false;
}
