/*
 * obey.c
 *		Makes the jobs of schema cron obey the stand-in's settings.
 *
 * pg_cron looks at its settings whenever a job is due.  A qcron job holds all
 * that decides its fires, so here the settings are written into it: its zone,
 * how its day fields combine, and whether it is held.  Each job also stores a
 * summary of the settings that it was written under.  With the index on that,
 * the scheduler finds in two probes whether any job is out of date.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/store/tables.h"
#include "pgcron/find.h"
#include "pgcron/obey.h"
#include "pgcron/runs.h"
#include "pgcron/settings.h"

#define HELD_BY "held by "
#define UNKNOWN_ZONE "?"

/* The zone, a space, and a digit for each of the other settings. */
static char *
summarize_settings(void)
{
	const char *zone = settings_zone();

	return psprintf("%s %d%d%d%d", zone != NULL ? zone : UNKNOWN_ZONE,
					settings_flag(SETTING_BOTH_DAYS), settings_flag(SETTING_LAUNCH),
					settings_flag(SETTING_LOG_RUN), settings_flag(SETTING_SUPERUSER_JOBS));
}

/* Whether qcron.alter_job has given it another zone than the setting did. */
static bool
has_own_zone(const Job *job)
{
	char *zone = job_text(job, JOB_PG_CRON_SETTINGS);

	if (zone == NULL)
		return false;
	zone[strcspn(zone, " ")] = '\0';
	return strcmp(zone, UNKNOWN_ZONE) != 0 && strcmp(zone, job_text(job, JOB_ZONE)) != 0;
}

static void
obey_timing(const Job *job, JobChange *change)
{
	PgCronSchedule schedule;

	if (has_own_zone(job))
		change->changed[JOB_ZONE] = false;
	else if (settings_zone() != NULL)
		pgcron_set(change, JOB_ZONE, CStringGetTextDatum(settings_zone()));

	if (!change->changed[JOB_SCHEDULE] && job_has(job, JOB_PG_CRON_TEXT) &&
		pgcron_try_schedule(job_text(job, JOB_PG_CRON_TEXT), &schedule) && schedule.expr != 0)
		pgcron_set(change, JOB_SCHEDULE, schedule.expr);
}

/* A run needs its record, so cron.log_run can only hide it, and delete it once that ends. */
static void
obey_log_run(const Job *job, JobChange *change)
{
	bool was_logged = !job_has(job, JOB_PG_CRON_UNLOGGED);

	if (was_logged == settings_flag(SETTING_LOG_RUN))
		return;
	if (was_logged)
	{
		pgcron_set(change, JOB_PG_CRON_UNLOGGED, TimestampTzGetDatum(GetCurrentTimestamp()));
		return;
	}
	runs_delete_since(job, job_int64(job, JOB_PG_CRON_UNLOGGED));
	pgcron_clear(change, JOB_PG_CRON_UNLOGGED);
}

bool
obey_is_held(const Job *job)
{
	const char *reason = job_text(job, JOB_PAUSE_REASON);

	/* The settings no longer act on a job that qcron.schedule has replaced. */
	return job_has(job, JOB_PG_CRON_SETTINGS) && reason != NULL &&
		   strncmp(reason, HELD_BY, strlen(HELD_BY)) == 0;
}

static const char *
reason_to_hold(Oid owner)
{
	if (!settings_flag(SETTING_LAUNCH))
		return HELD_BY SETTING_LAUNCH;
	if (!settings_flag(SETTING_SUPERUSER_JOBS) && superuser_arg(owner))
		return HELD_BY SETTING_SUPERUSER_JOBS;
	return settings_zone() == NULL ? HELD_BY SETTING_ZONE ", which names no zone" : NULL;
}

static void
hold_or_release(Job *job, Oid owner)
{
	const char *reason = reason_to_hold(owner);

	if (reason != NULL && (DatumGetBool(job->values[JOB_ACTIVE]) || obey_is_held(job)))
		job_store_pause(job, reason);
	else if (reason == NULL && obey_is_held(job))
	{
		/* Without api_resume_job's checks: in the scheduler, an error would stop every job. */
		job_set(job, JOB_ACTIVE, BoolGetDatum(true));
		job_clear(job, JOB_PAUSE_REASON);
		job_store_revise(job);
	}
}

void
obey_settings(Job *job, JobChange *change)
{
	if (!settings_are_defined() || !tables_have_chains())
		return;
	obey_timing(job, change);
	obey_log_run(job, change);
	hold_or_release(job, job_owner(change->changed[JOB_OWNER] ? &change->given : job));
	pgcron_set(change, JOB_PG_CRON_SETTINGS, CStringGetTextDatum(summarize_settings()));
}

/* Adds the jobs whose summary sorts from one text on, until it reaches the current one. */
static List *
add_outdated(List *jobs, const char *from, const char *current)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, "job_pg_cron_settings_idx");
	scan_where(&scan, JOB_PG_CRON_SETTINGS, BTGreaterEqualStrategyNumber,
			   CStringGetTextDatum(from));
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Job job;

		job_from_tuple(tuple, &job);
		if (strcmp(job_text(&job, JOB_PG_CRON_SETTINGS), current) == 0)
			break;
		if (!job_is_removed(&job))
			jobs = lappend(jobs, heap_copytuple(tuple));
	}
	scan_end(&scan);
	return jobs;
}

bool
obey_new_settings(void)
{
	bool done = true;
	char *current;
	ListCell *cell;

	if (!tables_have_chains())
		return true;
	current = summarize_settings();
	foreach (cell, add_outdated(add_outdated(NIL, "", current), psprintf("%s ", current), current))
	{
		JobChange change = {0};
		Job job;

		/* To wait for one session's open transaction would hold up every job. */
		job_from_tuple(lfirst(cell), &job);
		if (!job_store_try_lock(job_text(&job, JOB_NAME), job_int64(&job, JOB_OWNER), &job))
		{
			done = false;
			continue;
		}
		if (job_has(&job, JOB_PG_CRON_SETTINGS) && job_has_fires(&job))
		{
			job_store_adopt_halt(&job);
			obey_settings(&job, &change);
			api_store_changes(&job, &change.given, change.changed);
		}
		pgcron_unlock(&job);
	}
	return done;
}

char *
obey_log_label(const Job *job)
{
	if (!settings_flag(SETTING_LOG_STATEMENT) || !pgcron_is_made(job))
		return NULL;
	return psprintf("cron job " INT64_FORMAT, pgcron_jobid(job));
}
