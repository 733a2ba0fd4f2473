/*
 * backoff.h
 *		Keeps a worker that dies early from being started again at once.
 *
 * These functions need the shared lock.
 */
#ifndef QCRON_JOBS_IPC_BACKOFF_H
#define QCRON_JOBS_IPC_BACKOFF_H

#include "jobs/ipc/shared.h"

/* Notes that a worker has died before it did any work, and doubles the delay before the next. */
extern void backoff_note_death(const Worker *worker, SteadyTime now);

/* Notes that a runner works, so that the next failure of its kind is a first one. */
extern void backoff_forget(const Worker *runner);

/* What is known of failures of this role's runners in this database, or NULL. */
extern const Backoff *backoff_find(Oid database, Oid role);

/* Whether a runner may be started for this role in this database. */
extern bool backoff_allows_runner(Oid database, Oid role, SteadyTime now);

/* When the next delay of a runner is over, or TIME_NEVER. */
extern SteadyTime backoff_next_retry(SteadyTime now);

#endif
