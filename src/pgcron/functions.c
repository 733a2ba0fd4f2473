/*
 * functions.c
 *		The functions of schema cron.
 *
 * They run with the caller's rights.  Errors that scripts are known to catch
 * have pg_cron's words, and its SQLSTATE, which is often XX000.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "pgcron/change.h"

PG_FUNCTION_INFO_V1(qcron_pgcron_is_mine);
PG_FUNCTION_INFO_V1(qcron_pgcron_schedule);
PG_FUNCTION_INFO_V1(qcron_pgcron_schedule_unnamed);
PG_FUNCTION_INFO_V1(qcron_pgcron_alter_job);
PG_FUNCTION_INFO_V1(qcron_pgcron_rename_job);
PG_FUNCTION_INFO_V1(qcron_pgcron_unschedule_id);
PG_FUNCTION_INFO_V1(qcron_pgcron_unschedule_name);

/* Of schedule_in_database() and alter_job().  schedule() has the first three. */
enum
{
	ARG_JOB,
	ARG_SCHEDULE,
	ARG_COMMAND,
	ARG_DATABASE,
	ARG_USERNAME,
	ARG_ACTIVE
};

static const NullableDatum not_given = {.isnull = true};

/* As in pg_cron, belonging to a role gives nothing over its jobs. */
static bool
is_mine(Oid owner)
{
	return owner == GetUserId() || superuser();
}

Datum
qcron_pgcron_is_mine(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(is_mine(PG_GETARG_OID(0)));
}

static NullableDatum
optional(FunctionCallInfo fcinfo, int argument)
{
	return argument < PG_NARGS() ? fcinfo->args[argument] : not_given;
}

static void
require(FunctionCallInfo fcinfo, int argument, const char *name)
{
	if (PG_ARGISNULL(argument))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR), errmsg("%s can not be NULL", name));
}

static char *
read_name(NullableDatum argument)
{
	char *name = options_name(argument);

	if (strncmp(name, UNNAMED_PREFIX, strlen(UNNAMED_PREFIX)) == 0)
		ereport(ERROR, errcode(ERRCODE_RESERVED_NAME), errmsg("job name \"%s\" is reserved", name),
				errdetail("Names that begin with \"%s\" stand for jobs that have none.",
						  UNNAMED_PREFIX));
	return name;
}

static char *
name_of_unnamed(const Job *job)
{
	return psprintf(UNNAMED_PREFIX INT64_FORMAT ")", job_int64(job, JOB_ID));
}

static void
read_change(JobChange *change, NullableDatum schedule, NullableDatum command,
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
		pgcron_set(change, JOB_COMMAND, command.value);
	if (!database.isnull)
		pgcron_set(change, JOB_DATABASE, database.value);
}

/* Locks a name that must be free. */
static void
lock_new_name(const char *name, RoleRef owner)
{
	Job clash;

	if (job_store_lock(name, owner, &clash))
		ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
				errmsg("role \"%s\" already has a job \"%s\"",
					   GetUserNameFromId(role_ref_oid(owner), false), name));
}

static void
unlock_job(const Job *job)
{
	job_store_unlock(job_text(job, JOB_NAME), job_int64(job, JOB_OWNER));
}

/* False if there is no such job.  One that the caller may not change is left unlocked. */
static bool
lock_by_id(int64 job_id, Job *job)
{
	Job seen;

	/* Locks go by name and owner, which may change while we wait. */
	while (job_fetch(job_id, &seen) && !job_is_removed(&seen))
	{
		*job = seen;
		if (!is_mine(job_owner(job)))
			return true;
		if (job_store_lock(job_text(&seen, JOB_NAME), job_int64(&seen, JOB_OWNER), job) &&
			job_int64(job, JOB_ID) == job_id)
			return true;
		unlock_job(&seen);
	}
	return false;
}

static void
lock_to_alter(FunctionCallInfo fcinfo, Job *job)
{
	if (!lock_by_id(PG_GETARG_INT64(ARG_JOB), job) || !is_mine(job_owner(job)))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
				errmsg("Job %lld does not exist or you don't own it",
					   (long long) PG_GETARG_INT64(ARG_JOB)));
	job_store_adopt_halt(job);
}

/* Stores the change to a locked job, also under another name or owner, and unlocks it. */
static void
store_altered(const Job *job, const JobChange *change, NullableDatum active)
{
	Job altered = *job;
	char *name = job_text(change->changed[JOB_NAME] ? &change->given : job, JOB_NAME);
	RoleRef owner = job_int64(change->changed[JOB_OWNER] ? &change->given : job, JOB_OWNER);
	bool moves = owner != job_int64(job, JOB_OWNER) || strcmp(name, job_text(job, JOB_NAME)) != 0;

	if (moves)
		lock_new_name(name, owner);
	if (!active.isnull && DatumGetBool(active.value))
		pgcron_resume(&altered, change);
	else if (!active.isnull)
		job_store_pause(&altered, NULL);
	api_store_changes(&altered, &change->given, change->changed);
	if (moves)
		job_store_unlock(name, owner);
	unlock_job(job);
}

