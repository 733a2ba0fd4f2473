/*
 * settle.c
 *		Ends claims: records what became of their runs, retries, and prunes.
 *
 * A runner records only a success, since that must commit with the effects.
 * Every other ending is recorded here, together with what follows from it.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "jobs/ipc/report.h"
#include "jobs/scheduler/announce.h"
#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/followers.h"
#include "jobs/scheduler/progress.h"
#include "jobs/scheduler/settle.h"
#include "jobs/scheduler/withdraw.h"
#include "jobs/store/ids.h"

/* The job as this run has it: those of run_later have options of their own. */
static Job
job_of_run(const OpenJob *open, const ClaimRow *row)
{
	Job job = open->job;

	if (row->has_input && job_kind(&job) == KIND_LATER)
		(void) input_fetch(row->run_id, &job);
	return job;
}

/* Claims the next attempt, if there is to be one. */
static bool
retry(Pass *pass, OpenJob *open, const Job *job, const ClaimRow *failed, TimestampTz failed_at)
{
	JobPolicy policy = job_policy(job);
	ClaimRow row = *failed;
	bool wanted = row.manual ? !job_is_removed(job) : job_is_active(job, &open->state);

	row.not_before = policy_retry_at(&policy, row.attempt, failed_at);
	if (!wanted || row.not_before == TIME_NEVER || row.attempt == PG_INT32_MAX)
		return false;
	row.attempt++;
	row.crashes = 0;
	row.sent = false;
	if (job_is_root(job))
		row.chain_id = claim_chain_id(failed);
	claim_insert(&row, ids_next_run());
	if (row.has_input)
		(void) input_copy(failed->run_id, row.run_id);
	book_add(&row, job, &open->state, pass->moment.now);
	return true;
}

/* A backfill is about the past, and run_later's runs have nothing to do with each other. */
static bool
tells_of_its_job(const Claim *claim)
{
	return !claim_is_backfill(&claim->row) && !claim->track->is_later;
}

static void
end_failed_run(Pass *pass, OpenJob *open, Claim *claim, const Run *run, bool may_retry)
{
	Job job = job_of_run(open, &claim->row);
	bool counts = tells_of_its_job(claim);

	announce_failure(pass, &job, &claim->row, run);

	/* The retry is claimed first, so that the chain's run stays open. */
	if (may_retry && !claim->cancelled && retry(pass, open, &job, &claim->row, run->finished_at))
	{
		ending_record(pass, open, claim, run, SEQUEL_RETRY);
		return;
	}
	ending_record(pass, open, claim, run, SEQUEL_FAILURE);
	if (counts)
		progress_count_failure(pass, open);
}

static void
end_run(Pass *pass, OpenJob *open, Claim *claim, const Run *run, bool may_retry)
{
	if (history_class(run->status) == CLASS_FAILURE)
	{
		end_failed_run(pass, open, claim, run, may_retry);
		return;
	}
	if (run->status == RUN_SUCCEEDED && tells_of_its_job(claim))
		open->state.failures = 0;
	ending_record(pass, open, claim, run, SEQUEL_USUAL);
}

void
settle_unstarted(Pass *pass, OpenJob *open, Claim *claim, RunStatus status, int sqlerrcode,
				 const char *message)
{
	Run run = ending_record_of(claim, status, message);

	run.sqlerrcode = sqlerrcode;
	end_run(pass, open, claim, &run, true);
}

static void
settle_reported(Pass *pass, OpenJob *open, Claim *claim, const Ticket *ticket)
{
	Run run = ending_record_of(claim, ticket->status, NULL);

	report_to_run(ticket, &run);
	open->state.crashes = 0;

	/* What was cut off after a commit is not repeated; an error of its own may be retried. */
	end_run(pass, open, claim, &run, run.status == RUN_FAILED || !ticket->committed_part);
}

