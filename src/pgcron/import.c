/*
 * import.c
 *		Copies one of pg_cron's jobs, for qcron.import_pg_cron().
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "pg_version.h"
#include "pgcron/import.h"
#include "pgcron/settings.h"
#include "pgcron/store.h"

PG_FUNCTION_INFO_V1(qcron_copy_pg_cron_job);

#define REASON_IMPORTED "imported from pg_cron"
#define REASON_INACTIVE "inactive in pg_cron"
#define REASON_DOUBTFUL "may fire at other times than in pg_cron"

enum
{
	ARG_JOBID,
	ARG_JOBNAME,
	ARG_SCHEDULE,
	ARG_COMMAND,
	ARG_DATABASE,
	ARG_USERNAME,
	ARG_ACTIVE,
	ARG_PAUSED
};

enum
{
	RESULT_JOB_ID,
	RESULT_NAME,
	RESULT_ZONE,
	RESULT_ACTIVE,
	RESULT_IS_NEW,
	RESULT_CAVEAT,
	RESULT_COLUMNS
};

char *
import_name_of_unnamed(int64 jobid)
{
	return psprintf(UNNAMED_PREFIX "pg_cron " INT64_FORMAT ")", jobid);
}

static char *
name_of_copy(FunctionCallInfo fcinfo)
{
	if (VARSIZE_ANY_EXHDR(PG_GETARG_TEXT_PP(ARG_JOBNAME)) == 0)
		return import_name_of_unnamed(PG_GETARG_INT64(ARG_JOBID));
	return options_name(fcinfo->args[ARG_JOBNAME]);
}

/* Why the copy is not to fire yet, or NULL. */
static const char *
reason_to_pause(FunctionCallInfo fcinfo, const PgCronSchedule *schedule)
{
	if (!PG_GETARG_BOOL(ARG_ACTIVE))
		return REASON_INACTIVE;
	if (schedule->has_backward_range)
		return REASON_DOUBTFUL;
	if (!settings_flag(SETTING_LAUNCH))
		return REASON_NOT_LAUNCHED;
	return PG_GETARG_BOOL(ARG_PAUSED) ? REASON_IMPORTED : NULL;
}

bool
import_is_waiting_copy(const Job *job)
{
	static const char *const reasons[] = {REASON_IMPORTED, REASON_INACTIVE, REASON_DOUBTFUL,
										  REASON_NOT_LAUNCHED, NULL};
	const char *reason = job_text(job, JOB_PAUSE_REASON);

	/* The import alone leaves pg_cron_made NULL. */
	return !job_has(job, JOB_PG_CRON_MADE) && reason != NULL && job_find_name(reasons, reason) >= 0;
}

/* Locks the name, and gives the earlier copy or else a blank job. */
static bool
find_copy(const char *name, Oid owner, Job *job)
{
	if (!job_store_lock(name, owner, job))
	{
		api_blank_job(job);
		return false;
	}
	if (!job_has(job, JOB_PG_CRON_TEXT))
		ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
				errmsg("its owner has a job of this name that was scheduled with qcron"));
	job_store_adopt_halt(job);
	return true;
}

static Datum
report(FunctionCallInfo fcinfo, const Job *job, const JobChange *change, bool is_new,
	   const char *caveat)
{
	Datum values[RESULT_COLUMNS] = {
		[RESULT_JOB_ID] = job->values[JOB_ID],
		[RESULT_NAME] = change->given.values[JOB_NAME],
		[RESULT_ZONE] = change->given.values[JOB_ZONE],
		[RESULT_ACTIVE] = job->values[JOB_ACTIVE],
		[RESULT_IS_NEW] = BoolGetDatum(is_new),
		[RESULT_CAVEAT] = caveat != NULL ? CStringGetTextDatum(caveat) : 0,
	};
	bool nulls[RESULT_COLUMNS] = {[RESULT_CAVEAT] = caveat == NULL};
	TupleDesc columns;

	if (get_call_result_type(fcinfo, NULL, &columns) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	return HeapTupleGetDatum(heap_form_tuple(columns, values, nulls));
}

Datum
qcron_copy_pg_cron_job(PG_FUNCTION_ARGS)
{
	JobChange change = {0};
	char *name = name_of_copy(fcinfo);
	Oid owner =
		pgcron_owner(fcinfo->args[ARG_USERNAME], "must be superuser to import another role's job");
	PgCronSchedule schedule = pgcron_set_schedule(&change, PG_GETARG_DATUM(ARG_SCHEDULE));
	const char *reason = reason_to_pause(fcinfo, &schedule);
	bool is_new;
	Job job;

	api_begin_change();
	pgcron_set(&change, JOB_COMMAND, PG_GETARG_DATUM(ARG_COMMAND));
	pgcron_set(&change, JOB_DATABASE, PG_GETARG_DATUM(ARG_DATABASE));
	pgcron_set(&change, JOB_NAME, CStringGetTextDatum(name));
	pgcron_identify(&change, owner);
	pgcron_default_zone(&change);

	is_new = !find_copy(name, owner, &job);
	if (is_new)
		pgcron_add_defaults(&change);

	/* A copy that someone has resumed or paused since stays so. */
	if (is_new || import_is_waiting_copy(&job))
	{
		if (reason != NULL)
			job_store_pause(&job, reason);
		else
			pgcron_resume(&job, &change);
	}
	api_store_changes(&job, &change.given, change.changed);
	job_store_unlock(name, owner);
	return report(fcinfo, &job, &change, is_new, pgcron_schedule_caveat(&schedule));
}
