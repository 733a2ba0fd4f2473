/*
 * firing.c
 *		Claims the fires that are due.
 *
 * The index on job_state.due_at serves as the heap of next fires.  So starting
 * a scheduler costs the same for any number of jobs, and none stays in memory.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/firing.h"
#include "jobs/scheduler/overlap.h"
#include "jobs/scheduler/progress.h"
#include "jobs/scheduler/withdraw.h"
#include "jobs/store/chain.h"
#include "jobs/store/pruning.h"

/* Small enough that runners begin a burst while the rest of it is claimed. */
#define JOBS_PER_PASS 128

/*
 * Beyond both of these, fires wait unclaimed, which bounds a scheduler's memory and its start.  The
 * second keeps claims that cannot start, such as one job's long queue, from holding up other jobs.
 */
#define MAX_CLAIMS 50000
#define ENOUGH_ACTIVE_CLAIMS 2000

/* How long before a fire its runner logs in. */
#define RUNNER_LEAD (200 * ONE_MILLISECOND)

static bool
has_enough_claims(void)
{
	return book_size() >= MAX_CLAIMS && book_active() >= ENOUGH_ACTIVE_CLAIMS;
}

/* The states that are due from one time to another, at most limit of them. */
static List *
find_due(Pass *pass, TimestampTz from, TimestampTz through, int limit)
{
	List *states = NIL;
	RowScan scan;
	HeapTuple tuple;

	MemoryContextSwitchTo(pass->memory);
	scan_init(&scan, &state_table, "job_state_due_idx");
	scan_where(&scan, STATE_DUE_AT, BTGreaterEqualStrategyNumber, TimestampTzGetDatum(from));
	while (list_length(states) < limit && (tuple = scan_next(&scan)) != NULL)
	{
		JobState *state = palloc(sizeof(JobState));

		CHECK_FOR_INTERRUPTS();
		job_state_from_tuple(tuple, state);
		if (state->due_at > through)
			break;
		states = lappend(states, state);
	}
	scan_end(&scan);
	return states;
}

/* A state whose job a superuser has deleted goes too. */
static bool
open_due_job(const JobState *state, OpenJob *open)
{
	open->state = *state;
	if (job_fetch(state->job_id, &open->job))
	{
		open->policy = job_policy(&open->job);
		return true;
	}
	row_delete(&state_table, &open->state.tid);
	return false;
}

void
firing_wake_startup_jobs(Pass *pass)
{
	ListCell *cell;

	foreach (cell, find_due(pass, DUE_AT_STARTUP, DUE_AT_STARTUP, PG_INT32_MAX))
	{
		const JobState *state = lfirst(cell);
		OpenJob open;
		Timing timing;

		pass_next_item(pass);
		if (state->progress.last_fire == pass->moment.server_start || !open_due_job(state, &open))
			continue;
		if (progress_follow(pass, &open, TIME_NONE, &timing) &&
			open.state.progress.next_fire == TIME_NEVER)
			open.state.progress.last_fire = pass->moment.server_start;
		open_job_save(pass, &open);
	}
}

static void
purge(Pass *pass, OpenJob *open)
{
	JobIds chain_runs = chain_run_list(open->state.job_id);

	for (int i = 0; i < chain_runs.count; i++)
		chain_run_delete(open->state.job_id, chain_runs.ids[i]);
	pruning_recount(&open->state, book_has);
	if (!pruning_trim(&open->state, 0, 0, book_has))
		open_job_save_due_at(open, pass->moment.now);
	else if (row_try_delete(&job_table, &open->job.tid))
		row_delete(&state_table, &open->state.tid);
	else
		open_job_save_due_at(open, pass->moment.now + ONE_MINUTE);
}

