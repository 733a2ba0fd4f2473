/*
 * generate.h
 *		Random valid expressions, in every dialect and with every kind of term.
 *
 * Each comes with its meaning, noted while its text is written, so a test has
 * an answer that owes nothing to the parser.
 */
#ifndef TEST_GENERATE_H
#define TEST_GENERATE_H

#include "cron/read/parse.h"

/* Indexed by the values themselves.  Weekday 0 is Sunday. */
typedef struct Meaning
{
	bool second[60];
	bool minute[60];
	bool hour[24];
	bool month[13];

	bool day[32];
	bool before_last[31];
	bool nearest[32];
	bool nearest_before_last[31];
	bool rolled_day[32];
	bool workday[32];
	bool workday_before_last[31];
	bool rolled_back_day[32];

	bool weekday[7];
	bool last_weekday[7];
	bool nth_weekday[7][6];
	bool rolled_weekday[7];

	bool either_day;
	bool any_year;
	bool year[CRON_LAST_YEAR + 1];
} Meaning;

typedef struct Generated
{
	char text[512];
	Meaning meaning;
	CronExpr expr; /* what the parser makes of the text */
} Generated;

/* Most of these fire on few days. */
extern void generate_expression(Generated *generated);

/* Most of these fire on most days. */
extern void generate_frequent_expression(Generated *generated);

/* Parses text that must be valid; otherwise the test bails out. */
extern CronExpr must_parse(const char *text);

#endif
