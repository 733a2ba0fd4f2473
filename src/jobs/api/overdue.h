/*
 * overdue.h
 *		Since when a job has been waiting for a success.
 */
#ifndef QCRON_JOBS_API_OVERDUE_H
#define QCRON_JOBS_API_OVERDUE_H

#include "utils/hsearch.h"

#include "jobs/store/state.h"

/* What one query has learnt of followers and handlers.  Start with only the memory set. */
typedef struct OverdueCache
{
	MemoryContext memory;
	HTAB *oldest_claims;
	HTAB *followers;
} OverdueCache;

/* How far a job's successes reach. */
typedef struct Successes
{
	TimestampTz last_fire; /* the latest that succeeded, or TIME_NONE */
	int64 last_run_id;	   /* or 0 */
} Successes;

/* When the first fire that no success has followed is or was due, or TIME_NEVER. */
extern TimestampTz overdue_since(OverdueCache *cache, const Job *job, const JobState *state,
								 const Successes *successes);

#endif
