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
#include "utils/guc.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/store/ids.h"
#include "pgcron/face.h"
#include "pgcron/find.h"
#include "pgcron/nodes.h"
#include "pgcron/settings.h"
#include "pgcron/store.h"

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

Datum
qcron_pgcron_is_mine(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(pgcron_is_mine(PG_GETARG_OID(0)));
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

static void
refuse_superuser(Oid owner)
{
	if (settings_are_defined() && !settings_flag(SETTING_SUPERUSER_JOBS) && superuser_arg(owner))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("cannot schedule jobs as superuser"),
				errdetail("%s is off.", SETTING_SUPERUSER_JOBS),
				errhint("Give the job to another role."));
}

/* Others' jobs are not locked, so that nobody can make their owners wait. */
static void
lock_to_alter(FunctionCallInfo fcinfo, Job *job)
{
	int64 jobid = PG_GETARG_INT64(ARG_JOB);

	if (!pgcron_find(jobid, job) || !pgcron_is_mine(job_owner(job)) || !pgcron_lock(jobid, job) ||
		!pgcron_is_mine(job_owner(job)))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
				errmsg("Job %lld does not exist or you don't own it", (long long) jobid));
}

static int64
schedule_new(const char *name, JobChange *change, NullableDatum active)
{
	if (settings_are_defined())
		nodes_set_name(change, GetConfigOption(SETTING_HOST, false, false));
	return pgcron_store_new(name, change, active.isnull || DatumGetBool(active.value));
}

/* A job that is scheduled again keeps its other options, and stays active or paused. */
static int64
schedule_again(const Job *job, JobChange *change)
{
	pgcron_store_altered(job, change, not_given);
	api_warn_if_not_preloaded();

	/* pg_cron uses up an id here, and scripts have the later ids written in. */
	if (face_is_stand_in())
		(void) ids_next_of_job_twin();
	return pgcron_jobid(job);
}

Datum
qcron_pgcron_schedule(PG_FUNCTION_ARGS)
{
	JobChange change = {0};
	int64 jobid;
	char *name;
	Oid owner;
	Job job;

	require(fcinfo, ARG_JOB, "job_name");
	require(fcinfo, ARG_SCHEDULE, "schedule");
	require(fcinfo, ARG_COMMAND, "command");
	api_begin_change();
	name = pgcron_read_name(fcinfo->args[ARG_JOB]);
	pgcron_read_change(&change, fcinfo->args[ARG_SCHEDULE], fcinfo->args[ARG_COMMAND],
					   optional(fcinfo, ARG_DATABASE));
	owner = pgcron_owner(optional(fcinfo, ARG_USERNAME),
						 "must be superuser to create a job for another role");
	refuse_superuser(owner);
	pgcron_identify(&change, owner);

	if (pgcron_lock_name(name, owner, &job))
		PG_RETURN_INT64(schedule_again(&job, &change));
	jobid = schedule_new(name, &change, optional(fcinfo, ARG_ACTIVE));
	job_store_unlock(name, owner);
	PG_RETURN_INT64(jobid);
}

Datum
qcron_pgcron_schedule_unnamed(PG_FUNCTION_ARGS)
{
	JobChange change = {0};

	api_begin_change();
	pgcron_read_change(&change, fcinfo->args[0], fcinfo->args[1], not_given);
	refuse_superuser(GetUserId());
	pgcron_identify(&change, GetUserId());
	PG_RETURN_INT64(schedule_new(NULL, &change, not_given));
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
	pgcron_read_change(&change, fcinfo->args[ARG_SCHEDULE], fcinfo->args[ARG_COMMAND],
					   fcinfo->args[ARG_DATABASE]);

	lock_to_alter(fcinfo, &job);
	refuse_superuser(job_owner(change.changed[JOB_OWNER] ? &change.given : &job));
	pgcron_store_altered(&job, &change, fcinfo->args[ARG_ACTIVE]);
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
	pgcron_set(&change, JOB_NAME,
			   CStringGetTextDatum(PG_ARGISNULL(1) ? pgcron_name_of_unnamed(&job)
												   : pgcron_read_name(fcinfo->args[1])));
	pgcron_store_altered(&job, &change, not_given);
	PG_RETURN_VOID();
}

Datum
qcron_pgcron_unschedule_id(PG_FUNCTION_ARGS)
{
	int64 jobid = PG_GETARG_INT64(ARG_JOB);
	Job job;

	api_begin_change();
	if (!pgcron_find(jobid, &job) || (pgcron_may_remove(&job) && !pgcron_lock(jobid, &job)))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
				errmsg("could not find valid entry for job %lld", (long long) jobid));
	if (!pgcron_may_remove(&job))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for table %s", "job"),
				errdetail("Only its owner or a superuser may unschedule a job."));
	pgcron_remove(&job, true);
	PG_RETURN_BOOL(true);
}

Datum
qcron_pgcron_unschedule_name(PG_FUNCTION_ARGS)
{
	char *name = text_to_cstring(PG_GETARG_TEXT_PP(ARG_JOB));
	Job job;

	api_begin_change();
	if (!pgcron_lock_name(name, GetUserId(), &job))
		ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
				errmsg("could not find valid entry for job '%s'", name));
	pgcron_remove(&job, true);
	PG_RETURN_BOOL(true);
}
