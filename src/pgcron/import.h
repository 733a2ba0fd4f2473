/*
 * import.h
 *		The copies that qcron.import_pg_cron() makes.
 */
#ifndef QCRON_PGCRON_IMPORT_H
#define QCRON_PGCRON_IMPORT_H

#include "jobs/store/job.h"

#define REASON_NOT_LAUNCHED "cron.launch_active_jobs was off in pg_cron"

/* With pg_cron's id in its name, an unnamed job's copy is found again. */
extern char *import_name_of_unnamed(int64 jobid);

/* Whether a job is a copy that is still paused as the import left it. */
extern bool import_is_waiting_copy(const Job *job);

#endif
