/*
 * change.c
 *		A change to a job, gathered from what pg_cron would be given.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "jobs/api/options.h"
#include "jobs/api/attempt.h"
#include "pgcron/change.h"
#include "pgcron/face.h"
#include "pgcron/settings.h"

/* So late a pg_cron that was held up still starts a run. */
#define MISFIRE_SECONDS (5 * SECS_PER_MINUTE)

void
pgcron_set_unchecked(JobChange *change, JobColumn column, Datum value)
{
	job_set(&change->given, column, value);
	change->changed[column] = true;
}

void
pgcron_set(JobChange *change, JobColumn column, Datum value)
{
	pgcron_set_unchecked(change, column, value);
	options_check_value(&change->given, column);
}

void
pgcron_clear(JobChange *change, JobColumn column)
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

PgCronSchedule
pgcron_set_schedule(JobChange *change, Datum given)
{
	PgCronSchedule schedule = pgcron_read_schedule(TextDatumGetCString(given));
	const char *setting = settings_text(SETTING_ZONE);
	const char *zone = settings_zone();

	pgcron_clear(change, JOB_SCHEDULE);
	pgcron_clear(change, JOB_EVERY);
	pgcron_clear(change, JOB_AT);
	pgcron_set(change, JOB_PG_CRON_TEXT, given);
	if (schedule.expr != 0)
		pgcron_set(change, JOB_SCHEDULE, schedule.expr);
	if (schedule.seconds != 0)
		pgcron_set(change, JOB_EVERY, interval_from_seconds(schedule.seconds));
	if (setting != NULL && zone == NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("invalid value for parameter \"%s\": \"%s\"", SETTING_ZONE, setting),
				errhint("Give a name from pg_timezone_names, such as 'Europe/Berlin'."));
	if (setting != NULL)
		pgcron_set(change, JOB_ZONE, CStringGetTextDatum(zone));
	return schedule;
}

static void
check_command(void *job)
{
	options_check_value(job, JOB_COMMAND);
}

/* pg_cron does not look at a command until it is due, and a script written for it must go on. */
static void
set_command(JobChange *change, Datum command)
{
	const char *problem;

	pgcron_set_unchecked(change, JOB_COMMAND, command);
	if (!face_is_stand_in() || toast_raw_datum_size(command) > MAX_COMMAND_BYTES)
		check_command(&change->given);
	else if ((problem = attempt_check(check_command, &change->given)) != NULL)
		ereport(WARNING, errcode(ERRCODE_SYNTAX_ERROR),
				errmsg("the job's command cannot work: %s", problem));
}

void
pgcron_read_change(JobChange *change, NullableDatum schedule, NullableDatum command,
				   NullableDatum database)
{
	if (!schedule.isnull)
	{
		PgCronSchedule parsed = pgcron_set_schedule(change, schedule.value);
		const char *caveat = pgcron_schedule_caveat(&parsed);

		if (caveat != NULL)
			ereport(WARNING, errmsg_internal("%s", caveat));
	}
	if (!command.isnull)
		set_command(change, command.value);
	if (!database.isnull)
		pgcron_set(change, JOB_DATABASE, database.value);
}

char *
pgcron_read_name(NullableDatum argument)
{
	char *name = options_name(argument);

	if (strncmp(name, UNNAMED_PREFIX, strlen(UNNAMED_PREFIX)) == 0)
		ereport(ERROR, errcode(ERRCODE_RESERVED_NAME), errmsg("job name \"%s\" is reserved", name),
				errdetail("Names that begin with \"%s\" stand for jobs that have none.",
						  UNNAMED_PREFIX));
	return name;
}

Oid
pgcron_owner(NullableDatum username, const char *refusal)
{
	const char *name;
	Oid role;

	if (username.isnull)
		return GetUserId();

	name = TextDatumGetCString(username.value);
	role = get_role_oid(name, true);
	if (!superuser() && role != GetUserId())
		ereport(ERROR, errcode(face_errcode(ERRCODE_INSUFFICIENT_PRIVILEGE)),
				errmsg_internal("%s", refusal));
	if (!OidIsValid(role))
		ereport(ERROR, errcode(face_errcode(ERRCODE_UNDEFINED_OBJECT)),
				errmsg("role \"%s\" does not exist", name));
	return role;
}

void
pgcron_identify(JobChange *change, Oid owner)
{
	pgcron_set(change, JOB_OWNER, ObjectIdGetDatum(owner));
	if (!change->changed[JOB_DATABASE])
		pgcron_clear(change, JOB_DATABASE);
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
			pgcron_clear(change, (JobColumn) column);
	}
	options_add_defaults(&change->given);
}
