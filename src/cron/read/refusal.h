/*
 * refusal.h
 *		The record of why text was refused, which callers turn into an error.
 */
#ifndef QCRON_CRON_READ_REFUSAL_H
#define QCRON_CRON_READ_REFUSAL_H

#include <stdbool.h>

/* Longer text is refused unread. */
#define CRON_MAX_TEXT 4096

/* A message quotes at most this much of what was typed. */
#define CRON_QUOTE_LIMIT 40

/* The arguments for "%.*s%s" that quote text, shortened if it is long. */
#define CRON_QUOTE(text, length)                                                                   \
	((length) > CRON_QUOTE_LIMIT ? CRON_QUOTE_LIMIT : (int) (length)), (text),                     \
		((length) > CRON_QUOTE_LIMIT ? "..." : "")

typedef enum CronErrorCode
{
	CRON_ERROR_SYNTAX,
	CRON_ERROR_RANGE,
	CRON_ERROR_TOO_LONG,
	CRON_ERROR_BINARY
} CronErrorCode;

/* Both texts are in ASCII and in PostgreSQL's message style. */
typedef struct CronError
{
	CronErrorCode code;
	char message[256];
	char hint[384]; /* empty if there is none */
} CronError;

/*
 * These fill in an error, unless it is NULL, and return false for a caller to
 * pass on.  cron_fail clears the hint, so it comes first.
 */
extern bool cron_fail(CronError *error, CronErrorCode code, const char *format, ...)
	__attribute__((cold, format(printf, 3, 4)));
extern bool cron_hint(CronError *error, const char *format, ...)
	__attribute__((cold, format(printf, 2, 3)));

/* Refusals that cron text and the translators share. */
extern bool cron_refuse_length(CronError *error);
extern bool cron_refuse_zone(const char *text, int length, CronError *error);
extern bool cron_refuse_instant(const char *text, int length, CronError *error);

#endif
