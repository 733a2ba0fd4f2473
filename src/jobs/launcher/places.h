/*
 * places.h
 *		Starts workers, and follows each until the server has its slot back.
 *
 * A place is a worker's entry in shared memory.  These functions need the shared lock.
 */
#ifndef QCRON_JOBS_LAUNCHER_PLACES_H
#define QCRON_JOBS_LAUNCHER_PLACES_H

#include "jobs/ipc/shared.h"

static inline int
place_of(const Worker *worker)
{
	return (int) (worker - qcron_shared->workers);
}

/* Takes over from an earlier launcher. */
extern void places_start(void);

/*
 * Frees the places of workers that have exited, and notes those that died early or are stuck.
 * Gives when to look again, or TIME_NEVER.
 */
extern SteadyTime places_review(SteadyTime now);

/* NULL if the server has no slot. */
extern Worker *places_launch(WorkerKind kind, Oid database, Oid role, SteadyTime now);

/* Whether a worker has waited a while for a lock, outside any run. */
extern bool places_is_stuck(const Worker *worker, SteadyTime now);

/* Has a worker that is idle or stuck give up its slot. */
extern void places_dismiss(Worker *worker, SteadyTime now);

/*
 * How many of the server's slots are free, or will be once those who are leaving have left.  A
 * worker that has yet to take its place may also pass for another extension's, and count twice.
 */
extern int places_count_free_slots(void);
extern int places_count_unattached(void);

static inline bool
places_is_leaving(const Worker *worker)
{
	return worker->state == WORKER_GONE || (worker->retire && worker->ticket == NULL);
}

#endif
