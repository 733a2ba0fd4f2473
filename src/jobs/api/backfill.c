/*
 * backfill.c
 *		The SQL function that asks for a job's past fires.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/api/api.h"
#include "jobs/api/commit.h"
#include "jobs/api/job_store.h"
#include "jobs/api/target.h"
#include "jobs/ipc/current_run.h"
#include "jobs/store/cursor.h"
#include "jobs/store/ids.h"
#include "jobs/store/state.h"

PG_FUNCTION_INFO_V1(qcron_backfill);

#define MAX_BACKFILLS_PER_JOB 1000

static JobTime
read_bound(NullableDatum bound, const char *argument)
{
	if (bound.isnull)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("%s must not be null", argument));
	if (DatumGetTimestampTz(bound.value) < TIME_MIN || DatumGetTimestampTz(bound.value) > TIME_END)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s must be in the years 1 to 9999", argument));
	return DatumGetTimestampTz(bound.value);
}

static void
read_timing(const Target *target, Timing *timing)
{
	JobKind kind = job_kind(&target->job);
	Halt halt;

	if (kind >= KIND_STARTUP)
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("job \"%s\" has no schedule to backfill", target->name),
				kind == KIND_FOLLOWER ? errhint("Backfill the root of its chain.") : 0);
	halt = job_backfill_timing(&target->job, timing);
	if (halt != HALT_NONE)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot backfill job \"%s\": %s", target->name, job_halt_reason(halt)));
}

static void
add_cursor(const Target *target, Backfill fires)
{
	CursorRow cursor = {.job_id = job_int64(&target->job, JOB_ID),
						.owner = target->owner,
						.requested_at = GetCurrentTimestamp(),
						.fires = fires,
						.for_handler = current_run_is_for_handler()};

	if (list_length(cursor_list(cursor.job_id, MAX_BACKFILLS_PER_JOB)) == MAX_BACKFILLS_PER_JOB)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("job \"%s\" already has %d backfills", target->name, MAX_BACKFILLS_PER_JOB),
				errhint("Wait for some to end, or end them with qcron.cancel()."));
	cursor.backfill_id = ids_next_run();
	row_store_struct(&cursor_table, NULL, &cursor);
	request_at_commit((Request){.kind = REQUEST_JOB, .job_id = cursor.job_id});
}

Datum
qcron_backfill(PG_FUNCTION_ARGS)
{
	JobTime start = read_bound(fcinfo->args[1], "start");
	JobTime stop = read_bound(fcinfo->args[2], "stop");
	Backfill backfill;
	Target target;
	Timing timing;
	int64 fires;

	target_need(fcinfo->args[0], fcinfo->args[3], job_store_find, &target);
	if (stop < start)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("stop must be no earlier than start"));
	read_timing(&target, &timing);
	fires = backfill_plan(&timing, start, stop, &backfill);
	if (fires == 0)
		PG_RETURN_INT64(0);

	add_cursor(&target, backfill);
	if (timing_prev(&timing, stop) > GetCurrentTimestamp())
		ereport(WARNING, errmsg("the backfill includes fires that are yet to come"),
				errdetail("It runs them without waiting, and they also fire at their time."),
				errhint("To leave them out, give now() as stop."));
	api_warn_if_not_preloaded();
	PG_RETURN_INT64(fires);
}
