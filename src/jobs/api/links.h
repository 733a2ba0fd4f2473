/*
 * links.h
 *		How sessions change chains.
 */
#ifndef QCRON_JOBS_API_LINKS_H
#define QCRON_JOBS_API_LINKS_H

#include "jobs/store/job.h"

/*
 * These need job_store_lock_chains and the job's own lock.  They store the links
 * and the other jobs that they change.  The caller stores the job itself.
 */

/* Makes a job follow those that a text[] names, and no others.  A new job has no name yet. */
extern void links_attach(Job *job, const char *name, RoleRef owner, NullableDatum after);

/* Makes it follow none.  Its own followers stay with it. */
extern void links_detach(Job *job);

/* The same before it is unscheduled, which is an error if it has followers. */
extern void links_remove(Job *job);

/* Raises an error if the job is in a chain. */
extern void links_refuse_new_owner(const Job *job);

#endif
