/*
 * preview.h
 *		A month as a text grid, with the days that fire marked.
 */
#ifndef QCRON_CRON_WRITE_PREVIEW_H
#define QCRON_CRON_WRITE_PREVIEW_H

#include "cron/write/phrase.h"

/* Holds the largest grid. */
#define CRON_PREVIEW_SIZE 256

/* The schedule needs a zone.  The year is from CRON_MIN_YEAR to CRON_MAX_YEAR. */
extern void cron_preview_month(const CronSchedule *schedule, int32_t year, int month,
							   CronPhrase *phrase);

#endif
