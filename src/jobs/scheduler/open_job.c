/*
 * open_job.c
 *		A job while a step of the scheduler works on it.
 */
#include "postgres.h"

#include "jobs/scheduler/book.h"
#include "jobs/scheduler/open_job.h"
#include "jobs/store/ids.h"
#include "jobs/store/pruning.h"

/* How long the history of an unscheduled job is kept. */
#define REMOVED_HISTORY_AGE (7 * ONE_DAY)

/* For each success of run_later that is kept, so many of its other runs are. */
#define LATER_OTHERS_KEPT 10

TimestampTz open_job_earliest_due = TIME_NONE;

bool
open_job(int64 job_id, OpenJob *open)
{
	if (!job_fetch(job_id, &open->job))
		return false;
	job_state_fetch(job_id, &open->state);
	open->policy = job_policy(&open->job);
	return true;
}

void
open_job_save_due_at(OpenJob *open, TimestampTz due_at)
{
	JobState *state = &open->state;

	/* While both keys stay, an update adds no index entries. */
	if (state->due_at != due_at)
		state->version++;
	state->due_at = due_at;
	job_state_store(state);
	open_job_earliest_due = Min(open_job_earliest_due, due_at);
}

TimestampTz
open_job_purge_time(const Pass *pass, const OpenJob *open)
{
	const JobState *state = &open->state;
	TimestampTz removed_at = Min(job_int64(&open->job, JOB_REVISED_AT), pass->moment.now);

	/* The end of its last run saves the state again. */
	if (book_track(state->job_id) != NULL)
		return TIME_NEVER;
	if (state->kept[CLASS_OTHER].count + state->kept[CLASS_SUCCESS].count +
			state->kept[CLASS_FAILURE].count ==
		0)
		return pass->moment.now;
	return Max(removed_at, TIME_MIN) + REMOVED_HISTORY_AGE;
}

void
open_job_save(Pass *pass, OpenJob *open)
{
	JobTime next_fire = open->state.progress.next_fire;
	TimestampTz due_at = TIME_NEVER;

	(void) open_job_prune(open);
	if (book_track(open->state.job_id) == NULL)
		policy_note_idle(&open->policy, &open->state.progress, pass->moment.now);

	if (job_is_removed(&open->job))
		due_at = open_job_purge_time(pass, open);
	else if (next_fire != TIME_NEVER)
		due_at = next_fire + open->policy.offset;
	else if (job_kind(&open->job) == KIND_STARTUP && job_is_active(&open->job, &open->state))
		due_at = DUE_AT_STARTUP;
	open_job_save_due_at(open, due_at);
}

bool
open_job_prune(OpenJob *open)
{
	int64 keep = job_int32(&open->job, JOB_KEEP_RUNS);
	int64 others = job_is_carrier(&open->job) ? LATER_OTHERS_KEPT * keep : keep;

	return pruning_trim(&open->state, keep, others, book_has);
}

static int64
take_id(ClaimRow *row, const RunInput *input)
{
	int64 run_id = ids_next_run();

	row->has_input = input != NULL;
	if (input != NULL)
		input_insert(run_id, input, NULL);
	return run_id;
}

void
open_job_claim(Pass *pass, OpenJob *open, ClaimRow *row, const RunInput *input)
{
	Assert(row->job_id == open->state.job_id);
	claim_insert(row, take_id(row, input));
	book_add(row, &open->job, &open->state, pass->moment.now);
	book_advance(row->job_id);

	/* Else a crash could forget a run that had started, and a fire would count as a misfire. */
	pass->must_flush = true;
}

void
open_job_skip(Pass *pass, OpenJob *open, ClaimRow *row, const RunInput *input, const char *reason)
{
	row->run_id = take_id(row, input);
	history_insert(&(Run){.run_id = row->run_id,
						  .job_id = row->job_id,
						  .scheduled_at = row->scheduled_at,
						  .attempt = 1,
						  .status = RUN_SKIPPED,
						  .message = reason,
						  .chain_id = row->chain_id,
						  .has_input = row->has_input});
	pruning_count(&open->state, row->run_id, RUN_SKIPPED, row->scheduled_at);
	pass->must_flush = true;
}

void
open_job_drop_fires(OpenJob *open, const FireDecision *decision, const char *reason)
{
	JobState *state = &open->state;
	RunStatus status = decision->action == FIRE_SKIP ? RUN_SKIPPED : RUN_MISSED;
	Run run;

	if (state->stretch_run_id == 0 || !history_fetch(state->stretch_run_id, &run) ||
		run.status != status || !row_try_delete(&run_table, &run.tid))
	{
		run = (Run){.run_id = ids_next_run(),
					.job_id = state->job_id,
					.scheduled_at = decision->first,
					.attempt = 1,
					.status = status};
		pruning_count(state, run.run_id, status, run.scheduled_at);
	}
	run.last_scheduled_at = decision->last;
	run.fires += decision->count;
	run.message =
		psprintf(INT64_FORMAT " %s %s", run.fires, run.fires == 1 ? "fire" : "fires", reason);
	history_insert(&run);
	open_job_prune(open);
	state->stretch_run_id = run.run_id;
}
