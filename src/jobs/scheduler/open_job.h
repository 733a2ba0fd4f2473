/*
 * open_job.h
 *		A job while a step of the scheduler works on it.
 *
 * Only one job is open at a time, since each has its own copy of the state's row.
 */
#ifndef QCRON_JOBS_SCHEDULER_OPEN_JOB_H
#define QCRON_JOBS_SCHEDULER_OPEN_JOB_H

#include "jobs/scheduler/pass.h"
#include "jobs/store/claim.h"
#include "jobs/store/input.h"
#include "jobs/store/state.h"

typedef struct OpenJob
{
	Job job;
	JobState state;
	JobPolicy policy;
} OpenJob;

/* No job is due before this. */
extern TimestampTz open_job_earliest_due;

extern bool open_job(int64 job_id, OpenJob *open);

/* Prunes the history and stores the state, with the time at which the job next needs a look. */
extern void open_job_save(Pass *pass, OpenJob *open);
extern void open_job_save_due_at(OpenJob *open, TimestampTz due_at);

/* When a removed job goes for good, with its history. */
extern TimestampTz open_job_purge_time(const Pass *pass, const OpenJob *open);

/* Removes history beyond what the job keeps.  False if more is left to do. */
extern bool open_job_prune(OpenJob *open);

/* Stores a claim with a new id, and lets it wait for its turn.  input may be NULL. */
extern void open_job_claim(Pass *pass, OpenJob *open, ClaimRow *row, const RunInput *input);

/* Records a run that is skipped in place of that claim. */
extern void open_job_skip(Pass *pass, OpenJob *open, ClaimRow *row, const RunInput *input,
						  const char *reason);

/* Records fires that are skipped or missed.  The reason follows "3 fires" in the message. */
extern void open_job_drop_fires(OpenJob *open, const FireDecision *decision, const char *reason);

#define MISSED_REASON "could not start in time"

#endif
