/*
 * obey.h
 *		Makes the jobs of schema cron obey the stand-in's settings.
 */
#ifndef QCRON_PGCRON_OBEY_H
#define QCRON_PGCRON_OBEY_H

#include "pgcron/change.h"

/* Whether a setting has paused the job.  cron.job shows it as active. */
extern bool obey_is_held(const Job *job);

/* Adds to a change what the settings ask of the job, and holds or releases it. */
extern void obey_settings(Job *job, JobChange *change);

/* The scheduler's part: brings jobs in line with new settings.  False if some must wait. */
extern bool obey_new_settings(void);

/* What the log calls a run of this job under cron.log_statement, or NULL. */
extern char *obey_log_label(const Job *job);

#endif
