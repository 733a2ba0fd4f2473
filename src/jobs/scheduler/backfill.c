/*
 * backfill.c
 *		Claims the fires of backfills, one at a time for each job.
 *
 * A cursor moves on in the transaction that claims its fire, so no crash can
 * lose or repeat one.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/scheduler/backfill.h"
#include "jobs/scheduler/book.h"
#include "jobs/store/cursor.h"

/* False if the cursor had no fire left, as when the schedule has changed. */
static bool
claim_next_fire(Pass *pass, OpenJob *open, const Timing *timing, CursorRow *cursor)
{
	JobTime fire = backfill_take(timing, &cursor->fires);
	ClaimRow row = claim_new(&open->job, fire, open->policy.on_overlap != OVERLAP_ALLOW);

	if (backfill_is_done(&cursor->fires))
		row_delete(&cursor_table, &cursor->tid);
	else
		row_store_struct(&cursor_table, &cursor->tid, cursor);
	if (fire == TIME_NEVER)
		return false;

	row.manual = true;
	row.cause = CAUSE_BACKFILL;
	row.for_handler = cursor->for_handler;
	open_job_claim(pass, open, &row, NULL);
	return true;
}

void
backfill_continue(Pass *pass, OpenJob *open)
{
	const Job *job = &open->job;
	const Track *track = book_track(open->state.job_id);
	List *first;

	if (job_is_removed(job))
		backfill_cancel(open->state.job_id, TIME_NEVER);
	if (job_is_removed(job) || (track != NULL && track->backfills > 0))
		return;

	while ((first = cursor_list(open->state.job_id, 1)) != NIL)
	{
		CursorRow *cursor = linitial(first);
		Timing timing;

		if (cursor->owner != job_int64(job, JOB_OWNER) || job_kind(job) >= KIND_STARTUP)
			row_delete(&cursor_table, &cursor->tid);

		/* Without its zone or calendar, it waits for the change to the job that mends that. */
		else if (job_backfill_timing(job, &timing) != HALT_NONE ||
				 claim_next_fire(pass, open, &timing, cursor))
			return;
	}
}

void
backfill_run_ended(Pass *pass, OpenJob *open)
{
	Track *track = book_track(open->state.job_id);

	if (track != NULL && track->count > 0)
	{
		track->behind_backfill = true;
		track->unblocked_at = GetCurrentTimestamp();
	}
	backfill_continue(pass, open);
}

void
backfill_cancel(int64 job_id, TimestampTz requested_before)
{
	ListCell *cell;

	foreach (cell, cursor_list(job_id, PG_INT32_MAX))
	{
		CursorRow *cursor = lfirst(cell);

		if (cursor->requested_at < requested_before)
			row_delete(&cursor_table, &cursor->tid);
	}
}
