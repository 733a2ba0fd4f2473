/*
 * pruning.h
 *		Keeps each job's history within its keep_runs.
 */
#ifndef QCRON_JOBS_STORE_PRUNING_H
#define QCRON_JOBS_STORE_PRUNING_H

#include "jobs/store/history.h"

/* Tells which runs are not yet counted in their job's state, and must stay. */
typedef bool (*RunFilter)(int64 run_id);

/* Counts a new record in its job's state. */
extern void pruning_count(JobState *state, int64 run_id, RunStatus status,
						  TimestampTz scheduled_at);

/* Counts afresh, after records were loaded, or removed by hand. */
extern void pruning_recount(JobState *state, RunFilter is_open);

/* Removes the oldest records beyond these numbers.  False if more is left to do. */
extern bool pruning_trim(JobState *state, int64 successes, int64 others, RunFilter is_open);

/* Removes one record with all that belongs to it.  False if someone else is removing it. */
extern bool pruning_remove(Run *run);

#endif
