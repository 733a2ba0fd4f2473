/*
 * find.h
 *		Finds and locks the jobs that cron.job shows.
 *
 * A job's jobid is its job_id, unless pg_cron and qcron had both used that
 * number.  Then it is the job's pg_cron_id.
 */
#ifndef QCRON_PGCRON_FIND_H
#define QCRON_PGCRON_FIND_H

#include "catalog/role_ref.h"
#include "jobs/store/job.h"

extern int64 pgcron_jobid(const Job *job);

/* Whether it was made through schema cron, or imported. */
extern bool pgcron_is_made(const Job *job);

/* As in pg_cron, belonging to a role gives nothing over its jobs. */
extern bool pgcron_is_mine(Oid owner);

/* Copies of all rows of qcron.job, those of unscheduled jobs included. */
extern List *pgcron_all_jobs(void);

extern bool pgcron_find(int64 jobid, Job *job);

/* Finds a follower or handler, which cron.job would show under this id once it had a schedule. */
extern bool pgcron_find_hidden(int64 jobid, Job *job);

/* False if there is no such job.  Otherwise it is locked until pgcron_unlock. */
extern bool pgcron_lock(int64 jobid, Job *job);
extern void pgcron_unlock(const Job *job);

/* As job_store_lock, but a job that cron.job hides is an error. */
extern bool pgcron_lock_name(const char *name, RoleRef owner, Job *job);

/* Locks a name that must be free. */
extern void pgcron_lock_new_name(const char *name, RoleRef owner);

/* A blank job with the next jobid, or with this one, which no job may have. */
extern void pgcron_blank_job(Job *job);
extern void pgcron_blank_job_as(int64 jobid, Job *job);

extern char *pgcron_name_of_unnamed(const Job *job);

#endif
