/*
 * settle.h
 *		Finds out what became of claims' runs, and records it.
 */
#ifndef QCRON_JOBS_SCHEDULER_SETTLE_H
#define QCRON_JOBS_SCHEDULER_SETTLE_H

#include "jobs/scheduler/book.h"
#include "jobs/scheduler/open_job.h"

/* Reads the claims that the book lacks, and settles those that a crash left behind. */
extern void settle_load_claims(Pass *pass, int64 from_run_id);
extern void settle_load_claim(Pass *pass, int64 run_id);
extern void settle_done_tickets(Pass *pass);

/* Ends a claim that never ran.  The caller saves the job's state. */
extern void settle_unstarted(Pass *pass, OpenJob *open, Claim *claim, RunStatus status,
							 int sqlerrcode, const char *message);

#endif
