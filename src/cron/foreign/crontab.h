/*
 * crontab.h
 *		Splits a user's crontab into lines, and each line into its parts.
 */
#ifndef QCRON_CRON_FOREIGN_CRONTAB_H
#define QCRON_CRON_FOREIGN_CRONTAB_H

#include <stdbool.h>
#include <stddef.h>

/* The bytes [start, end) of the crontab. */
typedef struct CrontabText
{
	const char *start;
	const char *end;
} CrontabText;

typedef enum CrontabLineKind
{
	CRONTAB_IGNORED, /* blank, or a comment */
	CRONTAB_ZONE,	 /* the variable CRON_TZ */
	CRONTAB_VARIABLE,
	CRONTAB_JOB,
	CRONTAB_STARTUP_JOB,
	CRONTAB_ANACRON,	/* a period, a delay, a name and a command */
	CRONTAB_TOO_SHORT,	/* ends before a command */
	CRONTAB_EXTRA_FIELD /* has a sixth time field where the command belongs */
} CrontabLineKind;

typedef struct CrontabLine
{
	CrontabLineKind kind;
	CrontabText name; /* of a variable */
	CrontabText value;
	CrontabText schedule;

	/* Both still escaped.  Without a percent sign, input.start is NULL. */
	CrontabText command;
	CrontabText input;
} CrontabLine;

/* Takes the first line off *rest; false if there is none. */
extern bool cron_crontab_next_line(CrontabText *rest, CrontabLine *line);

/* Writes a command or its input as cron passes it on.  Returns the length, which never grows. */
extern size_t cron_crontab_unescape(CrontabText text, char *out);

static inline size_t
cron_crontab_length(CrontabText text)
{
	return (size_t) (text.end - text.start);
}

#endif
