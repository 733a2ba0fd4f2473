/*
 * overdue.c
 *		Since when a job has been waiting for a success.
 *
 * The fire is worked out from the job's schedule, not taken from what the
 * scheduler has recorded, so it is found with no scheduler and no history.  The
 * history is needed only for fires that the schedule cannot tell: those from
 * before the job was last changed, and those of jobs that wait for other jobs.
 */
#include "postgres.h"

#include "access/xlog.h"
#include "miscadmin.h"
#include "utils/timestamp.h"

#include "jobs/api/lookup.h"
#include "jobs/api/overdue.h"
#include "jobs/ipc/shared.h"

typedef struct OldestClaim
{
	int64 job_id;
	TimestampTz queued_at;
} OldestClaim;

typedef struct KnownFollower
{
	int64 job_id;
	bool needs_failure;
} KnownFollower;

/* A standby has had no start-up fire of its own. */
static TimestampTz
server_start(void)
{
	if (RecoveryInProgress())
		return TIME_MIN;
	return qcron_shared != NULL && qcron_shared->server_start != 0 ? qcron_shared->server_start
																   : PgStartTime;
}

/* The time after which a job's present schedule has had its fires. */
static TimestampTz
schedule_began(const Job *job)
{
	/* A one-off job runs even if its time had passed, and so does an interval that starts now(). */
	if (job_kind(job) == KIND_ONCE)
		return TIME_NONE;
	if (job_int64(job, JOB_REVISION) == 1 && job_has(job, JOB_ANCHOR) &&
		job_has(job, JOB_STARTS_AT) && job_int64(job, JOB_ANCHOR) == job_int64(job, JOB_STARTS_AT))
		return TIME_NONE;
	return job_int64(job, JOB_REVISED_AT);
}

/* When a job's first fire after a time is due, jitter included. */
static TimestampTz
first_due(const Job *job, TimestampTz after)
{
	Timing timing;
	JobTime fire;

	if (!DatumGetBool(job->values[JOB_ACTIVE]) ||
		job_timing(job, server_start(), &timing) != HALT_NONE)
		return TIME_NEVER;
	fire = timing_next(&timing, Max(after, schedule_began(job)));
	return fire == TIME_NEVER ? TIME_NEVER : fire + job_policy(job).offset;
}

/* Whether a job runs only after a failure, its own run_if or one further up being "failed". */
static bool
needs_failure(OverdueCache *cache, const Job *job)
{
	int64 job_id = job_int64(job, JOB_ID);
	KnownFollower *follower;
	ListCell *cell;
	bool known;

	if (job_kind(job) != KIND_FOLLOWER)
		return job_kind(job) == KIND_HANDLER;

	check_stack_depth();
	follower = hash_search(cache->followers, &job_id, HASH_ENTER, &known);
	if (known)
		return follower->needs_failure;

	follower->needs_failure = lookup_run_if(job) == RUN_IF_FAILED;
	if (lookup_run_if(job) == RUN_IF_SUCCEEDED)
	{
		foreach (cell, lookup_parents(job_id))
			follower->needs_failure |= needs_failure(cache, lfirst(cell));
	}
	return follower->needs_failure;
}

/* Claims have no index by job, so one pass serves the whole query. */
static void
fill_cache(OverdueCache *cache)
{
	MemoryContext caller = MemoryContextSwitchTo(cache->memory);
	OwedScan scan;

	cache->followers = lookup_table_by_job("qcron followers", sizeof(KnownFollower));
	cache->oldest_claims = lookup_table_by_job("qcron oldest claims", sizeof(OldestClaim));
	MemoryContextSwitchTo(caller);

	lookup_owed_begin(&scan);
	while (lookup_owed_next(&scan))
	{
		OldestClaim *oldest;
		bool known;

		if (scan.claim.cause == CAUSE_BACKFILL || scan.claim.cause == CAUSE_RERUN)
			continue;
		oldest = hash_search(cache->oldest_claims, &scan.claim.job_id, HASH_ENTER, &known);
		if (!known || scan.claim.queued_at < oldest->queued_at)
			oldest->queued_at = scan.claim.queued_at;
	}
}

/*
 * The first fire after the last success, among the records of runs that began
 * before a time.  With only_failures, a fire that was dropped does not count.
 */
static TimestampTz
first_recorded(const Job *job, const Successes *successes, TimestampTz before, bool only_failures)
{
	TimestampTz first = TIME_NEVER;
	RowScan scan;
	HeapTuple tuple;

	lookup_history(&scan, job_int64(job, JOB_ID), false);
	while ((tuple = scan_prev(&scan)) != NULL)
	{
		Run run;

		history_from_tuple(tuple, &run);
		if (run.scheduled_at <= successes->last_fire && run.run_id < successes->last_run_id)
			break;
		if (run.scheduled_at > successes->last_fire && run.scheduled_at < before &&
			run.started_at < before &&
			(!only_failures || history_class(run.status) == CLASS_FAILURE))
			first = Min(first, run.scheduled_at);
	}
	scan_end(&scan);
	return first;
}

/* A follower has its root's fires, unless it is meant to be skipped while all goes well. */
static TimestampTz
first_of_dependent(OverdueCache *cache, const Job *job, const Successes *successes)
{
	int64 job_id = job_int64(job, JOB_ID);
	const OldestClaim *claim;
	TimestampTz first;
	Job root;

	if (cache->followers == NULL)
		fill_cache(cache);

	first = first_recorded(job, successes, TIME_NEVER, needs_failure(cache, job));
	claim = hash_search(cache->oldest_claims, &job_id, HASH_FIND, NULL);
	if (claim != NULL)
		first = Min(first, claim->queued_at);
	if (!needs_failure(cache, job) && lookup_job(job_int64(job, JOB_ROOT_ID), &root))
	{
		TimestampTz due =
			first_due(&root, Max(successes->last_fire, job_int64(job, JOB_REVISED_AT)));

		first = Min(first, due);
	}
	return first;
}

TimestampTz
overdue_since(OverdueCache *cache, const Job *job, const JobState *state,
			  const Successes *successes)
{
	TimestampTz revised_at = job_int64(job, JOB_REVISED_AT);
	TimestampTz first;
	TimestampTz recorded;

	/* Nothing is expected of a job that a user has paused.  One that qcron has halted still counts.
	 */
	if (!DatumGetBool(job->values[JOB_ACTIVE]))
		return TIME_NEVER;
	if (!job_has_fires(job))
		return first_of_dependent(cache, job, successes);

	first = first_due(job, successes->last_fire);

	/* Changing a failing job does not mend it, and one that has lost its zone has no schedule. */
	if (job_halt(job, state) != HALT_NONE && first == TIME_NEVER)
		return first_recorded(job, successes, TIME_NEVER, false);
	if (revised_at <= successes->last_fire)
		return first;
	recorded = first_recorded(job, successes, revised_at, false);
	return Min(first, recorded);
}
