/*
 * run_columns.c
 *		The views' computed columns that tell of runs.
 *
 * Anyone can call these functions directly, so each checks who may see the job.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "jobs/api/lookup.h"

PG_FUNCTION_INFO_V1(qcron_owed_run);
PG_FUNCTION_INFO_V1(qcron_last_status);
PG_FUNCTION_INFO_V1(qcron_started_runs);

/* What qcron.owed_run keeps for the length of a query. */
typedef struct OwedRunCache
{
	List *started;
	TupleDesc columns;
} OwedRunCache;

static OwedRunCache *
owed_run_cache(FmgrInfo *function)
{
	if (function->fn_extra == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
		OwedRunCache *cache = palloc0(sizeof(OwedRunCache));

		cache->started = lookup_started_runs();
		function->fn_extra = cache;
		MemoryContextSwitchTo(caller);
	}
	return function->fn_extra;
}

static Datum
form_owed_run(FunctionCallInfo fcinfo, OwedRunCache *cache, const Job *job, const Run *run)
{
	bool queued = run->started_at == 0;
	Datum values[] = {job->values[JOB_NAME],
					  ObjectIdGetDatum(job_owner(job)),
					  job->values[JOB_POOL],
					  CStringGetTextDatum(queued ? "queued" : "running"),
					  TimestampTzGetDatum(run->started_at),
					  Int32GetDatum(run->pid)};
	bool nulls[] = {false, false, !job_has(job, JOB_POOL), false, queued, run->pid == 0};

	return lookup_result(fcinfo, &cache->columns, values, nulls);
}

Datum
qcron_owed_run(PG_FUNCTION_ARGS)
{
	OwedRunCache *cache = owed_run_cache(fcinfo->flinfo);
	int64 job_id = PG_GETARG_INT64(1);
	Job job;
	Run run;

	if (!lookup_job(job_id, &job) || !job_is_visible(&job) ||
		!lookup_owed_run(PG_GETARG_INT64(0), job_id, cache->started, &run))
		PG_RETURN_NULL();
	return form_owed_run(fcinfo, cache, &job, &run);
}

Datum
qcron_last_status(PG_FUNCTION_ARGS)
{
	int64 job_id = PG_GETARG_INT64(0);
	Job job;
	Run run;

	if (!lookup_job(job_id, &job) || !job_is_visible(&job) || !lookup_last_run(job_id, false, &run))
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(history_status_name(run.status)));
}

/* For qcron.runs in a database that is still at 1.0. */
Datum
qcron_started_runs(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	foreach (cell, lookup_started_runs())
	{
		const StartedRun *run = lfirst(cell);
		Datum values[] = {Int64GetDatum(run->run_id), TimestampTzGetDatum(run->started_at),
						  Int32GetDatum(run->pid)};
		bool nulls[lengthof(values)] = {0};

		if (is_member_of_role(GetUserId(), run->role))
			tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
	}
	return (Datum) 0;
}
