/*
 * wake.h
 *		The next instant that some calendar could make a fire.
 */
#ifndef QCRON_CRON_SEARCH_WAKE_H
#define QCRON_CRON_SEARCH_WAKE_H

#include "cron/cron.h"

/* The earliest of all that cron_next gives on any calendar; false if it never gives one. */
extern bool cron_next_wake(const CronExpr *expr, CronZone *zone, CronTime after, CronTime *wake);

#endif
