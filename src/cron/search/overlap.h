/*
 * overlap.h
 *		How the matches of two expressions relate, in wall-clock time and with no calendar.
 */
#ifndef QCRON_CRON_SEARCH_OVERLAP_H
#define QCRON_CRON_SEARCH_OVERLAP_H

#include "cron/cron.h"

/* Whether some second matches both. */
extern bool cron_exprs_overlap(const CronExpr *a, const CronExpr *b);

/* Whether every match of inner is one of outer: true if inner never fires. */
extern bool cron_expr_contains(const CronExpr *outer, const CronExpr *inner);

#endif
