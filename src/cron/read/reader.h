/*
 * reader.h
 *		The steps of reading, for the parser and the translators.  Others use parse.h.
 */
#ifndef QCRON_CRON_READ_READER_H
#define QCRON_CRON_READ_READER_H

#include "cron/read/parse.h"

#define CRON_FIELDS_HINT                                                                           \
	"The fields are [second] minute hour day month weekday [year], with spaces between."

/* clean.c: fills in parsed->text and parsed->length. */
extern bool cron_clean(const char *input, size_t length, CronParsed *parsed, CronError *error);

/*
 * split.c: fills in the rest of *parsed from its text, but for the expression.
 * With a NULL dialect, the text decides.
 */
extern bool cron_split(CronParsed *parsed, const CronDialect *dialect, CronError *error);

/* macros.c: fills in parsed->expr, which starts out empty, if parsed->macro is set. */
extern bool cron_read_macro(CronParsed *parsed, CronError *error);

/* Whether a word would be a macro with "@" before it. */
extern bool cron_is_macro_name(const char *name, size_t length);

#endif
