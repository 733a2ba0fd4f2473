/*
 * pruning.c
 *		Keeps each job's history within its keep_runs.
 *
 * A job's state counts its records, so that pruning never has to count rows.
 */
#include "postgres.h"

#include "jobs/store/input.h"
#include "jobs/store/pruning.h"

/* The most records to look at in one go, so that other jobs fire meanwhile. */
#define PRUNE_BATCH 5000

void
pruning_count(JobState *state, int64 run_id, RunStatus status, TimestampTz scheduled_at)
{
	Kept *kept = &state->kept[history_class(status)];

	kept->count++;
	kept->from_run_id = Min(kept->from_run_id, run_id);
	if (status == RUN_SUCCEEDED)
		state->last_success = Max(state->last_success, scheduled_at);
}

/* Starting from a known id passes over deleted rows that cannot be vacuumed yet. */
static void
scan_oldest_first(RowScan *scan, int64 job_id, bool succeeded, int64 from_run_id)
{
	scan_init(scan, &run_table, "run_job_idx");
	scan_where_id(scan, RUN_JOB_ID, job_id);
	scan_where(scan, RUN_IS_SUCCESS, BTEqualStrategyNumber, BoolGetDatum(succeeded));
	scan_where(scan, RUN_ID, BTGreaterEqualStrategyNumber, Int64GetDatum(from_run_id));
}

void
pruning_recount(JobState *state, RunFilter is_open)
{
	memset(state->kept, 0, sizeof(state->kept));
	for (int succeeded = 0; succeeded < 2; succeeded++)
	{
		RowScan scan;
		HeapTuple tuple;

		scan_oldest_first(&scan, state->job_id, succeeded, 0);
		while ((tuple = scan_next(&scan)) != NULL)
		{
			Run run;

			history_from_tuple(tuple, &run);
			if (!is_open(run.run_id))
				pruning_count(state, run.run_id, run.status, run.scheduled_at);
		}
		scan_end(&scan);
	}
}

bool
pruning_remove(Run *run)
{
	if (!row_try_delete(&run_table, &run->tid))
		return false;
	if (run->has_input)
		rows_delete(&input_table, run->run_id);
	return true;
}

/* Gives how many records the state counted that are not there. */
static int64
trim_class(JobState *state, RunClass class, int64 keep, RunFilter is_open)
{
	Kept *kept = &state->kept[class];
	int64 first_left = PG_INT64_MAX;
	int64 missing = 0;
	Run run = {.run_id = kept->from_run_id};
	RowScan scan;

	if (kept->count <= keep)
		return 0;

	scan_oldest_first(&scan, state->job_id, class == CLASS_SUCCESS, kept->from_run_id);
	for (int seen = 0; seen < PRUNE_BATCH && kept->count > keep; seen++)
	{
		HeapTuple tuple = scan_next(&scan);

		if (tuple == NULL)
		{
			missing = kept->count;
			kept->count = 0;
			break;
		}
		history_from_tuple(tuple, &run);
		if (history_class(run.status) != class || is_open(run.run_id))
			continue;

		/* A row that is locked is being deleted, and a recount will follow. */
		if (!pruning_remove(&run))
			first_left = Min(first_left, run.run_id);
		kept->count--;
	}
	scan_end(&scan);
	kept->from_run_id = Min(first_left, run.run_id);
	return missing;
}

/*
 * Failures share their allowance with skipped, missed and cancelled runs.  Each
 * side may use what the other leaves, but is sure of a half, so that a stream
 * of skipped fires cannot push a failure out.
 */
bool
pruning_trim(JobState *state, int64 successes, int64 others, RunFilter is_open)
{
	Kept *failures = &state->kept[CLASS_FAILURE];
	Kept *rest = &state->kept[CLASS_OTHER];

	/* 1.0's tables do not count failures apart.  There, what is not among the rest is one. */
	failures->count +=
		trim_class(state, CLASS_OTHER, Max(others / 2, others - failures->count), is_open);
	if (rest->count + failures->count > others)
		(void) trim_class(state, CLASS_FAILURE, others - Min(rest->count, others / 2), is_open);
	(void) trim_class(state, CLASS_SUCCESS, successes, is_open);
	return state->kept[CLASS_SUCCESS].count <= successes && failures->count + rest->count <= others;
}
