/*
 * describe.h
 *		An expression's meaning in plain English.
 */
#ifndef QCRON_CRON_WRITE_DESCRIBE_H
#define QCRON_CRON_WRITE_DESCRIBE_H

#include "cron/write/phrase.h"

/* Holds the longest description. */
#define CRON_DESCRIPTION_SIZE 4096

/* Equal expressions get the same words, and unequal ones different words. */
extern void cron_describe_expr(const CronExpr *expr, CronPhrase *phrase);

/*
 * The first half of that: the times of day.  True if it named them one by one
 * ("At 09:00"), false if it gave a rhythm ("Every 5 minutes").
 */
extern bool cron_describe_times(const CronExpr *expr, CronPhrase *phrase);

#endif
