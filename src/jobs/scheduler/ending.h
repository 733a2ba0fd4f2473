/*
 * ending.h
 *		Closes claims: those whose runs have ended, and those that are recalled.
 *
 * After each of these, the caller saves the job's state.
 */
#ifndef QCRON_JOBS_SCHEDULER_ENDING_H
#define QCRON_JOBS_SCHEDULER_ENDING_H

#include "jobs/scheduler/book.h"
#include "jobs/scheduler/open_job.h"

/* Which of a job's claims to end before their time, and how. */
typedef struct Recall
{
	TimestampTz queued_before;
	bool spare_manual; /* of the job's present owner */
	StopReason stop;   /* for runs that have started; STOP_NONE lets them go on */
	RunStatus status;
	const char *message;
} Recall;

/* The record of a claim's run, as if it ended now. */
extern Run ending_record_of(const Claim *claim, RunStatus status, const char *message);

/* For a run that has its record.  Frees the claim. */
extern void ending_close(OpenJob *open, Claim *claim, RunStatus status);

/* The same for a run that has none, or only that of an earlier commit. */
extern void ending_record(Pass *pass, OpenJob *open, Claim *claim, const Run *run);

/* True if it has replaced a retry, so that a failed fire has had its last attempt. */
extern bool ending_recall(Pass *pass, OpenJob *open, const Recall *recall);

#endif
