/*
 * ending.c
 *		Closes claims: those whose runs have ended, and those that are recalled.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/withdraw.h"
#include "jobs/store/pruning.h"

Run
ending_record_of(const Claim *claim, RunStatus status, const char *message)
{
	return (Run){.run_id = claim->row.run_id,
				 .job_id = claim->row.job_id,
				 .scheduled_at = claim->row.scheduled_at,
				 .finished_at = GetCurrentTimestamp(),
				 .attempt = claim->row.attempt,
				 .chain_id = claim->row.chain_id,
				 .has_input = claim->row.has_input,
				 .status = status,
				 .message = message};
}

void
ending_close(OpenJob *open, Claim *claim, RunStatus status)
{
	pruning_count(&open->state, claim->row.run_id, status, claim->row.scheduled_at);
	claim->track->last_success = open->state.last_success;
	claim_delete(claim->row.run_id);
	book_remove(claim);
	open_job_prune(open);
}

void
ending_record(Pass *pass, OpenJob *open, Claim *claim, const Run *run)
{
	history_replace(run);
	ending_close(open, claim, run->status);
	pass->must_flush = true;
}

static bool
is_recalled(const OpenJob *open, const Claim *claim, const Recall *recall)
{
	/* A retry is as old as its fire. */
	if ((claim->row.attempt > 1 ? claim->row.scheduled_at : claim->row.queued_at) >=
		recall->queued_before)
		return false;
	return !(recall->spare_manual && claim->row.manual &&
			 claim->row.owner == job_int64(&open->job, JOB_OWNER));
}

static void
stop_started(Claim *claim, StopReason reason)
{
	claim->cancelled = true;
	shared_lock();
	foreach_worker (worker)
	{
		if (worker->ticket == claim->ticket)
			queue_stop(worker, reason);
	}
	shared_unlock();
}

bool
ending_recall(Pass *pass, OpenJob *open, const Recall *recall)
{
	Track *track = book_track(open->state.job_id);
	List *recalled = NIL;
	bool replaced_retry = false;
	dlist_iter iter;
	ListCell *cell;

	if (track == NULL)
		return false;

	/* Listed first, since the track goes with its last claim. */
	dlist_foreach (iter, &track->claims)
	{
		if (is_recalled(open, claim_in_track(iter.cur), recall))
			recalled = lappend(recalled, claim_in_track(iter.cur));
	}
	foreach (cell, recalled)
	{
		Claim *claim = lfirst(cell);
		Run run = ending_record_of(claim, recall->status, recall->message);

		replaced_retry |=
			recall->stop == STOP_REPLACE && claim->row.attempt > 1 && !claim->cancelled;
		if (withdraw_claim(claim))
			ending_record(pass, open, claim, &run);
		else if (recall->stop != STOP_NONE)
			stop_started(claim, recall->stop);
	}
	book_advance(open->state.job_id);
	return replaced_retry;
}
