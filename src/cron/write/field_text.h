/*
 * field_text.h
 *		A field's values as a list of numbers, ranges and steps.
 */
#ifndef QCRON_CRON_WRITE_FIELD_TEXT_H
#define QCRON_CRON_WRITE_FIELD_TEXT_H

#include "cron/write/phrase.h"

/* Holds the longest field: a day of month with every one of its terms. */
#define CRON_FIELD_TEXT_SIZE 1280

/* How a field's values may be written. */
typedef struct CronFieldStyle
{
	int first;
	int last;
	const char *dash; /* between the ends of a range */
	int digits;		  /* leading zeros fill a value to this many */
	bool star;		  /* a step from the first value to the field's end as a star */
	bool open_steps;  /* one from another value to the field's end as a/n */
	bool wraps;		  /* ranges may run backwards */
} CronFieldStyle;

/* SUN for 0 or 7, MON for 1, and so on. */
extern void cron_write_weekday_name(CronPhrase *phrase, int weekday);

/* Each of these adds terms to a phrase that holds one field and nothing else. */

/* The comma before a term, unless that is the first. */
extern void cron_write_comma(CronPhrase *field);

/* The values in their shortest spelling, and with ranges but no steps. */
extern void cron_write_values(CronPhrase *field, const CronFieldStyle *style,
							  const CronValues *values);
extern void cron_write_runs(CronPhrase *field, const CronFieldStyle *style, CronValues values);

/* The values as words, with ranges of three or more. */
extern void cron_write_named_runs(CronPhrase *field, const CronValues *values,
								  CronSayValue say_value, const char *dash);

/*
 * A star with a step, which tells Vixie cron that both day fields must match.
 * The values must include the field's first.  Those that it covers are removed.
 */
extern void cron_write_leading_star(CronPhrase *field, const CronFieldStyle *style,
									CronValues *values);

#endif
