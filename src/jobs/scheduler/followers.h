/*
 * followers.h
 *		Takes a run of a chain forward.
 */
#ifndef QCRON_JOBS_SCHEDULER_FOLLOWERS_H
#define QCRON_JOBS_SCHEDULER_FOLLOWERS_H

#include "jobs/scheduler/ending.h"

/* A skipped follower that a user reruns must not also be claimed when a parent's rerun ends. */
extern void followers_expect_rerun(const ClaimRow *row);

/* Stores how a job of a chain has ended, and claims or skips the followers that waited for it. */
extern void followers_judge(Pass *pass, const Ending *ending);

/* Ends the followers' claims, and notes that the chain's run is cancelled. */
extern void followers_recall(Pass *pass, OpenChain *chain, const Recall *recall);

/* True if nothing is left to run.  Then only what rerun needs is kept. */
extern bool followers_close_if_idle(Pass *pass, OpenChain *chain);

#endif
