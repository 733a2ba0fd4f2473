/*
 * parse.h
 *		Reading cron text, in any dialect, into a CronExpr.
 */
#ifndef QCRON_CRON_READ_PARSE_H
#define QCRON_CRON_READ_PARSE_H

#include "cron/cron.h"

#define CRON_MAX_TEXT 4096

typedef enum CronField
{
	CRON_SECOND,
	CRON_MINUTE,
	CRON_HOUR,
	CRON_DAY,
	CRON_MONTH,
	CRON_WEEKDAY,
	CRON_YEAR
} CronField;

#define CRON_FIELD_COUNT (CRON_YEAR + 1)

typedef enum CronErrorCode
{
	CRON_ERROR_SYNTAX,
	CRON_ERROR_RANGE,
	CRON_ERROR_TOO_LONG,
	CRON_ERROR_BINARY
} CronErrorCode;

/* Why text was refused, in ASCII and in PostgreSQL's message style. */
typedef struct CronError
{
	CronErrorCode code;
	char message[256];
	char hint[384]; /* empty if there is none */
} CronError;

/* A stretch of CronParsed.text. */
typedef struct CronSlice
{
	uint16_t start;
	uint16_t length;
} CronSlice;

typedef struct CronParsed
{
	CronExpr expr;

	/* As it was read.  Where two readings agree, quartz or unix. */
	CronDialect dialect;
	bool named; /* by a prefix, by cron(...) or by the caller */
	bool macro; /* @daily and the like, which have no fields */

	CronSlice body;						/* the text without its dialect's name */
	CronSlice fields[CRON_FIELD_COUNT]; /* of length 0 if left out */

	/* The text without paste debris: ASCII, and it reads back as expr. */
	int length;
	char text[CRON_MAX_TEXT + 1];
} CronParsed;

/* Reads UTF-8 text, which decides its own dialect.  On false, see *error, if given. */
extern bool cron_parse(const char *input, size_t length, CronParsed *parsed, CronError *error);

/*
 * Reads text in a given dialect; it is an error if it names another.  The
 * dialect's name is put before parsed->text if that would not otherwise read
 * back the same.
 */
extern bool cron_parse_as(const char *input, size_t length, CronDialect dialect, CronParsed *parsed,
						  CronError *error);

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
	CRON_TERM_ROLLED_BACK,		/* nP */
	CRON_TERM_SATURDAY,			/* L as a weekday */
	CRON_TERM_LAST_WEEKDAY,		/* dL */
	CRON_TERM_NTH_WEEKDAY,		/* d#n */
	CRON_TERM_ROLLED			/* nC, dC */
} CronTermKind;

/* One item of a field's list, as it was typed. */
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

/* "quartz", "unix", "spring" or "aws"; the lookup ignores case. */
extern const char *cron_dialect_name(CronDialect dialect);
extern bool cron_dialect_lookup(const char *name, size_t length, CronDialect *dialect);

/* "second", "minute", "hour", "day of month", "month", "day of week" or "year". */
extern const char *cron_field_name(CronField field);

/* Fill in an error, unless it is NULL.  All return false, for a caller to pass on. */
extern bool cron_fail(CronError *error, CronErrorCode code, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
extern bool cron_hint(CronError *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
extern bool cron_refuse_length(CronError *error);

#endif