/* The run did not reach its end.  part is its record of an earlier commit, if any. */
static void
settle_unfinished(Pass *pass, OpenJob *open, Claim *claim, const Ticket *ticket, const Run *part)
{
	bool cut_off = ticket != NULL && ticket->outcome == OUTCOME_CUT_OFF;
	bool never_started = ticket != NULL && !cut_off && ticket->started_at == 0;
	Run run = ending_record_of(claim, RUN_INTERRUPTED, NULL);

	if (cut_off && ticket->crashes >= claim->row.crashes)
	{
		claim->row.crashes = ticket->crashes + 1;

		/* A ticket that was made from a crash note has no process. */
		open->state.crashes += ticket->pid == 0 && open->state.crashes < PG_INT32_MAX;
	}

	if (part != NULL && !cut_off)
		open->state.crashes = 0; /* it lasted until a shutdown */

	if (part != NULL)
		run.message = "the run was cut off after it had committed part of its work";
	else if (claim->row.sent && !never_started)
		run.message = "the run was cut off in another database, and may have committed";
	else if (claim->row.crashes >= POLICY_MAX_CRASHES)
		run.message = psprintf("the run was cut off %d times", claim->row.crashes);
	else if (claim->cancelled)
		run = ending_record_of(claim, RUN_CANCELLED, "the run was cancelled");
	else
	{
		if (cut_off)
			claim_update(&claim->row);
		pass->must_flush |= cut_off;
		claim->bounced = never_started;
		withdraw_unused(claim);
		return;
	}

	if (part != NULL || ticket != NULL)
	{
		run.started_at = part != NULL ? part->started_at : ticket->started_at;
		run.pid = part != NULL ? part->pid : ticket->pid;
	}
	end_run(pass, open, claim, &run, false);
}

static void
settle_claim(Pass *pass, OpenJob *open, Claim *claim, const Ticket *ticket)
{
	Run record = {.status = RUN_SUCCEEDED};
	bool has_record = (ticket != NULL && ticket->outcome == OUTCOME_RECORDED) ||
					  history_fetch(claim->row.run_id, &record);

	/* The table decides: a runner can be ended between its commit and its report. */
	if (has_record && record.status != RUN_RUNNING)
	{
		if (tells_of_its_job(claim))
			open->state.failures = 0;
		open->state.crashes = 0;
		ending_close(pass, open, claim, record.status, SEQUEL_USUAL);
	}
	else if (ticket != NULL && ticket->outcome == OUTCOME_REPORTED)
		settle_reported(pass, open, claim, ticket);
	else
		settle_unfinished(pass, open, claim, ticket, has_record ? &record : NULL);
	book_advance(open->state.job_id);
}

/* A claim whose job's row is gone goes too. */
static void
delete_orphan(const ClaimRow *row)
{
	claim_delete(row->run_id);
	if (row->has_input)
		rows_delete(&input_table, row->run_id);
}

static bool
open_job_of(Pass *pass, Claim *claim, OpenJob *open)
{
	pass_next_item(pass);
	pass->worked = true;
	if (open_job(claim->row.job_id, open))
		return true;
	delete_orphan(&claim->row);
	book_remove(claim);
	return false;
}

/* Runs of one job that end in a row, as run_later's do, share one update of its state. */
static void
settle_tickets(Pass *pass)
{
	bool is_open = false;
	OpenJob open;
	ListCell *cell;

	foreach (cell, pass->settled)
	{
		const Ticket *ticket = lfirst(cell);
		Claim *claim = book_find(ticket->run_id);

		if (claim == NULL || claim->ticket != ticket)
			continue;
		if (is_open && open.state.job_id != claim->row.job_id)
		{
			open_job_save(pass, &open);
			is_open = false;
		}
		is_open = is_open || open_job_of(pass, claim, &open);
		if (is_open)
			settle_claim(pass, &open, claim, ticket);
	}
	if (is_open)
		open_job_save(pass, &open);
}

