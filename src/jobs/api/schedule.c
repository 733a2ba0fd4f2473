/*
 * schedule.c
 *		The SQL functions that make, change and remove jobs.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "jobs/api/advice.h"
#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/api/links.h"
#include "jobs/api/options.h"
#include "jobs/api/target.h"

PG_FUNCTION_INFO_V1(qcron_schedule);
PG_FUNCTION_INFO_V1(qcron_schedule_after);
PG_FUNCTION_INFO_V1(qcron_schedule_on_failure);
PG_FUNCTION_INFO_V1(qcron_alter_job);
PG_FUNCTION_INFO_V1(qcron_unschedule);
PG_FUNCTION_INFO_V1(qcron_pause);
PG_FUNCTION_INFO_V1(qcron_resume);

/* With KIND_UNKNOWN, the arguments imply the kind. */
static int64
schedule(FunctionCallInfo fcinfo, JobKind kind)
{
	Arguments arguments;
	bool changed[JOB_COLUMNS];
	Target target;

	api_begin_change();
	target.name = options_name(fcinfo->args[0]);
	options_read(fcinfo, &arguments);
	options_refuse_nulls(&arguments);
	if (kind != KIND_UNKNOWN)
		options_set_kind(&arguments.given, kind);
	options_add_defaults(&arguments.given);
	target.owner = job_int64(&arguments.given, JOB_OWNER);
	for (int column = 0; column < JOB_COLUMNS; column++)
		changed[column] = column == JOB_OWNER || column >= JOB_NAME;

	if (kind == KIND_FOLLOWER)
		job_store_lock_chains(target.owner);
	if (job_store_lock(target.name, target.owner, &target.job))
		job_store_adopt_halt(&target.job);
	else
		api_blank_job(&target.job);
	if (kind == KIND_FOLLOWER)
		links_attach(&target.job, target.name, target.owner, arguments.extra[EXTRA_AFTER]);
	api_store_changes(&target.job, &arguments.given, changed);
	target_unlock(&target);

	advice_on_reading(&arguments.given);
	if (!DatumGetBool(target.job.values[JOB_ACTIVE]))
		ereport(NOTICE, errmsg("job \"%s\" was replaced, and stays paused", target.name),
				errhint("Call qcron.resume() to let it fire."));
	api_warn_if_not_preloaded();
	return job_int64(&target.job, JOB_ID);
}

Datum
qcron_schedule(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(schedule(fcinfo, KIND_UNKNOWN));
}

Datum
qcron_schedule_after(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(schedule(fcinfo, KIND_FOLLOWER));
}

Datum
qcron_schedule_on_failure(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(schedule(fcinfo, KIND_HANDLER));
}

/* Giving one of schedule, every and at clears the other two. */
static void
mark_kind_change(bool *changed)
{
	int given = changed[JOB_SCHEDULE] + changed[JOB_EVERY] + changed[JOB_AT];

	if (given > 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("only one of schedule, every and at can be given"));
	changed[JOB_SCHEDULE] = changed[JOB_EVERY] = changed[JOB_AT] = given == 1;
	changed[JOB_PG_CRON_TEXT] = given == 1;
}

Datum
qcron_alter_job(PG_FUNCTION_ARGS)
{
	Arguments arguments;
	bool changed[JOB_COLUMNS];
	Target target;
	RoleRef heir;
	Job as_given;
	Job clash;

	api_begin_change();
	options_read(fcinfo, &arguments);
	as_given = arguments.given;
	options_reset(&arguments, changed);
	mark_kind_change(changed);
	target_need(fcinfo->args[0], arguments.extra[EXTRA_OWNER], job_store_lock, &target);
	if (!changed[JOB_SCHEDULE])
		options_refuse_for_kind(&as_given, job_kind(&target.job));

	heir = changed[JOB_OWNER] ? job_int64(&arguments.given, JOB_OWNER) : target.owner;
	if (heir != target.owner && job_store_lock(target.name, heir, &clash))
		ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
				errmsg("role \"%s\" already has a job \"%s\"",
					   GetUserNameFromId(role_ref_oid(heir), false), target.name));

	job_store_adopt_halt(&target.job);
	api_store_changes(&target.job, &arguments.given, changed);
	if (heir != target.owner)
		job_store_unlock(target.name, heir);
	target_unlock(&target);
	advice_on_reading(&as_given);
	PG_RETURN_VOID();
}

Datum
qcron_unschedule(PG_FUNCTION_ARGS)
{
	Target target;
	bool found;

	target_name(fcinfo->args[0], fcinfo->args[1], &target);
	found = job_store_lock(target.name, target.owner, &target.job);
	if (found)
		api_remove_job(&target.job, true);
	target_unlock(&target);
	PG_RETURN_BOOL(found);
}

Datum
qcron_pause(PG_FUNCTION_ARGS)
{
	Target target;

	target_need(fcinfo->args[0], fcinfo->args[1], job_store_lock, &target);

	/* Or an import or a setting of pg_cron's would take the pause for its own, and end it. */
	job_clear(&target.job, JOB_PAUSE_REASON);
	job_store_adopt_halt(&target.job);
	job_store_pause(&target.job, NULL);
	job_store_write(&target.job);
	target_unlock(&target);
	PG_RETURN_VOID();
}

Datum
qcron_resume(PG_FUNCTION_ARGS)
{
	Target target;

	target_need(fcinfo->args[0], fcinfo->args[1], job_store_lock, &target);
	job_store_adopt_halt(&target.job);
	api_resume_job(&target.job);
	job_store_write(&target.job);
	target_unlock(&target);
	PG_RETURN_VOID();
}
