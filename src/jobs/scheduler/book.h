/*
 * book.h
 *		A scheduler's copy of its claims, which knows those that may start next.
 */
#ifndef QCRON_JOBS_SCHEDULER_BOOK_H
#define QCRON_JOBS_SCHEDULER_BOOK_H

#include "jobs/scheduler/entries.h"

extern void book_initialize(void);
extern int book_size(void);

/* How many claims are eligible or offered, leaving out those of run_later. */
extern int book_active(void);

/* The lowest run id in the book, or PG_INT64_MAX. */
extern int64 book_first_run_id(void);

extern Claim *book_find(int64 run_id);
extern bool book_has(int64 run_id);

/* NULL for a job that has neither a claim nor an open chain. */
extern Track *book_track(int64 job_id);

/* The job has the run's own options in it.  After adding, removing or returning, call book_advance.
 */
extern Claim *book_add(const ClaimRow *row, const Job *job, const JobState *state, TimestampTz now);
extern void book_remove(Claim *claim);

/* The claim has been given a ticket, or is to wait for its turn again. */
extern void book_offer(Claim *claim, Ticket *ticket);
extern void book_return(Claim *claim);

/* Lets those claims of a job go on that its other runs no longer block. */
extern void book_advance(int64 job_id);

/* Takes over a job's new priority, database and pool. */
extern void book_update_job(const Job *job, const JobState *state);

/* The ids of the jobs that are in a pool and have a track, each palloc'd. */
extern List *book_pooled_jobs(void);

extern bool book_has_chain(int64 chain_id);

/* The chain of a root's or follower's claim.  It is opened if need be, and must be held at once. */
extern OpenChain *book_chain(const ClaimRow *row);

/* A chain stays open while it has a member or is held. */
extern OpenChain *book_hold_chain(OpenChain *chain);
extern void book_release_chain(OpenChain *chain);

/* Lets delayed claims go whose time has come.  Gives the time of the next, or TIME_NEVER. */
extern TimestampTz book_release_delayed(TimestampTz now);

/* The claim that should get the next ticket, or NULL. */
extern Claim *book_best(void);

#endif
