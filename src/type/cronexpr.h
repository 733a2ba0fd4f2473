/*
 * cronexpr.h
 *		The cronexpr type, for C callers.
 */
#ifndef QCRON_TYPE_CRONEXPR_H
#define QCRON_TYPE_CRONEXPR_H

#include "fmgr.h"
#include "nodes/pg_list.h"

#include "cron/read/parse.h"
#include "pg_version.h"

/* The compiled sets of a value, which may be toasted.  Leaks nothing. */
extern void cronexpr_unpack(Datum value, CronExpr *expr);

/* A value's text, palloc'd. */
extern char *cronexpr_to_cstring(Datum value);

/* A new value, palloc'd. */
extern Datum cronexpr_from_parsed(const CronParsed *parsed);

/* The same from text in the database's encoding; bad text is an ERROR. */
extern Datum cronexpr_from_cstring(const char *input);

/*
 * cron_parse, or with a dialect cron_parse_as, for text in the database's
 * encoding.  Bad text raises nothing.
 */
extern bool cronexpr_parse(const char *input, size_t length, const CronDialect *dialect,
						   CronParsed *parsed, CronError *error);

/* cron_parse for a text Datum.  A huge one is refused without being fetched. */
extern bool cronexpr_parse_text(Datum input, CronParsed *parsed, CronError *error);

/*
 * A text Datum's bytes in UTF-8, for a translator to read; they may be palloc'd.
 * NULL if the text is refused unread.
 */
extern const char *cronexpr_fetch_utf8(Datum input, size_t *length, CronError *error);

/* The SQL function cron_spread. */
extern PGDLLEXPORT Datum cronexpr_spread(PG_FUNCTION_ARGS);

/* The message that cronexpr_raise gives, palloc'd. */
extern char *cronexpr_error_message(const CronError *error);

/* Raises the ERROR, or records it and returns if escontext asks for soft errors. */
extern void cronexpr_raise(const CronError *error, struct Node *escontext);

/*
 * The likely misreadings of a value's text, as a list of palloc'd strings: those
 * rows of cron_warnings that hold in any zone and at any time.
 */
extern List *cronexpr_misreadings(Datum value);

/* A name that a user passed, cut short enough for an error to quote. */
extern char *cronexpr_quotable(const text *name);

static inline bool
cronexpr_is_toasted(Datum value)
{
	return VARATT_IS_COMPRESSED(DatumGetPointer(value)) ||
		   VARATT_IS_EXTERNAL(DatumGetPointer(value));
}

/* PG_DETOAST_DATUM_PACKED without its function call, which shows beside a search. */
static inline struct varlena *
cronexpr_detoast(Datum value)
{
	if (unlikely(cronexpr_is_toasted(value)))
		return PG_DETOAST_DATUM_PACKED(value);
	return (struct varlena *) DatumGetPointer(value);
}

static inline void
cronexpr_free_if_copy(struct varlena *plain, Datum value)
{
	if (unlikely(PointerGetDatum(plain) != value))
		pfree(plain);
}

#endif
