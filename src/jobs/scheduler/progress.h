/*
 * progress.h
 *		Keeps each job's state in step with its definition.
 */
#ifndef QCRON_JOBS_SCHEDULER_PROGRESS_H
#define QCRON_JOBS_SCHEDULER_PROGRESS_H

#include "jobs/scheduler/open_job.h"

/* Follows a change made at that time.  False if the job is not to fire; else gives its timing. */
extern bool progress_follow(Pass *pass, OpenJob *open, TimestampTz changed_at, Timing *timing);

/* Counts a fire whose last attempt has failed, which may halt the job. */
extern void progress_count_failure(Pass *pass, OpenJob *open);

/* Starts a restored job from now. */
extern void progress_restart(Pass *pass, OpenJob *open, TimestampTz restored_at);

#endif
