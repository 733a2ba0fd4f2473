/*
 * pools.h
 *		Keeps the runs of each pool within its size.
 */
#ifndef QCRON_JOBS_SCHEDULER_POOLS_H
#define QCRON_JOBS_SCHEDULER_POOLS_H

#include "jobs/scheduler/entries.h"

typedef struct Pool Pool;

extern void pools_initialize(void);

/* The job's pool, or NULL if it is in none.  It lasts until pools_close. */
extern Pool *pools_open(const Job *job);
extern void pools_close(Pool *pool);

/* Call when a claim has become pooled, eligible or offered, and before it ceases to be. */
extern void pools_enter(Pool *pool, Claim *claim);
extern void pools_leave(Pool *pool, Claim *claim);

/* A pooled claim that has a place now, or NULL.  The caller makes it eligible. */
extern Claim *pools_admit(void);

#endif
