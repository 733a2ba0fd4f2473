/*
 * withdraw.h
 *		Takes tickets back from the queue.
 */
#ifndef QCRON_JOBS_SCHEDULER_WITHDRAW_H
#define QCRON_JOBS_SCHEDULER_WITHDRAW_H

#include "jobs/scheduler/book.h"

/* For a claim that had a ticket and did not run after all. */
extern void withdraw_unused(Claim *claim);

/* Takes back a claim's ticket, unless its run has started.  True if it has none now. */
extern bool withdraw_claim(Claim *claim);
extern void withdraw_job(int64 job_id);

/* Makes a backfill's run that has not started give way to the job's other runs. */
extern void withdraw_backfill(int64 job_id);
extern void withdraw_all(void);

/* Our ready ticket that would run last, and how many there are.  Needs the shared lock. */
extern Claim *withdraw_find_last(int *count);

/* Takes back our last ready ticket, if its priority is below this. */
extern bool withdraw_last(int64 below_priority);

#endif
