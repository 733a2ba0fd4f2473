/*
 * explain.h
 *		The words for text that was refused: what is wrong, and the likely fix.
 */
#ifndef QCRON_CRON_READ_EXPLAIN_H
#define QCRON_CRON_READ_EXPLAIN_H

#include "cron/read/parsed.h"

typedef enum CronFaultKind
{
	CRON_FAULT_UNEXPECTED, /* no term goes on as this one does */
	CRON_FAULT_NUMBER,	   /* a value that the field lacks */
	CRON_FAULT_STEP,	   /* after "/" */
	CRON_FAULT_OFFSET,	   /* after "L-" */
	CRON_FAULT_NTH,		   /* after "#" */
	CRON_FAULT_BACKWARDS   /* a range of years */
} CronFaultKind;

/* Where and why the scanning of a field stopped. */
typedef struct CronFault
{
	CronFaultKind kind;
	CronField field;
	const CronDialectRules *rules;
	const char *term; /* its start, in CronParsed.text */
	const char *at;	  /* what is unexpected, or where the bad or missing number starts */
} CronFault;

/* Fills in the error, and returns false. */
extern bool cron_explain_term(const CronParsed *parsed, const CronFault *fault, CronError *error)
	__attribute__((cold));

/* Rewords the error if the text as a whole is a known kind of mistake. */
extern void cron_explain_text(const CronParsed *parsed, CronError *error) __attribute__((cold));

/* The same for a schedule in another notation.  Returns whether the text is one. */
extern bool cron_explain_notation(const char *body, int length, CronError *error)
	__attribute__((cold));

#endif
