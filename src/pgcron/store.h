/*
 * store.h
 *		Stores and removes jobs for schema cron.
 */
#ifndef QCRON_PGCRON_STORE_H
#define QCRON_PGCRON_STORE_H

#include "pgcron/change.h"

/* Lets a paused job fire again, if it can as it will be after the change. */
extern void pgcron_resume(Job *job, JobChange *change);

/* Stores the change to a locked or blank job.  The caller has made every check of its own. */
extern void pgcron_store(Job *job, JobChange *change);

/*
 * Stores a new job, and gives its jobid.  The change has been through
 * pgcron_identify.  The name is NULL, or must be free.
 */
extern int64 pgcron_store_new(const char *name, JobChange *change, bool active);

/* Stores the change to a locked job, also under another name or owner, and unlocks it. */
extern void pgcron_store_altered(const Job *job, JobChange *change, NullableDatum active);

/* Whether the current user may unschedule a job. */
extern bool pgcron_may_remove(const Job *job);

/* Unschedules a locked job, and unlocks it. */
extern void pgcron_remove(Job *job, bool keep_history);

/* Unschedules every job that was made through schema cron. */
extern void pgcron_remove_all(bool keep_history);

#endif
