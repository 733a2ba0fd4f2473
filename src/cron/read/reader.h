/*
 * reader.h
 *		What the parts of the parser share.  Others use parse.h.
 */
#ifndef QCRON_CRON_READ_READER_H
#define QCRON_CRON_READ_READER_H

#include "cron/read/parse.h"

/* An error quotes at most this much of what was typed. */
#define CRON_QUOTE_LIMIT 40

/* The arguments for "%.*s%s" that quote text, shortened if it is long. */
#define CRON_QUOTE(text, length)                                                                   \
	((length) > CRON_QUOTE_LIMIT ? CRON_QUOTE_LIMIT : (int) (length)), (text),                     \
		((length) > CRON_QUOTE_LIMIT ? "..." : "")

/* How to read the fields of a text. */
typedef struct CronReader
{
	const CronParsed *parsed;
	CronDialect dialect;
	CronError *error; /* NULL to fail without saying why */
	CronTermVisitor visitor;
	void *visitor_context;
} CronReader;

/* A place in a field, and the term that is being read there. */
typedef struct CronScanner
{
	const CronReader *reader;
	const char *cursor;
	const char *end; /* of the field */

	/* The numbers that the field takes.  Where 0 and 7 are Sunday, that is size + 1 of them. */
	int min;
	int max;
	int size;

	CronTerm term;
} CronScanner;

/* clean.c: fills in parsed->text and parsed->length. */
extern bool cron_clean(const char *input, size_t length, CronParsed *parsed, CronError *error);

/* terms.c: add terms to the sets.  All fields but the weekday are the same in every dialect. */
extern bool cron_read_common_fields(const CronReader *reader, CronExpr *expr);
extern bool cron_read_weekdays(const CronReader *reader, CronExpr *expr);

/* terms.c: the month or weekday that a word names, from 0, or -1. */
extern int cron_name_lookup(CronField field, const char *word, int length);

/* term_errors.c: refuse the term, the number from start to the cursor, or what is at the cursor. */
extern bool cron_refuse_term(const CronScanner *scanner, CronErrorCode code, const char *problem,
							 const char *hint) __attribute__((cold));
extern bool cron_refuse_number(const CronScanner *scanner, const char *start, int value)
	__attribute__((cold));
extern bool cron_refuse_unexpected(const CronScanner *scanner) __attribute__((cold));

/* other_notations.c: rewords the error if the text is a known kind of mistake. */
extern void cron_advise(const CronParsed *parsed, CronError *error);

/* The locale has no say in any of these. */
static inline bool
cron_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline char
cron_lower(char c)
{
	return c >= 'A' && c <= 'Z' ? (char) (c - 'A' + 'a') : c;
}

static inline bool
cron_is_letter(char c)
{
	return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline int
cron_count_letters(const char *text)
{
	int count = 0;

	while (cron_is_letter(text[count]))
		count++;
	return count;
}

/* Whether text starts with a lower-case word, in any case. */
static inline bool
cron_starts_with(const char *text, const char *word)
{
	while (*word != '\0' && cron_lower(*text) == *word)
	{
		text++;
		word++;
	}
	return *word == '\0';
}

#endif
