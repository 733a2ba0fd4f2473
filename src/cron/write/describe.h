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

typedef enum CronTimesWording
{
	CRON_TIMES_NAMED,	  /* "At 09:00" */
	CRON_TIMES_RHYTHM,	  /* "Every 5 minutes" */
	CRON_TIMES_WITH_ASIDE /* "Every 5 minutes, at second 30", which a comma must close */
} CronTimesWording;

/* The first half of that: the times of day. */
extern CronTimesWording cron_describe_times(const CronExpr *expr, CronPhrase *phrase);

#endif
