/*
 * estimate.h
 *		The share of many schedules that match in a window, from a small sample.
 */
#ifndef QCRON_CRON_SEARCH_ESTIMATE_H
#define QCRON_CRON_SEARCH_ESTIMATE_H

#include "cron/search/window.h"

/* The chance of a match if a window that is not empty were moved about in its month. */
extern double cron_match_chance(const CronExpr *expr, CronWindow window);

/* The share, from 0 to 1, for a window that is not empty and a sample of at least one. */
extern double cron_estimate_share(const CronExpr *sample, int size, CronWindow window);

#endif
