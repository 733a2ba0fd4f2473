/*
 * history.c
 *		qcron.run: what became of each fire.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "jobs/store/history.h"

static const Column columns[RUN_COLUMNS] = {
	[RUN_ID] = {.name = "run_id", .type = COLUMN_INT8},
	[RUN_JOB_ID] = {.name = "job_id", .type = COLUMN_INT8},
	[RUN_SCHEDULED_AT] = {.name = "scheduled_at", .type = COLUMN_TIMESTAMPTZ},
	[RUN_LAST_SCHEDULED_AT] = {.name = "last_scheduled_at", .type = COLUMN_TIMESTAMPTZ},
	[RUN_FIRES] = {.name = "fires", .type = COLUMN_INT8},
	[RUN_STARTED_AT] = {.name = "started_at", .type = COLUMN_TIMESTAMPTZ},
	[RUN_FINISHED_AT] = {.name = "finished_at", .type = COLUMN_TIMESTAMPTZ},
	[RUN_ATTEMPT] = {.name = "attempt", .type = COLUMN_INT4},
	[RUN_PID] = {.name = "pid", .type = COLUMN_INT4},
	[RUN_IS_SUCCESS] = {.name = "succeeded", .type = COLUMN_BOOL},
	[RUN_STATUS] = {.name = "status", .type = COLUMN_TEXT},
	[RUN_SQLSTATE] = {.name = "sqlstate", .type = COLUMN_TEXT},
	[RUN_MESSAGE] = {.name = "message", .type = COLUMN_TEXT},
	[RUN_CHAIN_ID] = {.name = "chain_id", .type = COLUMN_INT8, .since = SINCE_1_1},
	[RUN_HAS_INPUT] = {.name = "has_input", .type = COLUMN_BOOL, .since = SINCE_1_1},
	[RUN_ROWS] = {.name = "rows", .type = COLUMN_INT8, .since = SINCE_1_1},
	[RUN_DETAIL] = {.name = "detail", .type = COLUMN_TEXT, .since = SINCE_1_1},
	[RUN_HINT] = {.name = "hint", .type = COLUMN_TEXT, .since = SINCE_1_1},
	[RUN_CONTEXT] = {.name = "context", .type = COLUMN_TEXT, .since = SINCE_1_1},
	[RUN_OUTPUT] = {.name = "output", .type = COLUMN_TEXT, .since = SINCE_1_1},
	[RUN_RESULT] = {.name = "result", .type = COLUMN_TEXT, .since = SINCE_1_1},
};

Table run_table = {
	.name = "run", .key = "run_pkey", .columns = columns, .column_count = RUN_COLUMNS};

static const char *const status_names[] = {"running",	"succeeded", "failed",
										   "timed_out", "cancelled", "interrupted",
										   "skipped",	"missed",	 NULL};

const char *
history_status_name(RunStatus status)
{
	return status_names[status];
}

void
history_from_tuple(HeapTuple tuple, Run *run)
{
	Datum values[RUN_COLUMNS];
	bool nulls[RUN_COLUMNS];
	int status;

	row_deform(&run_table, tuple, values, nulls);
	status = job_find_name(status_names, TextDatumGetCString(values[RUN_STATUS]));
	*run = (Run){
		.run_id = DatumGetInt64(values[RUN_ID]),
		.job_id = DatumGetInt64(values[RUN_JOB_ID]),
		.scheduled_at = DatumGetTimestampTz(values[RUN_SCHEDULED_AT]),
		.last_scheduled_at = DatumGetTimestampTz(values[RUN_LAST_SCHEDULED_AT]),
		.fires = DatumGetInt64(values[RUN_FIRES]),
		.started_at = nulls[RUN_STARTED_AT] ? 0 : DatumGetTimestampTz(values[RUN_STARTED_AT]),
		.finished_at = nulls[RUN_FINISHED_AT] ? 0 : DatumGetTimestampTz(values[RUN_FINISHED_AT]),
		.attempt = DatumGetInt32(values[RUN_ATTEMPT]),
		.pid = nulls[RUN_PID] ? 0 : DatumGetInt32(values[RUN_PID]),
		.status = status >= 0 ? (RunStatus) status : RUN_INTERRUPTED,
		.chain_id = nulls[RUN_CHAIN_ID] ? 0 : DatumGetInt64(values[RUN_CHAIN_ID]),
		.has_input = DatumGetBool(values[RUN_HAS_INPUT]),
		.tid = tuple->t_self,
	};
}

bool
history_fetch(int64 run_id, Run *run)
{
	HeapTuple tuple = row_fetch(&run_table, run_id);

	if (tuple != NULL)
		history_from_tuple(tuple, run);
	return tuple != NULL;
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
		[RUN_CHAIN_ID] = Int64GetDatum(run->chain_id),
		[RUN_HAS_INPUT] = BoolGetDatum(true),
		[RUN_ROWS] = Int64GetDatum(run->details.rows),
	};
	bool nulls[RUN_COLUMNS] = {
		[RUN_STARTED_AT] = run->started_at == 0,
		[RUN_FINISHED_AT] = run->finished_at == 0,
		[RUN_PID] = run->pid == 0,
		[RUN_SQLSTATE] = run->sqlerrcode == 0,
		[RUN_MESSAGE] = run->message == NULL || run->message[0] == '\0',
		[RUN_CHAIN_ID] = run->chain_id == 0,
		[RUN_HAS_INPUT] = !run->has_input,
		[RUN_ROWS] = !run->details.has_rows,
	};

	if (!nulls[RUN_SQLSTATE])
		values[RUN_SQLSTATE] = CStringGetTextDatum(unpack_sql_state(run->sqlerrcode));
	if (!nulls[RUN_MESSAGE])
		values[RUN_MESSAGE] = CStringGetTextDatum(run->message);
	for (int i = 0; i < RUN_TEXTS; i++)
	{
		nulls[RUN_DETAIL + i] = run->details.texts[i] == NULL;
		if (!nulls[RUN_DETAIL + i])
			values[RUN_DETAIL + i] = CStringGetTextDatum(run->details.texts[i]);
	}
	row_store(&run_table, &tid, values, nulls);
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
