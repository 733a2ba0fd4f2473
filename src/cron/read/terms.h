/*
 * terms.h
 *		The terms of a field, which are the items of its list.
 */
#ifndef QCRON_CRON_READ_TERMS_H
#define QCRON_CRON_READ_TERMS_H

#include "cron/read/parsed.h"

typedef enum CronTermKind
{
	CRON_TERM_ALL,				/* "*", with or without a step, and "/n" */
	CRON_TERM_VALUE,			/* a, a/n */
	CRON_TERM_RANGE,			/* a-b, a-b/n */
	CRON_TERM_UNSPECIFIED,		/* ? */
	CRON_TERM_LAST_DAY,			/* L, $, L-n: first is n */
	CRON_TERM_NEAREST_DAY,		/* nW */
	CRON_TERM_NEAREST_LAST_DAY, /* LW, L-nW: first is n */
	CRON_TERM_WORKDAY,			/* nB */
	CRON_TERM_LAST_WORKDAY,		/* LB, L-nB: first is n */
	CRON_TERM_ROLLED,			/* nC, dC */
	CRON_TERM_ROLLED_BACK,		/* nP */
	CRON_TERM_SATURDAY,			/* L as a weekday */
	CRON_TERM_LAST_WEEKDAY,		/* dL */
	CRON_TERM_NTH_WEEKDAY		/* d#n */
} CronTermKind;

/* A term as it was typed. */
typedef struct CronTerm
{
	CronField field;
	CronTermKind kind;
	const char *text; /* not terminated */
	int length;

	/* In the dialect's numbering, also for names: SUN is 1, 0, or Spring's 7. */
	int first;
	int last;			   /* of a range; else the same as first */
	int first_name_length; /* 0 if typed as a number, 3 for JAN, 7 for January */
	int last_name_length;
	int step; /* 0 if none */
	int nth;
} CronTerm;

typedef void (*CronTermVisitor)(const CronTerm *term, void *context);

/* Calls the visitor for each term of parsed text, from left to right. */
extern void cron_visit_terms(const CronParsed *parsed, CronTermVisitor visitor, void *context);

/*
 * These fill in the sets of split text's fields, which start out empty.  The
 * weekday alone has another meaning in another dialect.  So if the text has a
 * rival reading, the first leaves it out, and the second reads it in either.
 */
extern bool cron_read_fields(const CronParsed *parsed, CronExpr *expr, CronError *error);
extern bool cron_read_weekdays(const CronParsed *parsed, CronDialect dialect, CronExpr *expr,
							   CronError *error);

static inline bool
cron_same_weekdays(const CronExpr *a, const CronExpr *b)
{
	return a->weekdays == b->weekdays && a->last_weekdays == b->last_weekdays &&
		   a->rolled_weekdays == b->rolled_weekdays &&
		   memcmp(a->nth_weekdays, b->nth_weekdays, sizeof(a->nth_weekdays)) == 0;
}

/*
 * Whether six fields that were taken to start at the second end in a star, and
 * are also valid as Unix cron's five with a year.
 */
extern bool cron_could_end_with_year(const CronParsed *parsed);

#endif
