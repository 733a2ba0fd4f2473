/*
 * test_policy.c
 *		Drives the policies through years with clock changes, outages and slow runs.
 *
 * A simulated scheduler asks policy.c what to do.  Each decision is checked against a list of all
 * the job's fires, and against the rules as the manual states them.
 */
#include <inttypes.h>

#include "naive_timing.h"
#include "random.h"
#include "jobs/rules/policy.h"
#include "tap.h"

#define JOBS_PER_POLICY 4
#define NOT_STARTED TIME_NEVER

typedef struct SimulatedRun
{
	JobTime ends_at;
	bool exclusive;
} SimulatedRun;

static NaiveTiming job;

static struct
{
	JobPolicy policy;
	JobProgress progress;
	Moment moment;
	SimulatedRun runs[POLICY_MAX_CLAIMS + 1];
	int run_count;
	int dealt_with;	  /* how many of the job's fires */
	bool had_misfire; /* since it was last idle with nothing due */
	int64_t by_action[FIRE_WAIT + 1];
} world;

static bool
require(bool holds, const char *rule)
{
	return holds || tap_diag("%s, at fire %d of %s", rule, world.dealt_with, job.text);
}

static bool
is_due(int fire)
{
	return fire < job.count && job.fires[fire] + world.policy.offset <= world.moment.now;
}

static bool
is_misfire(int fire)
{
	JobTime due = job.fires[fire] + world.policy.offset;
	JobTime now = world.moment.now;

	return (due < world.moment.server_start && world.moment.server_start <= now) ||
		   now - due > world.policy.misfire_after;
}

static bool
is_latest_misfire(int fire)
{
	return is_misfire(fire) && (fire + 1 == job.count || !is_misfire(fire + 1));
}

static FireAction
overlap_action(const JobLoad *load)
{
	switch (world.policy.on_overlap)
	{
		case OVERLAP_ALLOW:
			return load->claims < POLICY_MAX_CLAIMS ? FIRE_RUN : FIRE_WAIT;
		case OVERLAP_QUEUE:
			return load->claims <= 1 ? FIRE_RUN : FIRE_SKIP;
		case OVERLAP_REPLACE:
			if (load->claims > 0)
				return load->one_waiting ? FIRE_SKIP : FIRE_REPLACE;
			return FIRE_RUN;
		default:
			return load->claims == 0 ? FIRE_RUN : FIRE_SKIP;
	}
}

/* What should become of one fire. */
static FireAction
expected_action(int fire, const JobLoad *load)
{
	bool allow = world.policy.on_overlap == OVERLAP_ALLOW;
	FireAction kept = load->claims < POLICY_MAX_CLAIMS ? FIRE_RUN : FIRE_WAIT;

	if (world.policy.on_misfire == MISFIRE_RUN_ALL)
	{
		world.had_misfire |= is_misfire(fire) || (load->claims == 0 && is_due(fire + 1));
		return world.had_misfire ? kept : overlap_action(load);
	}
	if (!is_misfire(fire))
		return overlap_action(load);
	if (world.policy.on_misfire == MISFIRE_SKIP || !is_latest_misfire(fire))
		return FIRE_MISS;
	return allow || load->claims <= 1 ? kept : FIRE_SKIP;
}

static bool
verdict_is_right(const FireDecision *decision, const JobLoad *load)
{
	int first = world.dealt_with;
	int last = first + (int) decision->count - 1;
	bool runs = decision->action == FIRE_RUN || decision->action == FIRE_REPLACE;

	if (!require(last >= first && is_due(last), "a fire is dealt with early") ||
		!require(decision->first == job.fires[first] && decision->last == job.fires[last],
				 "a fire is lost, repeated or miscounted") ||
		!require(!runs || first == last, "a run covers several fires"))
		return false;
	for (int fire = first; fire <= last; fire++)
	{
		if (!require(decision->action == expected_action(fire, load), "the action is wrong"))
			return tap_diag("it is %d, with %d runs", decision->action, load->claims);
	}
	if (!runs)
		return true;
	if (world.policy.on_overlap != OVERLAP_ALLOW)
		return require(decision->exclusive, "runs overlap without allow");
	return require(decision->exclusive || world.policy.on_misfire != MISFIRE_RUN_ALL ||
					   job.fires[first] + world.policy.offset >= world.moment.server_start ||
					   world.moment.server_start > world.moment.now,
				   "a backlog is not in order");
}

