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

/* A job that has a fire of its own, or repeats a root's run, is the root or was then. */
static bool
starts_chain(const Job *job, const ClaimRow *row)
{
	bool repeats_root = row->chain_id != 0 && !claim_is_follower(row);

	return job_is_root(job) || (job_has(job, JOB_ROOT_ID) && (!row->manual || repeats_root));
}

static void
note_ending(Pass *pass, const OpenJob *open, const Claim *claim, RunStatus status, Sequel sequel)
{
	Ending ending = {.row = claim->row, .status = status};
	bool is_follower = claim_is_follower(&claim->row);

	/* A handler that could call itself, even through a follower or run_later, would never stop. */
	ending.calls_handlers =
		sequel == SEQUEL_FAILURE && !claim->row.for_handler && job_kind(&open->job) != KIND_HANDLER;

	if (is_follower || starts_chain(&open->job, &claim->row))
	{
		ending.chain = book_hold_chain(book_chain(&claim->row));
		ending.chain->cancelled |= !is_follower && (claim->cancelled || status == RUN_CANCELLED);
	}
	if (ending.chain != NULL || ending.calls_handlers || claim_is_backfill(&claim->row))
		pass_note(pass, &pass->endings, &ending, sizeof(ending));
}

void
ending_close(Pass *pass, OpenJob *open, Claim *claim, RunStatus status, Sequel sequel)
{
	Assert(claim->row.job_id == open->state.job_id && status != RUN_RUNNING);
	elog(DEBUG1, "qcron run " INT64_FORMAT " is settled as %s", claim->row.run_id,
		 history_status_name(status));

	pruning_count(&open->state, claim->row.run_id, status, claim->row.scheduled_at);
	claim->track->last_success = open->state.last_success;
	if (sequel != SEQUEL_RETRY)
		note_ending(pass, open, claim, status, sequel);
	claim_delete(claim->row.run_id);
	book_remove(claim);
}

void
ending_record(Pass *pass, OpenJob *open, Claim *claim, const Run *run, Sequel sequel)
{
	history_replace(run);
	ending_close(pass, open, claim, run->status, sequel);
	pass->must_flush = true;
}

static bool
is_recalled(const OpenJob *open, const ClaimRow *row, const Recall *recall)
{
	if (recall->spare_manual && row->manual && row->owner == job_int64(&open->job, JOB_OWNER))
		return false;
	if (claim_is_backfill(row))
		return !recall->spare_backfill;

	/* A retry is as old as its fire. */
	return (row->attempt > 1 ? row->scheduled_at : row->queued_at) < recall->queued_before;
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
ending_recall_claim(Pass *pass, OpenJob *open, Claim *claim, const Recall *recall)
{
	Run run = ending_record_of(claim, recall->status, recall->message);
	bool replaces_retry =
		recall->stop == STOP_REPLACE && claim->row.attempt > 1 && !claim->cancelled;

	if (withdraw_claim(claim))
	{
		claim->cancelled = true;
		ending_record(pass, open, claim, &run, replaces_retry ? SEQUEL_FAILURE : SEQUEL_USUAL);
	}
	else if (recall->stop != STOP_NONE)
		stop_started(claim, recall->stop);
	return replaces_retry;
}

static void
stop_chains(Pass *pass, Track *root, const Recall *recall)
{
	dlist_iter iter;

	dlist_foreach (iter, &root->chains)
	{
		StoppedChain stopped = {.chain = chain_in_track(iter.cur), .recall = *recall};

		if (stopped.chain->reopened_at >= recall->queued_before ||
			(recall->spare_backfill && stopped.chain->cause == CAUSE_BACKFILL))
			continue;
		book_hold_chain(stopped.chain)->cancelled = true;
		pass_note(pass, &pass->stopped_chains, &stopped, sizeof(stopped));
	}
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
	if (recall->ends_chains)
		stop_chains(pass, track, recall);

	/* Listed first, since the track goes with its last claim. */
	dlist_foreach (iter, &track->claims)
	{
		if (is_recalled(open, &claim_in_track(iter.cur)->row, recall))
			recalled = lappend(recalled, claim_in_track(iter.cur));
	}
	foreach (cell, recalled)
		replaced_retry |= ending_recall_claim(pass, open, lfirst(cell), recall);
	book_advance(open->state.job_id);
	return replaced_retry;
}
