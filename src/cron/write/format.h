/*
 * format.h
 *		An expression as text for another engine.
 */
#ifndef QCRON_CRON_WRITE_FORMAT_H
#define QCRON_CRON_WRITE_FORMAT_H

#include "cron/read/parse.h"
#include "cron/write/phrase.h"

/* Holds the longest text. */
#define CRON_FORMAT_SIZE 3072

/*
 * Text that the dialect's own engine takes and that reads back equal there.
 * On false, *error names what the dialect cannot say.
 */
extern bool cron_format_expr(const CronExpr *expr, CronDialect dialect, CronPhrase *phrase,
							 CronError *error);

/*
 * Gives an expression that a translator has built a cron text, in whichever
 * dialect suits it, and reads that text.  False if no dialect can say it.
 */
extern bool cron_spell_expr(const CronExpr *expr, CronParsed *parsed, CronError *error);

#endif
