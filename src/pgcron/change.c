/*
 * change.c
 *		A change to a job, gathered from what pg_cron would be given.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/timestamp.h"

#include "jobs/api/api.h"
#include "jobs/api/options.h"
#include "pgcron/change.h"
#include "type/legacy_zones.h"
#include "type/zone.h"

/* So late a pg_cron that was held up still starts a run. */
#define MISFIRE_SECONDS (5 * SECS_PER_MINUTE)

void
pgcron_set(JobChange *change, JobColumn column, Datum value)
{
	job_set(&change->given, column, value);
	options_check_value(&change->given, column);
	change->changed[column] = true;
}

static void
clear(JobChange *change, JobColumn column)
{
	job_clear(&change->given, column);
	change->changed[column] = true;
}

static Datum
interval_from_seconds(int seconds)
{
	Interval *interval = palloc0(sizeof(Interval));

	interval->time = seconds * USECS_PER_SEC;
	return IntervalPGetDatum(interval);
}

/* pg_cron also takes POSIX offsets.  Those of whole hours have a zone with the same sign. */
static const CronZone *
zone_of_offset(const char *name)
{
	pg_tz *tz = strpbrk(name, "0123456789") != NULL ? pg_tzset(name) : NULL;
	long east;

	if (tz == NULL || !pg_get_timezone_offset(tz, &east) || east % SECS_PER_HOUR != 0)
		return NULL;
	return cronexpr_zone_lookup(psprintf("Etc/GMT%+ld", -east / SECS_PER_HOUR));
}

static const CronZone *
find_zone(const char *name)
{
	const CronZone *zone = cronexpr_zone_lookup(name);

	if (zone == NULL)
		zone = zone_of_offset(name);
	if (zone == NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("invalid value for parameter \"%s\": \"%s\"", "cron.timezone", name),
				legacy_zone_hint(name) != NULL
					? errhint("%s", legacy_zone_hint(name))
					: errhint("Give a name from pg_timezone_names, such as 'Europe/Berlin'."));
	return zone;
}

PgCronSchedule
pgcron_set_schedule(JobChange *change, Datum given)
{
	PgCronSchedule schedule = pgcron_read_schedule(TextDatumGetCString(given));

	/* Left undefined, so that pg_cron can be loaded too.  After a RESET it is empty. */
	const char *zone = GetConfigOption("cron.timezone", true, false);

	clear(change, JOB_SCHEDULE);
	clear(change, JOB_EVERY);
	clear(change, JOB_AT);
	pgcron_set(change, JOB_PG_CRON_TEXT, given);
	if (schedule.expr != 0)
		pgcron_set(change, JOB_SCHEDULE, schedule.expr);
	if (schedule.seconds != 0)
		pgcron_set(change, JOB_EVERY, interval_from_seconds(schedule.seconds));
	if (zone != NULL && zone[0] != '\0')
		pgcron_set(change, JOB_ZONE, CStringGetTextDatum(cronexpr_zone_name(find_zone(zone))));
	return schedule;
}

Oid
pgcron_owner(NullableDatum username, const char *refusal)
{
	const char *name;

	if (username.isnull)
		return GetUserId();

	name = TextDatumGetCString(username.value);
	if (!superuser() && get_role_oid(name, true) != GetUserId())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE), errmsg_internal("%s", refusal));
	return get_role_oid(name, false);
}

void
pgcron_identify(JobChange *change, const char *name, Oid owner)
{
	pgcron_set(change, JOB_NAME, CStringGetTextDatum(name));
	pgcron_set(change, JOB_OWNER, ObjectIdGetDatum(owner));
	if (!change->changed[JOB_DATABASE])
		clear(change, JOB_DATABASE);
}

void
pgcron_default_zone(JobChange *change)
{
	if (!change->changed[JOB_ZONE])
		pgcron_set(change, JOB_ZONE, CStringGetTextDatum("GMT"));
}

void
pgcron_add_defaults(JobChange *change)
{
	pgcron_default_zone(change);
	pgcron_set(change, JOB_ON_OVERLAP, CStringGetTextDatum(job_overlap_names[OVERLAP_QUEUE]));
	pgcron_set(change, JOB_ON_MISFIRE, CStringGetTextDatum(job_misfire_names[MISFIRE_SKIP]));
	pgcron_set(change, JOB_MISFIRE_AFTER, interval_from_seconds(MISFIRE_SECONDS));
	for (int column = JOB_NAME; column < JOB_COLUMNS; column++)
	{
		if (!change->changed[column])
			clear(change, (JobColumn) column);
	}
	options_add_defaults(&change->given);
}

void
pgcron_resume(Job *job, const JobChange *change)
{
	/* The job may have stopped for want of the owner or database that is being replaced. */
	if (change->changed[JOB_OWNER])
		job_copy(job, &change->given, JOB_OWNER);
	if (change->changed[JOB_DATABASE])
		job_copy(job, &change->given, JOB_DATABASE);
	api_resume_job(job);
}
