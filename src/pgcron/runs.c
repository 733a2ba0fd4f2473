/*
 * runs.c
 *		The rows of cron.job_run_details: qcron's runs, and those that pg_cron made.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "jobs/api/api.h"
#include "jobs/api/commit.h"
#include "jobs/store/claim.h"
#include "jobs/store/ids.h"
#include "jobs/store/pruning.h"
#include "pgcron/face.h"
#include "pgcron/find.h"
#include "pgcron/runs.h"

PG_FUNCTION_INFO_V1(qcron_pgcron_started_runs);
PG_FUNCTION_INFO_V1(qcron_pgcron_insert_run);
PG_FUNCTION_INFO_V1(qcron_pgcron_delete_run);

extern Datum qcron_started_runs(PG_FUNCTION_ARGS);

/* Of qcron.pg_cron_history, with its key first. */
typedef enum LoadedColumn
{
	LOADED_RUNID,
	LOADED_JOBID,
	LOADED_PID,
	LOADED_DATABASE,
	LOADED_USERNAME,
	LOADED_COMMAND,
	LOADED_STATUS,
	LOADED_MESSAGE,
	LOADED_START,
	LOADED_END,
	LOADED_COLUMNS
} LoadedColumn;

static const Column columns[LOADED_COLUMNS] = {
	[LOADED_RUNID] = {.name = "runid", .type = COLUMN_INT8},
	[LOADED_JOBID] = {.name = "jobid", .type = COLUMN_INT8},
	[LOADED_PID] = {.name = "job_pid", .type = COLUMN_INT4},
	[LOADED_DATABASE] = {.name = "database", .type = COLUMN_TEXT},
	[LOADED_USERNAME] = {.name = "username", .type = COLUMN_TEXT},
	[LOADED_COMMAND] = {.name = "command", .type = COLUMN_TEXT},
	[LOADED_STATUS] = {.name = "status", .type = COLUMN_TEXT},
	[LOADED_MESSAGE] = {.name = "return_message", .type = COLUMN_TEXT},
	[LOADED_START] = {.name = "start_time", .type = COLUMN_TIMESTAMPTZ},
	[LOADED_END] = {.name = "end_time", .type = COLUMN_TIMESTAMPTZ},
};

static Table loaded_table = {.name = "pg_cron_history",
							 .key = "pg_cron_history_pkey",
							 .since = SINCE_1_1,
							 .columns = columns,
							 .column_count = LOADED_COLUMNS};

typedef struct RunRow
{
	Datum values[LOADED_COLUMNS];
	bool nulls[LOADED_COLUMNS];
} RunRow;

/* qcron.started_runs() goes by membership of the owner.  An abort restores the user. */
Datum
qcron_pgcron_started_runs(PG_FUNCTION_ARGS)
{
	Datum result;
	Oid user;
	int context;

	GetUserIdAndSecContext(&user, &context);
	if (face_sees_all())
		SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID, context | SECURITY_LOCAL_USERID_CHANGE);
	result = qcron_started_runs(fcinfo);
	SetUserIdAndSecContext(user, context);
	return result;
}

static RunRow
read_row(const TriggerData *trigger)
{
	TupleDesc view = RelationGetDescr(trigger->tg_relation);
	RunRow row;

	/* The view has the jobid first. */
	for (int column = 0; column < LOADED_COLUMNS; column++)
	{
		int attnum = column <= LOADED_JOBID ? LOADED_JOBID - column + 1 : column + 1;

		row.values[column] = heap_getattr(trigger->tg_trigtuple, attnum, view, &row.nulls[column]);
	}
	return row;
}