/* Most runs are quick.  Some outlast a few fires. */
static void
start_runs(void)
{
	for (int i = 0; i < world.run_count && (i == 0 || !world.runs[i].exclusive); i++)
	{
		if (world.runs[i].ends_at == NOT_STARTED)
			world.runs[i].ends_at =
				world.moment.now + random_int64(1, random_one_in(30) ? 8 * ONE_HOUR : ONE_SECOND);
		if (world.runs[i].exclusive)
			break;
	}
}

static void
end_runs(void)
{
	int left = 0;

	for (int i = 0; i < world.run_count; i++)
	{
		if (world.runs[i].ends_at > world.moment.now)
			world.runs[left++] = world.runs[i];
	}
	world.run_count = left;
	if (left > 0)
		return;
	policy_note_idle(&world.policy, &world.progress, world.moment.now);
	world.had_misfire &= is_due(world.dealt_with);
}

static bool
decide_due_fires(void)
{
	while (policy_is_due(&world.policy, &world.progress, world.moment.now))
	{
		JobLoad load = {.claims = world.run_count};
		FireDecision decision;

		for (int i = 0; i < world.run_count; i++)
			load.one_waiting |= world.runs[i].ends_at == NOT_STARTED;
		decision = policy_decide(&world.policy, &job.timing, &world.moment, &load, &world.progress);
		if (!verdict_is_right(&decision, &load))
			return false;

		world.by_action[decision.action] += decision.count;
		if (decision.action == FIRE_WAIT)
			return true;
		world.dealt_with += (int) decision.count;
		if (decision.action == FIRE_REPLACE)
			world.run_count = 0;
		if (decision.action == FIRE_RUN || decision.action == FIRE_REPLACE)
			world.runs[world.run_count++] = (SimulatedRun){NOT_STARTED, decision.exclusive};
	}
	return require(!is_due(world.dealt_with), "a due fire is left");
}

static JobTime
next_event(void)
{
	JobTime next = TIME_NEVER;

	if (world.dealt_with < job.count && !is_due(world.dealt_with))
		next = job.fires[world.dealt_with] + world.policy.offset;
	for (int i = 0; i < world.run_count; i++)
		next = world.runs[i].ends_at < next ? world.runs[i].ends_at : next;
	return next;
}

static void
restart_after(int64_t outage)
{
	world.moment.now += outage;
	world.moment.server_start = world.moment.now;
	for (int i = 0; i < world.run_count; i++)
		world.runs[i].ends_at = NOT_STARTED;
}

/* Moves on to an event, and now and then has something go wrong. */
static void
advance_to(JobTime event)
{
	int64_t length = random_int64(1, random_one_in(4) ? 5 * ONE_DAY : 2 * ONE_HOUR);

	world.moment.now = event;
	if (random_one_in(150))
		restart_after(random_one_in(3) ? 1 : length);
	else if (random_one_in(150))
		world.moment.now += length;
	else if (random_one_in(50))
		world.moment.now += world.policy.misfire_after + random_int(0, 1);
	else if (random_one_in(500))
		world.moment.now -= length;

	/* As when another option is altered, or an unrelated day of the calendar. */
	if (random_one_in(20))
		policy_retime(&job.timing,
					  world.progress.next_fire < world.moment.now ? world.moment.now
																  : world.progress.last_fire,
					  &world.progress);
	world.moment.waiting_since = world.moment.now;
}

static bool
simulate_year(OverlapPolicy on_overlap, MisfirePolicy on_misfire)
{
	JobTime start = job.timing.origin - ONE_DAY;
	JobTime event;

	world.policy = (JobPolicy){.on_overlap = on_overlap,
							   .on_misfire = on_misfire,
							   .misfire_after = random_one_in(2) ? ONE_MINUTE : 3 * ONE_HOUR,
							   .offset = random_one_in(2) ? 0 : random_int64(0, 2 * ONE_HOUR)};
	world.progress =
		(JobProgress){.next_fire = TIME_NEVER, .last_fire = TIME_NONE, .backlog_until = TIME_NONE};
	world.moment = (Moment){.now = start, .server_start = start};
	world.run_count = world.dealt_with = 0;
	world.had_misfire = false;
	policy_retime(&job.timing, start, &world.progress);

	while ((event = next_event()) != TIME_NEVER)
	{
		advance_to(event);
		end_runs();
		if (!decide_due_fires())
			return false;
		start_runs();
	}
	return require(world.dealt_with == job.count && world.progress.next_fire == TIME_NEVER,
				   "fires are left at the end");
}

