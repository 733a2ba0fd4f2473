/*
 * api.h
 *		The steps of changing a job, which pg_cron's functions take as well.
 */
#ifndef QCRON_JOBS_API_API_H
#define QCRON_JOBS_API_API_H

#include "jobs/store/job.h"

/* Raises an error where nothing may be written. */
extern void api_begin_change(void);

extern void api_warn_if_not_preloaded(void);

/* An active job with a new id and nothing else. */
extern void api_blank_job(Job *job);
extern void api_blank_job_as(int64 job_id, Job *job);

/* Stores the old job with the marked columns of the new. */
extern void api_store_changes(const Job *old, const Job *given, const bool *changed);

/* Lets a paused job fire from now on, once it is stored. */
extern void api_resume_job(Job *job);

/* Unschedules a locked job.  It is an error if others follow it. */
extern void api_remove_job(Job *job, bool keep_history);

#endif