Datum
qcron_pgcron_insert_run(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = face_trigger(fcinfo, RUN_VIEW);
	RunRow row = read_row(trigger);
	int attnum = LOADED_JOBID + 1;

	api_begin_change();
	face_need_update();
	if (!face_sees_all() &&
		(row.nulls[LOADED_USERNAME] || strcmp(TextDatumGetCString(row.values[LOADED_USERNAME]),
											  GetUserNameFromId(GetUserId(), false)) != 0))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied to add a run of another role to cron.%s", RUN_VIEW));

	if (row.nulls[LOADED_RUNID])
		row.values[LOADED_RUNID] = Int64GetDatum(ids_next_run());
	else if (superuser())
		ids_pass(true, DatumGetInt64(row.values[LOADED_RUNID]));
	row.nulls[LOADED_RUNID] = false;
	row_store(&loaded_table, NULL, row.values, row.nulls);
	return PointerGetDatum(
		heap_modify_tuple_by_cols(trigger->tg_trigtuple, RelationGetDescr(trigger->tg_relation), 1,
								  &attnum, &row.values[LOADED_RUNID], &row.nulls[LOADED_RUNID]));
}

/* While a claim stands, its record is what keeps the run from being repeated. */
static bool
delete_if_over(Run *run)
{
	ClaimRow claim;

	if (claim_fetch(run->run_id, &claim))
		return false;
	request_at_commit((Request){.kind = REQUEST_RECOUNT, .job_id = run->job_id});
	return pruning_remove(run);
}

/*
 * pg_cron and qcron may both have used a run's id, but not for the same start.
 * A row that a role has inserted can say anything, so the owner counts too.
 */
static bool
is_qcron_run(const RunRow *row, Run *run)
{
	Job job;

	return history_fetch(DatumGetInt64(row->values[LOADED_RUNID]), run) &&
		   run->started_at ==
			   (row->nulls[LOADED_START] ? 0 : DatumGetInt64(row->values[LOADED_START])) &&
		   !row->nulls[LOADED_JOBID] && job_fetch(run->job_id, &job) &&
		   pgcron_jobid(&job) == DatumGetInt64(row->values[LOADED_JOBID]) &&
		   (job_owner(&job) == GetUserId() || face_sees_all());
}

static bool
delete_loaded(const RunRow *row)
{
	HeapTuple tuple = row_fetch(&loaded_table, DatumGetInt64(row->values[LOADED_RUNID]));
	RunRow stored;

	if (tuple == NULL)
		return false;
	row_deform(&loaded_table, tuple, stored.values, stored.nulls);
	if (stored.nulls[LOADED_START] != row->nulls[LOADED_START] ||
		(!row->nulls[LOADED_START] &&
		 DatumGetInt64(stored.values[LOADED_START]) != DatumGetInt64(row->values[LOADED_START])))
		return false;
	return row_try_delete(&loaded_table, &tuple->t_self);
}

/* The view has shown the row to the caller, which in pg_cron is the right to delete it. */
Datum
qcron_pgcron_delete_run(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = face_trigger(fcinfo, RUN_VIEW);
	RunRow row = read_row(trigger);
	Run run;

	api_begin_change();
	if (is_qcron_run(&row, &run) ? delete_if_over(&run) : delete_loaded(&row))
		return PointerGetDatum(trigger->tg_trigtuple);
	return PointerGetDatum(NULL);
}

void
runs_delete_since(const Job *job, TimestampTz since)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "qcron run", ALLOCSET_DEFAULT_SIZES);
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &run_table, "run_job_idx");
	scan_where_id(&scan, RUN_JOB_ID, job_int64(job, JOB_ID));
	while ((tuple = scan_next(&scan)) != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(scratch);
		Run run;

		history_from_tuple(tuple, &run);
		if ((run.started_at != 0 ? run.started_at : run.scheduled_at) >= since)
			(void) delete_if_over(&run);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	scan_end(&scan);
	MemoryContextDelete(scratch);
}

void
runs_delete_loaded(void)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &loaded_table, NULL);
	while ((tuple = scan_next(&scan)) != NULL)
		(void) row_try_delete(&loaded_table, &tuple->t_self);
	scan_end(&scan);
}

void
runs_delete_all(void)
{
	ListCell *cell;

	runs_delete_loaded();
	foreach (cell, pgcron_all_jobs())
	{
		const Job *job = lfirst(cell);

		if (job_has_fires(job) && (pgcron_is_made(job) || pgcron_is_mine(job_owner(job))))
			runs_delete_since(job, TIME_NONE);
	}
}
