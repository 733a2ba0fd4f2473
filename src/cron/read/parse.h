/*
 * parse.h
 *		Reading cron text, in any dialect, into a CronExpr.
 *
 * Each step has a file, and calls only those before it:
 *
 *		clean.c		removes what pasting adds
 *		split.c		finds the dialect and the fields
 *		terms.c		turns a field into sets; macros.c does so for a macro
 *		parse.c		settles how weekdays are numbered, and joins the day fields
 *
 * When text is refused, the explain_*.c files find the words.
 */
#ifndef QCRON_CRON_READ_PARSE_H
#define QCRON_CRON_READ_PARSE_H

#include "cron/read/parsed.h"

/* Reads UTF-8 text, which decides its own dialect.  On false, see *error, if given. */
extern bool cron_parse(const char *input, size_t length, CronParsed *parsed, CronError *error);

/*
 * Reads text in a given dialect; it is an error if it names another.  The
 * dialect's name is put before parsed->text if that would not otherwise read
 * back the same.
 */
extern bool cron_parse_as(const char *input, size_t length, CronDialect dialect, CronParsed *parsed,
						  CronError *error);

#endif
