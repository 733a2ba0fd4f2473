/*
 * history.c
 *		qcron.run: what became of each fire.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "jobs/store/history.h"

/* The most records to remove at a time, so that other jobs fire meanwhile. */
#define PRUNE_BATCH 5000

enum
{
	RUN_ID,
	RUN_JOB_ID,
	RUN_SCHEDULED_AT,
	RUN_LAST_SCHEDULED_AT,
	RUN_FIRES,
	RUN_STARTED_AT,
	RUN_FINISHED_AT,
	RUN_ATTEMPT,
	RUN_PID,
	RUN_IS_SUCCESS,
	RUN_STATUS,
	RUN_SQLSTATE,
	RUN_MESSAGE,
	RUN_COLUMNS
};

static const char *const status_names[] = {"running",	"succeeded", "failed",
										   "timed_out", "cancelled", "interrupted",
										   "skipped",	"missed",	 NULL};

const char *
history_status_name(RunStatus status)
{
	return status_names[status];
}

bool
history_fetch(int64 run_id, Run *run)
{
	HeapTuple tuple = row_fetch(TABLE_RUN, run_id);
	Datum values[RUN_COLUMNS];
	bool nulls[RUN_COLUMNS];
	int status;

	if (tuple == NULL)
		return false;
	row_deform(TABLE_RUN, tuple, values, nulls);
	status = job_find_name(status_names, TextDatumGetCString(values[RUN_STATUS]));
	*run = (Run){
		.run_id = run_id,
		.job_id = DatumGetInt64(values[RUN_JOB_ID]),
		.scheduled_at = DatumGetTimestampTz(values[RUN_SCHEDULED_AT]),
		.last_scheduled_at = DatumGetTimestampTz(values[RUN_LAST_SCHEDULED_AT]),
		.fires = DatumGetInt64(values[RUN_FIRES]),
		.started_at = nulls[RUN_STARTED_AT] ? 0 : DatumGetTimestampTz(values[RUN_STARTED_AT]),
		.finished_at = nulls[RUN_FINISHED_AT] ? 0 : DatumGetTimestampTz(values[RUN_FINISHED_AT]),
		.attempt = DatumGetInt32(values[RUN_ATTEMPT]),
		.pid = nulls[RUN_PID] ? 0 : DatumGetInt32(values[RUN_PID]),
		.status = status >= 0 ? (RunStatus) status : RUN_INTERRUPTED,
		.tid = tuple->t_self,
	};
	return true;
}

static void
store(const Run *run, ItemPointerData tid)
{
	Datum values[RUN_COLUMNS] = {
		[RUN_ID] = Int64GetDatum(run->run_id),
		[RUN_JOB_ID] = Int64GetDatum(run->job_id),
		[RUN_SCHEDULED_AT] = TimestampTzGetDatum(run->scheduled_at),
		[RUN_LAST_SCHEDULED_AT] =
			TimestampTzGetDatum(run->fires > 1 ? run->last_scheduled_at : run->scheduled_at),
		[RUN_FIRES] = Int64GetDatum(Max(run->fires, 1)),
		[RUN_STARTED_AT] = TimestampTzGetDatum(run->started_at),
		[RUN_FINISHED_AT] = TimestampTzGetDatum(run->finished_at),
		[RUN_ATTEMPT] = Int32GetDatum(run->attempt),
		[RUN_PID] = Int32GetDatum(run->pid),
		[RUN_IS_SUCCESS] = BoolGetDatum(run->status == RUN_SUCCEEDED),
		[RUN_STATUS] = CStringGetTextDatum(status_names[run->status]),
	};
	bool nulls[RUN_COLUMNS] = {
		[RUN_STARTED_AT] = run->started_at == 0,
		[RUN_FINISHED_AT] = run->finished_at == 0,
		[RUN_PID] = run->pid == 0,
		[RUN_SQLSTATE] = run->sqlerrcode == 0,
		[RUN_MESSAGE] = run->message == NULL || run->message[0] == '\0',
	};

	if (!nulls[RUN_SQLSTATE])
		values[RUN_SQLSTATE] = CStringGetTextDatum(unpack_sql_state(run->sqlerrcode));
	if (!nulls[RUN_MESSAGE])
		values[RUN_MESSAGE] = CStringGetTextDatum(run->message);
	row_store(TABLE_RUN, &tid, values, nulls);
}

void
history_insert(const Run *run)
{
	ItemPointerData none;

	ItemPointerSetInvalid(&none);
	store(run, none);
}

void
history_replace(const Run *run)
{
	Run earlier;

	if (history_fetch(run->run_id, &earlier) && earlier.status == RUN_RUNNING)
		store(run, earlier.tid);
	else
		history_insert(run);
}

void
history_count(JobState *state, int64 run_id, bool succeeded)
{
	Kept *kept = &state->kept[succeeded];

	kept->count++;
	kept->from_run_id = Min(kept->from_run_id, run_id);
}

/* Starting from a known id passes over deleted rows that cannot be vacuumed yet. */
static void
scan_oldest_first(RowScan *scan, const JobState *state, bool succeeded)
{
	scan_init(scan, TABLE_RUN, "run_job_idx");
	scan_where(scan, RUN_JOB_ID, BTEqualStrategyNumber, INT8OID, Int64GetDatum(state->job_id));
	scan_where(scan, RUN_IS_SUCCESS, BTEqualStrategyNumber, BOOLOID, BoolGetDatum(succeeded));
	scan_where(scan, RUN_ID, BTGreaterEqualStrategyNumber, INT8OID,
			   Int64GetDatum(state->kept[succeeded].from_run_id));
}

static int64
run_id_of(HeapTuple tuple)
{
	int64 run_id;

	row_to_struct(tuple, &run_id, sizeof(run_id));
	return run_id;
}

void
history_recount(JobState *state, RunFilter is_open)
{
	for (int succeeded = 0; succeeded < 2; succeeded++)
	{
		RowScan scan;
		HeapTuple tuple;

		state->kept[succeeded] = (Kept){0};
		scan_oldest_first(&scan, state, succeeded);
		while ((tuple = scan_next(&scan)) != NULL)
		{
			CHECK_FOR_INTERRUPTS();
			state->kept[succeeded].count += !is_open(run_id_of(tuple));
		}
		scan_end(&scan);
	}
}

static bool
prune_kind(JobState *state, bool succeeded, int64 keep, RunFilter is_open)
{
	Kept *kept = &state->kept[succeeded];
	int64 first_left = PG_INT64_MAX;
	int64 run_id = kept->from_run_id;
	RowScan scan;

	if (kept->count <= keep)
		return true;

	scan_oldest_first(&scan, state, succeeded);
	for (int seen = 0; seen < PRUNE_BATCH && kept->count > keep; seen++)
	{
		HeapTuple tuple = scan_next(&scan);

		CHECK_FOR_INTERRUPTS();
		if (tuple == NULL)
		{
			kept->count = keep;
			break;
		}
		run_id = run_id_of(tuple);
		if (is_open(run_id))
			continue;

		/* A row that is locked is being deleted, and a recount will follow. */
		if (!row_try_delete(TABLE_RUN, &tuple->t_self))
			first_left = Min(first_left, run_id);
		kept->count--;
	}
	scan_end(&scan);
	kept->from_run_id = Min(first_left, run_id);
	return kept->count <= keep;
}

bool
history_prune(JobState *state, int64 keep, RunFilter is_open)
{
	bool others_done = prune_kind(state, false, keep, is_open);

	return prune_kind(state, true, keep, is_open) && others_done;
}
