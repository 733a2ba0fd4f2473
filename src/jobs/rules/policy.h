/*
 * policy.h
 *		What to do about a fire or a failure.
 *
 * These are pure functions of a job's state and the time, so that tests can
 * drive them through years.
 */
#ifndef QCRON_JOBS_RULES_POLICY_H
#define QCRON_JOBS_RULES_POLICY_H

#include "jobs/rules/timing.h"

/* More fires of one job than this wait unclaimed, which bounds the queue. */
#define POLICY_MAX_CLAIMS 64

/* The same for fires that queue up behind a backfill's run.  Later ones are skipped. */
#define POLICY_MAX_BEHIND_BACKFILL 10000

/* A run that has been cut off this often is not started again. */
#define POLICY_MAX_CRASHES 3

typedef enum OverlapPolicy
{
	OVERLAP_SKIP,
	OVERLAP_QUEUE,
	OVERLAP_ALLOW,
	OVERLAP_REPLACE
} OverlapPolicy;

typedef enum MisfirePolicy
{
	MISFIRE_RUN_ONCE,
	MISFIRE_SKIP,
	MISFIRE_RUN_ALL
} MisfirePolicy;

typedef struct JobPolicy
{
	OverlapPolicy on_overlap;
	MisfirePolicy on_misfire;
	int64_t misfire_after;
	int64_t offset; /* a run is due this long after its fire */
	int32_t retries;
	int64_t retry_delay;
	int32_t pause_after; /* 0 is never */
} JobPolicy;

/* How far a job has come. */
typedef struct JobProgress
{
	JobTime next_fire; /* the first not yet dealt with, or TIME_NEVER */
	JobTime last_fire; /* the last dealt with, or TIME_NONE */

	/*
	 * TIME_NONE, unless the job is working off a backlog, in which no fire is
	 * dropped for being late or overlapping.  Fires before this time are the
	 * ones that were missed, and run one at a time.
	 */
	JobTime backlog_until;
} JobProgress;

/* A job's runs that have not ended, apart from a backfill's.  A chain's run counts as one. */
typedef struct JobLoad
{
	int claims;		  /* all of them */
	bool one_waiting; /* a first attempt has yet to start */

	/* They are still there only because a backfill held them up, so they overlap no fire. */
	bool behind_backfill;
} JobLoad;

typedef struct Moment
{
	JobTime now;
	JobTime server_start;
	JobTime resumed_at; /* when jobs were last switched on again, or 0 */

	/* Since when fires have only lacked a worker, or now. */
	JobTime waiting_since;
} Moment;

typedef enum FireAction
{
	FIRE_RUN,
	FIRE_REPLACE, /* stop the job's other runs, then run */
	FIRE_SKIP,
	FIRE_MISS,
	FIRE_WAIT /* decide again when a run has ended */
} FireAction;

typedef struct FireDecision
{
	FireAction action;

	/* The fires it covers.  A run covers one. */
	JobTime first;
	JobTime last;
	int64_t count;

	/* The run starts after the job's earlier ones, and none starts beside it. */
	bool exclusive;
} FireDecision;

extern bool policy_is_due(const JobPolicy *policy, const JobProgress *progress, JobTime now);

/* Decides on the next fire, which is due, and moves progress past what it covers. */
extern FireDecision policy_decide(const JobPolicy *policy, const Timing *timing,
								  const Moment *moment, const JobLoad *load, JobProgress *progress);

/* Call when a job's last run has ended: that may also end its backlog. */
extern void policy_note_idle(const JobPolicy *policy, JobProgress *progress, JobTime now);

/* Finds the next fire afresh, because a job or its calendar changed at that time. */
extern void policy_retime(const Timing *timing, JobTime changed_at, JobProgress *progress);

/* When the attempt after a failed one is due, or TIME_NEVER.  The first is 1. */
extern JobTime policy_retry_at(const JobPolicy *policy, int32_t attempt, JobTime failed_at);

extern bool policy_should_pause(const JobPolicy *policy, int32_t failures);

/* Whether a job whose run was interrupted is taken for the cause of so many crashes in a row. */
extern bool policy_blames_crashes(bool at_startup, int32_t crashes);

/* A job's offset for a jitter: from 0 to just below it, and the same for good. */
extern int64_t policy_offset(int64_t job_id, int64_t jitter);

#endif
