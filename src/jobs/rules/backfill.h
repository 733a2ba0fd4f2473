/*
 * backfill.h
 *		Which fires a backfill runs, and in what order.
 */
#ifndef QCRON_JOBS_RULES_BACKFILL_H
#define QCRON_JOBS_RULES_BACKFILL_H

#include "jobs/rules/timing.h"

/* The fires from next_fire and before stop have yet to be taken. */
typedef struct Backfill
{
	JobTime next_fire;
	JobTime stop;
} Backfill;

static inline bool
backfill_is_done(const Backfill *backfill)
{
	return backfill->next_fire >= backfill->stop;
}

/* Sets a backfill up for the fires from start and before stop, and gives their number. */
extern int64_t backfill_plan(const Timing *timing, JobTime start, JobTime stop, Backfill *backfill);

/* Gives the next fire and moves past it, or TIME_NEVER.  The timing may have changed since. */
extern JobTime backfill_take(const Timing *timing, Backfill *backfill);

#endif