static Datum
store_scheduled(const Job *job, const JobChange *change)
{
	api_store_changes(job, &change->given, change->changed);
	unlock_job(&change->given);
	api_warn_if_not_preloaded();
	return job->values[JOB_ID];
}

/* A job that is scheduled again keeps its other options, and stays active or paused. */
Datum
qcron_pgcron_schedule(PG_FUNCTION_ARGS)
{
	NullableDatum active = optional(fcinfo, ARG_ACTIVE);
	JobChange change = {0};
	char *name;
	Oid owner;
	Job job;

	require(fcinfo, ARG_JOB, "job_name");
	require(fcinfo, ARG_SCHEDULE, "schedule");
	require(fcinfo, ARG_COMMAND, "command");
	api_begin_change();
	name = read_name(fcinfo->args[ARG_JOB]);
	read_change(&change, fcinfo->args[ARG_SCHEDULE], fcinfo->args[ARG_COMMAND],
				optional(fcinfo, ARG_DATABASE));
	owner = pgcron_owner(optional(fcinfo, ARG_USERNAME),
						 "must be superuser to create a job for another role");
	pgcron_identify(&change, name, owner);

	if (job_store_lock(name, owner, &job))
		job_store_adopt_halt(&job);
	else
	{
		api_blank_job(&job);
		pgcron_add_defaults(&change);
		if (!active.isnull && !DatumGetBool(active.value))
			job_store_pause(&job, NULL);
	}
	return store_scheduled(&job, &change);
}

Datum
qcron_pgcron_schedule_unnamed(PG_FUNCTION_ARGS)
{
	JobChange change = {0};
	Job job;

	api_begin_change();
	read_change(&change, fcinfo->args[0], fcinfo->args[1], not_given);
	api_blank_job(&job);
	pgcron_identify(&change, name_of_unnamed(&job), GetUserId());
	pgcron_add_defaults(&change);
	lock_new_name(name_of_unnamed(&job), GetUserId());
	return store_scheduled(&job, &change);
}

static void
require_an_update(FunctionCallInfo fcinfo)
{
	for (int argument = ARG_SCHEDULE; argument <= ARG_ACTIVE; argument++)
	{
		if (!PG_ARGISNULL(argument))
			return;
	}
	ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR), errmsg("no updates specified"),
			errhint("Give at least one of schedule, command, database, username and active."));
}

Datum
qcron_pgcron_alter_job(PG_FUNCTION_ARGS)
{
	JobChange change = {0};
	Job job;

	require(fcinfo, ARG_JOB, "job_id");
	require_an_update(fcinfo);
	api_begin_change();
	if (!PG_ARGISNULL(ARG_USERNAME))
		pgcron_set(&change, JOB_OWNER,
				   ObjectIdGetDatum(pgcron_owner(fcinfo->args[ARG_USERNAME],
												 "must be superuser to alter username")));
	read_change(&change, fcinfo->args[ARG_SCHEDULE], fcinfo->args[ARG_COMMAND],
				fcinfo->args[ARG_DATABASE]);

	lock_to_alter(fcinfo, &job);
	store_altered(&job, &change, fcinfo->args[ARG_ACTIVE]);
	PG_RETURN_VOID();
}

Datum
qcron_pgcron_rename_job(PG_FUNCTION_ARGS)
{
	JobChange change = {0};
	Job job;

	require(fcinfo, ARG_JOB, "job_id");
	api_begin_change();
	lock_to_alter(fcinfo, &job);
	pgcron_set(
		&change, JOB_NAME,
		CStringGetTextDatum(PG_ARGISNULL(1) ? name_of_unnamed(&job) : read_name(fcinfo->args[1])));
	store_altered(&job, &change, not_given);
	PG_RETURN_VOID();
}

Datum
qcron_pgcron_unschedule_id(PG_FUNCTION_ARGS)
{
	Job job;

	api_begin_change();
	if (!lock_by_id(PG_GETARG_INT64(ARG_JOB), &job))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
				errmsg("could not find valid entry for job %lld",
					   (long long) PG_GETARG_INT64(ARG_JOB)));
	if (!is_mine(job_owner(&job)))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for table %s", "job"),
				errdetail("Only its owner or a superuser may unschedule a job."));
	job_store_remove(&job, true);
	unlock_job(&job);
	PG_RETURN_BOOL(true);
}

Datum
qcron_pgcron_unschedule_name(PG_FUNCTION_ARGS)
{
	char *name = text_to_cstring(PG_GETARG_TEXT_PP(ARG_JOB));
	Job job;

	api_begin_change();
	if (!job_store_lock(name, GetUserId(), &job))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
				errmsg("could not find valid entry for job '%s'", name));
	job_store_remove(&job, true);
	unlock_job(&job);
	PG_RETURN_BOOL(true);
}
