/*
 * runs.h
 *		The rows of cron.job_run_details: qcron's runs, and those that pg_cron made.
 */
#ifndef QCRON_PGCRON_RUNS_H
#define QCRON_PGCRON_RUNS_H

#include "jobs/store/job.h"

/* Deletes the runs of a job that started at this time or later, and are over. */
extern void runs_delete_since(const Job *job, TimestampTz since);

/* Deletes the runs that pg_cron made. */
extern void runs_delete_loaded(void);

/* Deletes every row of the view that is over, but for other roles' jobs of qcron's own. */
extern void runs_delete_all(void);

#endif