void
settle_done_tickets(Pass *pass)
{
	dlist_iter iter;

	MemoryContextSwitchTo(pass->memory);
	shared_lock();
	dlist_foreach (iter, &qcron_shared->done_tickets)
	{
		Ticket *ticket = ticket_of(iter.cur);

		if (ticket->home == MyDatabaseId)
			pass->settled = lappend(pass->settled, ticket);
	}
	shared_unlock();

	settle_tickets(pass);
}

/* Pairs claims with the tickets that an earlier scheduler gave them. */
static void
adopt_tickets(Pass *pass)
{
	shared_lock();
	foreach_ticket (ticket)
	{
		Claim *claim;

		if (ticket->state == TICKET_FREE || ticket->home != MyDatabaseId ||
			ticket->tables != pass->tables || list_member_ptr(pass->settled, ticket))
			continue;

		/* Crashes can leave several notes of one run, of which the latest counts. */
		claim = book_find(ticket->run_id);
		if (claim != NULL && (claim->ticket == NULL || claim->ticket->crashes < ticket->crashes))
			book_offer(claim, ticket);
		else if (claim == NULL && ticket->state == TICKET_READY)
			queue_free(ticket);
	}
	shared_unlock();
}

/* Opens the claim's job.  NULL if the claim was in the book already, or has no job. */
static Claim *
add_to_book(Pass *pass, const ClaimRow *row, OpenJob *open)
{
	Job job;

	if (book_has(row->run_id))
		return NULL;
	if (!open_job(row->job_id, open))
	{
		delete_orphan(row);
		return NULL;
	}
	if (claim_is_follower(row) && row->manual)
		followers_expect_rerun(row);
	job = job_of_run(open, row);
	return book_add(row, &job, &open->state, pass->moment.now);
}

void
settle_load_claim(Pass *pass, int64 run_id)
{
	ClaimRow row;
	OpenJob open;
	Claim *claim = claim_fetch(run_id, &row) ? add_to_book(pass, &row, &open) : NULL;

	if (claim == NULL)
		return;

	/* The request about that may have been read already, and this run may not be due for years. */
	if (job_is_removed(&open.job))
	{
		settle_unstarted(pass, &open, claim, RUN_CANCELLED, 0, "the job was unscheduled");
		open_job_save(pass, &open);
	}
	withdraw_backfill(row.job_id);
	book_advance(row.job_id);
}

void
settle_load_claims(Pass *pass, int64 from_run_id)
{
	List *added = NIL;
	ListCell *cell;
	RowScan scan;
	HeapTuple tuple;

	MemoryContextSwitchTo(pass->memory);
	scan_init(&scan, &claim_table, NULL);
	scan_where(&scan, CLAIM_RUN_ID, BTGreaterEqualStrategyNumber, Int64GetDatum(from_run_id));
	while ((tuple = scan_next(&scan)) != NULL)
	{
		ClaimRow row;
		OpenJob open;

		pass_next_item(pass);
		row_to_struct(&claim_table, tuple, &row);
		if (add_to_book(pass, &row, &open) != NULL)
			pass_note(pass, &added, &row.run_id, sizeof(int64));

		/* The scan allocates as it goes, and that must outlast the next item. */
		MemoryContextSwitchTo(pass->memory);
	}
	scan_end(&scan);

	/* A claim with no ticket is not executing, so its record is there now or never. */
	adopt_tickets(pass);
	foreach (cell, added)
	{
		Claim *claim = book_find(*(int64 *) lfirst(cell));
		Run record;
		OpenJob open;

		pass_next_item(pass);
		if (claim == NULL || claim->ticket != NULL)
			continue;
		if (!claim->row.sent && !history_fetch(claim->row.run_id, &record))
			book_advance(claim->row.job_id);
		else if (open_job_of(pass, claim, &open))
		{
			settle_claim(pass, &open, claim, NULL);
			open_job_save(pass, &open);
		}
	}
}
