/*
 * progress.c
 *		Keeps each job's state in step with its definition.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/progress.h"
#include "jobs/store/tables.h"

/* Accounts for the fires up to a time that will now never be claimed. */
static void
miss_fires_through(OpenJob *open, const Timing *timing, JobTime time)
{
	JobProgress *progress = &open->state.progress;
	FireDecision decision = {
		.action = FIRE_MISS, .first = progress->next_fire, .last = timing_prev(timing, time + 1)};

	if (decision.last < decision.first)
		return;
	decision.count = timing_count(timing, decision.first, decision.last);
	open_job_drop_fires(open, &decision, MISSED_REASON);
	progress->last_fire = decision.last;
	progress->next_fire = timing_next(timing, decision.last);
}

static void
stop_firing(Pass *pass, OpenJob *open, TimestampTz stopped_at)
{
	JobProgress *progress = &open->state.progress;
	bool removed = job_is_removed(&open->job);
	Recall recall = {.queued_before = TIME_NEVER,
					 .spare_manual = !removed,
					 .status = RUN_CANCELLED,
					 .message = removed ? "the job was unscheduled" : "the job was paused"};
	Timing timing;

	if (policy_is_due(&open->policy, progress, stopped_at) &&
		job_timing(&open->job, pass->moment.server_start, &timing) == HALT_NONE)
		miss_fires_through(open, &timing, stopped_at - open->policy.offset);
	progress->next_fire = TIME_NEVER;
	progress->backlog_until = TIME_NONE;
	open->state.stretch_run_id = 0;
	ending_recall(pass, open, &recall);
}

static void
halt_job(Pass *pass, OpenJob *open, Halt halt)
{
	ereport(LOG, errmsg("qcron paused job %s: %s", job_label(&open->job), job_halt_reason(halt)),
			errhint("Once that is mended, call qcron.resume()."));
	open->state.halt = halt;
	pass->must_flush = true;
	stop_firing(pass, open, pass->moment.now);
}

void
progress_count_failure(Pass *pass, OpenJob *open)
{
	JobState *state = &open->state;

	state->failures += state->failures < PG_INT32_MAX;
	if (!job_is_active(&open->job, state) || state->revision != job_int64(&open->job, JOB_REVISION))
		return;
	if (policy_blames_crashes(job_kind(&open->job) == KIND_STARTUP, state->crashes))
		halt_job(pass, open, HALT_CRASHES);
	else if (policy_should_pause(&open->policy, state->failures))
		halt_job(pass, open, HALT_FAILURES);
}

static void
take_revision(const Pass *pass, OpenJob *open, TimestampTz changed_at)
{
	JobState *state = &open->state;
	JobProgress *progress = &state->progress;
	JobKind kind = job_kind(&open->job);

	if (state->halt == HALT_CRASHES)
		state->crashes = 0;
	state->revision = job_int64(&open->job, JOB_REVISION);
	state->halt = HALT_NONE;
	state->failures = 0;
	state->stretch_run_id = 0;

	if (kind == KIND_STARTUP && changed_at >= pass->moment.server_start)
		progress->last_fire = pass->moment.server_start;

	/* A last fire far ahead is from a clock that was wrong, and this is the way out. */
	else if ((kind == KIND_CRON || kind == KIND_INTERVAL) &&
			 (progress->last_fire < changed_at || progress->last_fire > changed_at + ONE_MINUTE))
		progress->last_fire = changed_at;
}

/* Whether an interval was given a starts_at in the very transaction, and that has yet to fire. */
static bool
starts_at_once(const OpenJob *open)
{
	const Job *job = &open->job;

	return job_has(job, JOB_ANCHOR) && job_has(job, JOB_STARTS_AT) &&
		   job_int64(job, JOB_ANCHOR) == job_int64(job, JOB_STARTS_AT) &&
		   open->state.progress.last_fire < job_int64(job, JOB_STARTS_AT);
}

/* Of the owed fires that a change takes away, only the first is still known. */
static void
retime(OpenJob *open, const Timing *timing, TimestampTz changed_at)
{
	JobProgress *progress = &open->state.progress;
	JobTime owed = progress->next_fire;
	bool was_due = policy_is_due(&open->policy, progress, changed_at);

	policy_retime(timing, changed_at, progress);
	if (was_due && progress->next_fire != owed)
		open_job_drop_fires(
			open, &(FireDecision){.action = FIRE_MISS, .first = owed, .last = owed, .count = 1},
			MISSED_REASON);
}

bool
progress_follow(Pass *pass, OpenJob *open, TimestampTz changed_at, Timing *timing)
{
	bool at_once = starts_at_once(open);
	Halt halt;

	/* A change may be later than the pass's start, but is never in the future. */
	changed_at = Max(changed_at, job_int64(&open->job, JOB_REVISED_AT));
	if (changed_at > pass->moment.now)
		changed_at = Min(changed_at, GetCurrentTimestamp());
	if (open->state.revision != job_int64(&open->job, JOB_REVISION))
		take_revision(pass, open, changed_at);

	if (!job_is_active(&open->job, &open->state))
	{
		stop_firing(pass, open, changed_at);
		return false;
	}
	halt = job_timing(&open->job, pass->moment.server_start, timing);
	if (halt != HALT_NONE)
	{
		halt_job(pass, open, halt);
		return false;
	}
	retime(open, timing, changed_at);
	if (at_once)
		open->state.progress.next_fire = timing_next(timing, timing->origin - 1);
	return true;
}

void
progress_restart(Pass *pass, OpenJob *open, TimestampTz restored_at)
{
	JobProgress *progress = &open->state.progress;
	Recall recall = {.queued_before = restored_at,
					 .spare_backfill = true,
					 .ends_chains = true,
					 .status = RUN_INTERRUPTED,
					 .message = "the run had not ended when the dump was taken"};
	JobKind kind = job_kind(&open->job);
	bool revised_since = job_int64(&open->job, JOB_REVISED_AT) >= restored_at;
	Timing timing;

	/* A job that the restoring session scheduled afterwards has no state yet. */
	bool was_restored = !revised_since || open->state.revision != 0;

	/* What run_later was asked for is part of the data, and no later fire would make up for it. */
	if (!job_is_carrier(&open->job))
		ending_recall(pass, open, &recall);
	progress->next_fire = TIME_NEVER;
	progress->backlog_until = TIME_NONE;
	if (kind == KIND_STARTUP)
		progress->last_fire = pass->moment.server_start;

	/* A change made during the restore is acted on later, and would count from its own time. */
	else if (was_restored && (kind == KIND_CRON || kind == KIND_INTERVAL))
		progress->last_fire = Max(progress->last_fire, pass->moment.now);

	/* A paused one too, or resuming it would catch up. */
	if (was_restored && kind == KIND_ONCE && !job_is_removed(&open->job) &&
		job_timing(&open->job, pass->moment.server_start, &timing) == HALT_NONE)
	{
		policy_retime(&timing, restored_at, progress);
		miss_fires_through(open, &timing, revised_since ? restored_at : pass->moment.now);
	}
	progress_follow(pass, open, pass->moment.now, &timing);
}
