/*
 * backfill.h
 *		Claims the fires of backfills, one at a time for each job.
 */
#ifndef QCRON_JOBS_SCHEDULER_BACKFILL_H
#define QCRON_JOBS_SCHEDULER_BACKFILL_H

#include "jobs/scheduler/open_job.h"

/* Claims the next fire, unless the last one's run or its chain is still going on. */
extern void backfill_continue(Pass *pass, OpenJob *open);
extern void backfill_run_ended(Pass *pass, OpenJob *open);

/* Ends the backfills that were asked for before that time. */
extern void backfill_cancel(int64 job_id, TimestampTz requested_before);

#endif
