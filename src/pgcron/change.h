/*
 * change.h
 *		A change to a job, gathered from what pg_cron would be given.
 */
#ifndef QCRON_PGCRON_CHANGE_H
#define QCRON_PGCRON_CHANGE_H

#include "jobs/store/job.h"
#include "pgcron/schedule.h"

/* Every job has a name.  cron.job shows those that begin like this as NULL. */
#define UNNAMED_PREFIX "(unnamed "

/* Start with all zero. */
typedef struct JobChange
{
	Job given;
	bool changed[JOB_COLUMNS];
} JobChange;

/* Checks a value as qcron.schedule() does, and adds it. */
extern void pgcron_set(JobChange *change, JobColumn column, Datum value);
extern void pgcron_set_unchecked(JobChange *change, JobColumn column, Datum value);
extern void pgcron_clear(JobChange *change, JobColumn column);

/* Adds the schedule, and the zone that cron.timezone names if that is set. */
extern PgCronSchedule pgcron_set_schedule(JobChange *change, Datum given);

/* Adds those of a caller's arguments that are not NULL, and warns of what is doubtful. */
extern void pgcron_read_change(JobChange *change, NullableDatum schedule, NullableDatum command,
							   NullableDatum database);

/* A job's name from an argument. */
extern char *pgcron_read_name(NullableDatum argument);

/* The role that a username argument names, which only a superuser may choose freely. */
extern Oid pgcron_owner(NullableDatum username, const char *refusal);

/*
 * Completes the change for a job that is scheduled, newly or again: with its
 * owner, and where nothing else is given with this database.
 */
extern void pgcron_identify(JobChange *change, Oid owner);

/* GMT, unless cron.timezone gave a zone. */
extern void pgcron_default_zone(JobChange *change);

/* Adds the options with which a new job behaves as in pg_cron. */
extern void pgcron_add_defaults(JobChange *change);

#endif
