/*
 * pass.h
 *		One transaction of a scheduler, and the steps it is made of.
 *
 * A pass settles ended runs, reads requests, claims due fires and hands out
 * tickets.  Each step does a bounded amount, so that none holds up the others.
 */
#ifndef QCRON_JOBS_SCHEDULER_PASS_H
#define QCRON_JOBS_SCHEDULER_PASS_H

#include "jobs/scheduler/book.h"

typedef struct Pass
{
	Moment moment;
	Oid tables;			  /* tables_identity() */
	MemoryContext memory; /* lasts until the next pass */
	MemoryContext scratch;

	bool must_flush;		   /* something was written that a crash must not undo */
	bool worked;			   /* anything was done at all */
	bool requests_left;		   /* one has left another for the rest of its work */
	bool fires_left;		   /* due fires have yet to be claimed */
	bool locked_out;		   /* of the tables */
	TimestampTz next_pass;	   /* when another is needed, unless woken earlier */
	TimestampTz wake_early_at; /* when one is useful, if the scheduler is there anyway */

	List *settled; /* tickets to free after the commit */
	List *offers;  /* tickets to offer after it */
} Pass;

static inline void
pass_again_at(Pass *pass, TimestampTz time)
{
	pass->next_pass = Min(pass->next_pass, time);
}

/* Begins work on one job or run, and frees the memory of the one before. */
extern void pass_next_item(Pass *pass);

/* A job while a step works on it. */
typedef struct OpenJob
{
	Job job;
	JobState state;
	JobPolicy policy;
} OpenJob;

/* progress.c: keeps each job's state in step with its definition. */

extern bool progress_open(int64 job_id, OpenJob *open);

/* Stores the state, with the time at which the job next needs a look. */
extern void progress_save(Pass *pass, OpenJob *open);
extern void progress_save_due_at(OpenJob *open, TimestampTz due_at);

/* No job is due before this. */
extern TimestampTz progress_earliest_due;

/* Follows a change made at that time.  False if the job is not to fire; else gives its timing. */
extern bool progress_follow(Pass *pass, OpenJob *open, TimestampTz changed_at, Timing *timing);

extern void progress_halt(Pass *pass, OpenJob *open, Halt halt);

/* Starts a restored job from now. */
extern void progress_restart(Pass *pass, OpenJob *open, TimestampTz restored_at);

/* Records fires that are skipped or missed. */
extern void progress_drop_fires(OpenJob *open, const FireDecision *decision);

/* settle.c: ends claims. */

/* Reads the claims that the book lacks, and settles those that a crash left behind. */
extern void settle_load_claims(Pass *pass);
extern void settle_load_claim(Pass *pass, int64 run_id);
extern void settle_done_tickets(Pass *pass);

/* Ends a claim that never ran.  The caller saves the job's state. */
extern void settle_unstarted(Pass *pass, OpenJob *open, Claim *claim, RunStatus status,
							 int sqlerrcode, const char *message);

typedef struct Recall
{
	TimestampTz queued_before;
	bool spare_manual; /* of the job's present owner */
	StopReason stop;   /* for runs that have started; STOP_NONE lets them go on */
	RunStatus status;
	const char *message;
} Recall;

/* Ends a job's claims before their time.  The caller saves the job's state. */
extern void settle_recall(Pass *pass, OpenJob *open, const Recall *recall);

/* inbox.c: acts on requests. */

/* Whether the first request is that of a restore. */
extern bool inbox_has_restore(void);

/* False if some are left. */
extern bool inbox_read(Pass *pass);

/* firing.c: claims fires. */

extern void firing_wake_startup_jobs(Pass *pass);
extern void firing_claim_due(Pass *pass);

/* Asks for a pass at the next fire, and for runners just before it. */
extern void firing_look_ahead(Pass *pass, Worker *scheduler);

/* dispatch.c: gives claims their tickets. */

/* Pairs claims with the tickets that an earlier scheduler gave them. */
extern void dispatch_adopt_tickets(Pass *pass);

/* Takes back a claim's ticket, unless its run has started.  True if it has none now. */
extern bool dispatch_withdraw(Claim *claim);
extern void dispatch_withdraw_job(int64 job_id);
extern void dispatch_withdraw_all(void);

/* For a claim that did not run after all. */
extern void dispatch_return(Claim *claim);

extern void dispatch_choose(Pass *pass);

/* After the commit, with the shared lock.  Gives how many of our tickets are ready. */
extern int dispatch_publish(Pass *pass);

#endif
