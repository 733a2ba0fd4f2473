/*
 * window.h
 *		Whether an expression matches in a stretch of wall-clock time.
 */
#ifndef QCRON_CRON_SEARCH_WINDOW_H
#define QCRON_CRON_SEARCH_WINDOW_H

#include "cron/cron.h"

/* The seconds from first to last.  Unless empty, within CRON_TIME_MIN to CRON_TIME_MAX. */
typedef struct CronWindow
{
	CronTime first;
	CronTime last;
} CronWindow;

/* Consecutive places on a dial, such as the hours of a day.  It may wrap around. */
typedef struct CronArc
{
	int first;
	int length;
} CronArc;

static inline bool
cron_window_is_empty(CronWindow window)
{
	return window.first > window.last;
}

/* The places that a window touches on a dial of cycle places, each of unit seconds. */
static inline CronArc
cron_window_arc(CronWindow window, int unit, int cycle)
{
	/* CRON_TIME_MIN is a midnight, where every dial starts. */
	uint64_t first = (uint64_t) (window.first - CRON_TIME_MIN) / (uint64_t) unit;
	uint64_t last = (uint64_t) (window.last - CRON_TIME_MIN) / (uint64_t) unit;

	if (last - first + 1 >= (uint64_t) cycle)
		return (CronArc){0, cycle};
	return (CronArc){(int) (first % (uint64_t) cycle), (int) (last - first + 1)};
}

/* The same as a set, for a cycle of at most 63 places. */
static inline uint64_t
cron_window_set(CronWindow window, int unit, int cycle)
{
	CronArc arc = cron_window_arc(window, unit, cycle);
	uint64_t run = (UINT64_C(1) << arc.length) - 1;

	return (run << arc.first | run >> (cycle - arc.first)) & ((UINT64_C(1) << cycle) - 1);
}

extern bool cron_matches_in(const CronExpr *expr, CronWindow window);

#endif
