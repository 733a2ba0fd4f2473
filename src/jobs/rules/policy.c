/*
 * policy.c
 *		What to do about a fire or a failure.
 */
#include "jobs/rules/policy.h"

#define MAX_RETRY_DELAY ONE_HOUR

static JobTime
later_of(JobTime a, JobTime b)
{
	return a > b ? a : b;
}

static FireDecision
one_fire(FireAction action, JobTime fire, bool exclusive)
{
	return (FireDecision){
		.action = action, .first = fire, .last = fire, .count = 1, .exclusive = exclusive};
}

/* The fires from first up to, but not including, a later time. */
static FireDecision
stretch(FireAction action, const Timing *timing, JobTime first, JobTime before)
{
	JobTime last = later_of(first, timing_prev(timing, before));

	return (FireDecision){
		.action = action, .first = first, .last = last, .count = timing_count(timing, first, last)};
}

/* Fires before this time are misfires. */
static JobTime
misfire_boundary(const JobPolicy *policy, const Timing *timing, const Moment *moment,
				 const JobProgress *progress)
{
	JobTime noticed = moment->waiting_since < moment->now ? moment->waiting_since : moment->now;

	/* After the clock was set back, the server seems to have started in the future. */
	JobTime boundary = moment->server_start <= moment->now ? moment->server_start : TIME_MIN;

	if (timing->kind == TIMING_STARTUP)
		return TIME_NONE;
	if (moment->resumed_at != 0 && moment->resumed_at <= moment->now)
		boundary = later_of(boundary, moment->resumed_at);
	if (progress->backlog_until == TIME_NONE)
		boundary = later_of(boundary, noticed - policy->misfire_after);
	return boundary - policy->offset;
}

static FireDecision
decide_backlog(const JobPolicy *policy, const JobLoad *load, const JobProgress *progress)
{
	JobTime fire = progress->next_fire;

	return one_fire(load->claims < POLICY_MAX_CLAIMS ? FIRE_RUN : FIRE_WAIT, fire,
					policy->on_overlap != OVERLAP_ALLOW || fire < progress->backlog_until);
}

static FireDecision
decide_misfire(const JobPolicy *policy, const Timing *timing, const JobLoad *load, JobTime fire,
			   JobTime boundary)
{
	JobTime latest;

	if (policy->on_misfire == MISFIRE_SKIP)
		return stretch(FIRE_MISS, timing, fire, boundary);

	latest = timing_prev(timing, boundary);
	if (fire < latest)
		return stretch(FIRE_MISS, timing, fire, latest);

	/* It queues behind a run that the same outage cut off, whatever on_overlap says. */
	if (policy->on_overlap == OVERLAP_ALLOW)
		return one_fire(load->claims < POLICY_MAX_CLAIMS ? FIRE_RUN : FIRE_WAIT, fire, false);
	return one_fire(load->claims < 2 ? FIRE_RUN : FIRE_SKIP, fire, true);
}

static FireDecision
decide_overlap(const JobPolicy *policy, const Timing *timing, const JobLoad *load, JobTime fire,
			   JobTime due_before)
{
	if (load->claims == 0 || (policy->on_overlap == OVERLAP_QUEUE && load->claims == 1) ||
		(load->behind_backfill && load->claims < POLICY_MAX_BEHIND_BACKFILL))
		return one_fire(FIRE_RUN, fire, true);

	/* Replacing a run that waits for a worker would send the job to the back for ever. */
	if (policy->on_overlap == OVERLAP_REPLACE && !load->one_waiting)
		return one_fire(FIRE_REPLACE, fire, true);
	return stretch(FIRE_SKIP, timing, fire, due_before);
}

static FireDecision
decide(const JobPolicy *policy, const Timing *timing, const Moment *moment, const JobLoad *load,
	   JobProgress *progress)
{
	JobTime fire = progress->next_fire;
	JobTime due_before = moment->now - policy->offset + 1;
	JobTime boundary = misfire_boundary(policy, timing, moment, progress);
	bool run_all = policy->on_misfire == MISFIRE_RUN_ALL;

	if (fire < boundary && !run_all)
		return decide_misfire(policy, timing, load, fire, boundary);

	if (fire < boundary)
		progress->backlog_until = later_of(progress->backlog_until, boundary);
	else if (progress->backlog_until == TIME_NONE)
	{
		bool allow = policy->on_overlap == OVERLAP_ALLOW;

		/* Fires that piled up with no run going on overlap nothing but each other. */
		bool piled_up = run_all && load->claims == 0 && timing_next(timing, fire) < due_before;

		if (piled_up || (allow && load->claims >= POLICY_MAX_CLAIMS))
			progress->backlog_until = fire;
		else if (allow)
			return one_fire(FIRE_RUN, fire, false);
		else
			return decide_overlap(policy, timing, load, fire, due_before);
	}
	return decide_backlog(policy, load, progress);
}

bool
policy_is_due(const JobPolicy *policy, const JobProgress *progress, JobTime now)
{
	return progress->next_fire <= now - policy->offset;
}

FireDecision
policy_decide(const JobPolicy *policy, const Timing *timing, const Moment *moment,
			  const JobLoad *load, JobProgress *progress)
{
	FireDecision decision = decide(policy, timing, moment, load, progress);

	if (decision.action != FIRE_WAIT)
	{
		progress->last_fire = decision.last;
		progress->next_fire = timing_next(timing, decision.last);
	}
	return decision;
}

void
policy_note_idle(const JobPolicy *policy, JobProgress *progress, JobTime now)
{
	if (!policy_is_due(policy, progress, now))
		progress->backlog_until = TIME_NONE;
}

void
policy_retime(const Timing *timing, JobTime changed_at, JobProgress *progress)
{
	JobTime owed = progress->next_fire;
	JobTime after = later_of(changed_at, progress->last_fire);

	/* A single fire is owed until it has been dealt with, however late that is. */
	if (timing->kind == TIMING_ONCE || timing->kind == TIMING_STARTUP)
	{
		progress->next_fire =
			progress->last_fire == timing->origin ? TIME_NEVER : timing_next(timing, TIME_NONE);
		return;
	}

	/* Fires that came before the change stay owed, as far as it leaves them fires. */
	progress->next_fire = timing_next(timing, owed <= after ? owed - 1 : after);
}

JobTime
policy_retry_at(const JobPolicy *policy, int32_t attempt, JobTime failed_at)
{
	int64_t delay = policy->retry_delay;
	int64_t limit = later_of(delay, MAX_RETRY_DELAY);

	if (attempt > policy->retries)
		return TIME_NEVER;
	for (int32_t doubled = 1; doubled < attempt && delay > 0 && delay < limit; doubled++)
		delay *= 2;
	return failed_at + (delay < limit ? delay : limit);
}

bool
policy_should_pause(const JobPolicy *policy, int32_t failures)
{
	return policy->pause_after > 0 && failures >= policy->pause_after;
}

bool
policy_blames_crashes(bool at_startup, int32_t crashes)
{
	/* Each crash is a new fire of a start-up job.  Others get a second one to clear themselves. */
	return crashes >= (at_startup ? 1 : 2) * POLICY_MAX_CRASHES;
}

int64_t
policy_offset(int64_t job_id, int64_t jitter)
{
	/* Steps of the golden ratio spread jobs with consecutive ids evenly. */
	uint64_t fraction = ((uint64_t) job_id * UINT64_C(0x9E3779B97F4A7C15)) >> 40;
	uint64_t high = (uint64_t) jitter >> 24;
	uint64_t low = (uint64_t) jitter & 0xFFFFFF;

	return (int64_t) (high * fraction + ((low * fraction) >> 24));
}
