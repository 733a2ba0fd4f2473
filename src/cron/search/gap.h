/*
 * gap.h
 *		The shortest wall-clock interval between two fires.
 */
#ifndef QCRON_CRON_SEARCH_GAP_H
#define QCRON_CRON_SEARCH_GAP_H

#include "cron/cron.h"

/* In seconds; false if the expression has fewer than two fires. */
extern bool cron_shortest_gap(const CronExpr *expr, int64_t *seconds);

#endif
