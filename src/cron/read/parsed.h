/*
 * parsed.h
 *		What reading makes of a text: its meaning, and where its parts are.
 */
#ifndef QCRON_CRON_READ_PARSED_H
#define QCRON_CRON_READ_PARSED_H

#include "cron/read/dialect.h"
#include "cron/read/refusal.h"

/* The text is searched this many bytes at a time, so as many zero bytes follow it. */
#define CRON_TEXT_BLOCK 32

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
	CronDialect rival; /* another that the text's shape allows; else the same */
	bool named;		   /* by a prefix, by cron(...) or by the caller */
	bool macro;		   /* @daily and the like, which have no fields */

	CronSlice body;						/* the text without its dialect's name */
	CronSlice fields[CRON_FIELD_COUNT]; /* of length 0 if left out */

	/* The text without paste debris: ASCII, and it reads back as expr. */
	int length;
	char text[CRON_MAX_TEXT + CRON_TEXT_BLOCK];
} CronParsed;

static inline const char *
cron_slice_text(const CronParsed *parsed, CronSlice slice)
{
	return parsed->text + slice.start;
}

/* Ends the text, once so many bytes of it are in place. */
static inline void
cron_end_text(CronParsed *parsed, size_t length)
{
	parsed->length = (int) length;
	memset(parsed->text + length, 0, CRON_TEXT_BLOCK);
}

#endif
