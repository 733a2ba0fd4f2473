/*
 * target.h
 *		The job that a call names.
 */
#ifndef QCRON_JOBS_API_TARGET_H
#define QCRON_JOBS_API_TARGET_H

#include "jobs/store/job.h"

typedef struct Target
{
	char *name;
	RoleRef owner;
	Job job;
} Target;

/* job_store_lock or job_store_find. */
typedef bool (*JobFinder)(const char *name, RoleRef owner, Job *job);

/* Reads the name and the owner, and checks that the caller may change that owner's jobs. */
extern void target_name(NullableDatum name, NullableDatum owner, Target *target);

/* The same, and finds the job or raises an error. */
extern void target_need(NullableDatum name, NullableDatum owner, JobFinder find, Target *target);
extern void target_is_missing(const Target *target, bool owner_implied);

extern void target_unlock(const Target *target);

#endif