static void
test_years(const char *zone_name, int year)
{
	static NaiveZone zone;

	naive_zone_load(&zone, zone_name);
	for (int policies = 0; policies < 12; policies++)
	{
		bool right = true;

		for (int i = 0; right && i < JOBS_PER_POLICY; i++)
		{
			naive_timing_generate(&job, &zone, year, 365);
			right = simulate_year((OverlapPolicy) (policies % 4), (MisfirePolicy) (policies / 4));
		}
		tap_ok(right, "%s, overlap policy %d, misfire policy %d", zone_name, policies % 4,
			   policies / 4);
	}
}

static void
test_waiting_for_a_worker(void)
{
	JobPolicy policy = {.on_misfire = MISFIRE_SKIP, .misfire_after = ONE_MINUTE};
	Timing once = {.kind = TIMING_ONCE, .starts_at = TIME_NONE, .ends_at = TIME_NEVER};
	Moment moment = {.now = ONE_DAY, .server_start = -ONE_DAY};
	JobLoad load = {0};

	for (int late = 0; late <= 1; late++)
	{
		JobProgress progress = {.last_fire = TIME_NONE, .backlog_until = TIME_NONE};

		moment.waiting_since = ONE_MINUTE + late;
		tap_ok(policy_decide(&policy, &once, &moment, &load, &progress).action ==
				   (late ? FIRE_MISS : FIRE_RUN),
			   "only the time before the wait for a worker counts, %d us past the limit", late);
	}
}

static void
test_retries(void)
{
	static const int seconds[] = {10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600};
	JobPolicy policy = {.retries = lengthof(seconds), .retry_delay = 10 * ONE_SECOND};
	bool right = true;

	for (int i = 0; i < lengthof(seconds); i++)
		right &= policy_retry_at(&policy, i + 1, ONE_DAY) == ONE_DAY + seconds[i] * ONE_SECOND;
	tap_ok(right, "the delay doubles, up to an hour");
	tap_ok(policy_retry_at(&policy, policy.retries + 1, 0) == TIME_NEVER, "retries run out");

	policy = (JobPolicy){.retries = INT32_MAX, .retry_delay = 1};
	tap_ok(policy_retry_at(&policy, INT32_MAX, 0) == ONE_HOUR, "doubling does not overflow");
	policy.retry_delay = ONE_DAY;
	tap_ok(policy_retry_at(&policy, 3, 0) == ONE_DAY, "a delay over an hour stays as it is");

	tap_ok(!policy_should_pause(&policy, INT32_MAX), "without pause_after a job never pauses");
	policy.pause_after = 3;
	tap_ok(!policy_should_pause(&policy, 2) && policy_should_pause(&policy, 3), "with it, it does");
}

static void
test_jitter(void)
{
	static const int64_t jitters[] = {1, 7, ONE_SECOND, ONE_HOUR, MAX_DURATION};
	int in_minute[60] = {0};
	bool below = true;
	bool even = true;

	for (int64_t id = 1; id <= 6000; id++)
	{
		for (int i = 0; i < lengthof(jitters); i++)
			below &=
				policy_offset(id, jitters[i]) >= 0 && policy_offset(id, jitters[i]) < jitters[i];
		in_minute[policy_offset(id, ONE_HOUR) / ONE_MINUTE % 60]++;
	}
	for (int i = 0; i < 60; i++)
		even &= in_minute[i] >= 90 && in_minute[i] <= 110;
	tap_ok(below && policy_offset(1, 0) == 0, "an offset is below the jitter");
	tap_ok(even, "offsets spread evenly");
}

int
main(void)
{
	test_years("America/New_York", 2027);
	test_years("Australia/Lord_Howe", 2027);
	test_years("America/Sao_Paulo", 2017);
	test_years("Pacific/Apia", 2011);
	for (int action = FIRE_RUN; action <= FIRE_WAIT; action++)
		tap_ok(world.by_action[action] > 0, "action %d came up for %" PRId64 " fires", action,
			   world.by_action[action]);

	test_waiting_for_a_worker();
	test_retries();
	test_jitter();
	return tap_done();
}
