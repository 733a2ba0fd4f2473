/*
 * ending.h
 *		Closes claims: those whose runs have ended, and those that are recalled.
 *
 * After each of these, the caller saves the job's state.  What an ending means
 * for other jobs is only noted in the pass, since one job is open at a time.
 */
#ifndef QCRON_JOBS_SCHEDULER_ENDING_H
#define QCRON_JOBS_SCHEDULER_ENDING_H

#include "jobs/scheduler/book.h"
#include "jobs/scheduler/open_job.h"

/* What is to come of a run's ending. */
typedef enum Sequel
{
	SEQUEL_RETRY,  /* another attempt has been claimed, so nothing yet */
	SEQUEL_USUAL,  /* its chain or its backfill goes on */
	SEQUEL_FAILURE /* the same, and its fire has failed for good, which calls the handlers */
} Sequel;

/* A closed claim that something must follow from. */
typedef struct Ending
{
	ClaimRow row;
	RunStatus status;
	bool calls_handlers;
	OpenChain *chain; /* held, or NULL */
} Ending;

/* Which of a job's claims to end before their time, and how. */
typedef struct Recall
{
	TimestampTz queued_before;
	bool spare_manual;	 /* of the job's present owner */
	bool spare_backfill; /* else its claim goes whenever it was queued */
	bool ends_chains;	 /* also the runs of the chain that the job is the root of */
	StopReason stop;	 /* for runs that have started; STOP_NONE lets them go on */
	RunStatus status;
	const char *message; /* static */
} Recall;

/* A chain's run whose followers are to be recalled. */
typedef struct StoppedChain
{
	OpenChain *chain; /* held */
	Recall recall;
} StoppedChain;

/* The record of a claim's run, as if it ended now. */
extern Run ending_record_of(const Claim *claim, RunStatus status, const char *message);

/* For a run that has its record.  Frees the claim. */
extern void ending_close(Pass *pass, OpenJob *open, Claim *claim, RunStatus status, Sequel sequel);

/* The same for a run that has none, or only that of an earlier commit. */
extern void ending_record(Pass *pass, OpenJob *open, Claim *claim, const Run *run, Sequel sequel);

/* These two give true if they have replaced a retry, so that a failed fire is at its end. */
extern bool ending_recall(Pass *pass, OpenJob *open, const Recall *recall);
extern bool ending_recall_claim(Pass *pass, OpenJob *open, Claim *claim, const Recall *recall);

#endif