static void
claim_fire(Pass *pass, OpenJob *open, const FireDecision *decision)
{
	static const Recall replace = {.queued_before = TIME_NEVER,
								   .spare_backfill = true,
								   .ends_chains = true,
								   .stop = STOP_REPLACE,
								   .status = RUN_CANCELLED,
								   .message = "the run was replaced by a later one"};
	ClaimRow row = claim_new(&open->job, decision->first, decision->exclusive);

	/* Else a job whose retries outlast its period would never count as failing. */
	if (decision->action == FIRE_REPLACE && ending_recall(pass, open, &replace))
		progress_count_failure(pass, open);
	if (!job_is_active(&open->job, &open->state))
		return;
	withdraw_backfill(row.job_id);
	open_job_claim(pass, open, &row, NULL);
	open->state.stretch_run_id = 0;
}

static void
fire_job(Pass *pass, OpenJob *open)
{
	Timing timing;

	/* The job or its calendar may have changed, with the request still to be read. */
	bool active = progress_follow(pass, open, open->state.progress.next_fire - 1, &timing);

	while (active && policy_is_due(&open->policy, &open->state.progress, pass->moment.now))
	{
		JobLoad load = overlap_load(open);
		FireDecision decision =
			policy_decide(&open->policy, &timing, &pass->moment, &load, &open->state.progress);

		CHECK_FOR_INTERRUPTS();
		if (decision.action == FIRE_WAIT)
		{
			/* The end of one of its runs makes it due again. */
			open_job_save_due_at(open, TIME_NEVER);
			return;
		}
		if (decision.action == FIRE_SKIP)
			open_job_drop_fires(open, &decision, overlap_blame(open));
		else if (decision.action == FIRE_MISS)
			open_job_drop_fires(open, &decision, MISSED_REASON);
		else
			claim_fire(pass, open, &decision);
	}
	open_job_save(pass, open);
}

void
firing_claim_due(Pass *pass)
{
	ListCell *cell;

	if (open_job_earliest_due > pass->moment.now)
		return;
	foreach (cell, find_due(pass, open_job_earliest_due, pass->moment.now, JOBS_PER_PASS))
	{
		OpenJob open;

		if (has_enough_claims())
			break;
		pass_next_item(pass);
		pass->worked = true;
		if (!open_due_job(lfirst(cell), &open))
			continue;

		/* A removed job is also due if its next fire came before its request was read. */
		if (job_is_removed(&open.job) && open_job_purge_time(pass, &open) <= pass->moment.now)
			purge(pass, &open);
		else
			fire_job(pass, &open);
	}
}

static void
expect_runs(Pass *pass, Worker *scheduler, TimestampTz due_at)
{
	Oid roles[MAX_EXPECTED_ROLES];
	int count = 0;
	ListCell *cell;

	foreach (cell, find_due(pass, due_at, due_at, MAX_EXPECTED_ROLES))
	{
		const JobState *state = lfirst(cell);
		Job job;

		/* A job that is failing may be failing to log in. */
		if (state->failures == 0 && job_fetch(state->job_id, &job) && !job_is_removed(&job) &&
			!job_has(&job, JOB_DATABASE) && book_track(state->job_id) == NULL)
			roles[count++] = job_owner(&job);
	}

	shared_lock();
	memcpy(scheduler->expected_roles, roles, count * sizeof(Oid));
	scheduler->expected_count = count;
	shared_wake_launcher();
	shared_unlock();
}

void
firing_look_ahead(Pass *pass, Worker *scheduler)
{
	static TimestampTz expected = TIME_NONE;
	List *first = find_due(pass, open_job_earliest_due, DUE_AT_STARTUP - 1, 1);
	TimestampTz due_at = first != NIL ? ((JobState *) linitial(first))->due_at : TIME_NEVER;

	/* Later scans start here, past the entries that earlier fires left behind. */
	open_job_earliest_due = due_at;
	if (due_at == TIME_NEVER)
		return;

	if (due_at <= pass->moment.now)
	{
		pass->fires_left = true;
		pass_again_at(pass, pass->moment.now + (has_enough_claims() ? ONE_SECOND : 0));
		return;
	}

	pass_again_at(pass, due_at);
	if (due_at - pass->moment.now > RUNNER_LEAD)
		pass->wake_early_at = due_at - RUNNER_LEAD;
	else if (expected != due_at)
	{
		expected = due_at;
		expect_runs(pass, scheduler, due_at);
	}
}
