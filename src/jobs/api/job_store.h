/*
 * job_store.h
 *		How sessions find and change the rows of qcron.job.
 */
#ifndef QCRON_JOBS_API_JOB_STORE_H
#define QCRON_JOBS_API_JOB_STORE_H

#include "catalog/role_ref.h"
#include "jobs/store/job.h"

/*
 * Finds the latest version of an owner's job, waiting for any transaction that
 * is changing it.  Found or not, nobody else can change that job until
 * job_store_unlock, which must follow soon.
 */
extern bool job_store_lock(const char *name, RoleRef owner, Job *job);
extern void job_store_unlock(const char *name, RoleRef owner);

/* For the scheduler.  False, with no need to unlock, if the job is missing or that would wait. */
extern bool job_store_try_lock(const char *name, RoleRef owner, Job *job);

/*
 * Lets only this transaction change the owner's chains, until it ends.  Take it
 * before any name's lock.  job_store_lock takes it for a job that is in a chain.
 */
extern void job_store_lock_chains(RoleRef owner);

/* Finds the job as committed now, and waits for nobody. */
extern bool job_store_find(const char *name, RoleRef owner, Job *job);

/* Copies of the unscheduled jobs that had this name. */
extern List *job_store_find_removed(const char *name, RoleRef owner);

/* The owner of a job of this name that was restored without its role, or 0. */
extern RoleRef job_store_missing_owner(const char *name);

/* Stores a new or changed job, and tells the scheduler at commit. */
extern void job_store_write(Job *job);

/* Makes the job's fires count from the commit, and forgets its failures. */
extern void job_store_revise(Job *job);

/* Turns a halt by the scheduler into a pause, which outlasts the next revision. */
extern void job_store_adopt_halt(Job *job);

extern void job_store_pause(Job *job, const char *reason);

/* Its history stays for a while, unless the owner is going too.  See also api_remove_job. */
extern void job_store_remove(Job *job, bool keep_history);

#endif
