/*
 * test_chain.c
 *		Runs random chains by the rules, and compares each job's fate with a simple model.
 *
 * The rules learn of one ending at a time, in any order.  The model goes once
 * through the jobs, parents first, and applies the manual's sentences.  Some
 * jobs are in a pool, which holds them up but must change nobody's fate.
 */
#include <string.h>

#include "random.h"
#include "jobs/rules/chain.h"
#include "jobs/rules/pool.h"
#include "tap.h"

#define CHAINS 3000
#define MOST_JOBS 24
#define ROOT 1

typedef struct TestJob
{
	int64_t after[MOST_JOBS]; /* all have lower ids */
	int after_count;
	int64_t followers[MOST_JOBS];
	int follower_count;
	RunIf run_if;
	bool paused;
	bool pooled;
	Step result; /* if it runs */

	Step step;
	bool running;
	int runs;
} TestJob;

static TestJob jobs[MOST_JOBS + 1];
static int job_count;
static PoolPlaces pool;
static bool pool_was_right;
static int steps_seen[STEP_SKIPPED + 1];

#define foreach_job(id)                                                                            \
	for (int id = ROOT; id <= job_count; id++) /* NOLINT(bugprone-macro-parentheses) */

static JobIds
list_followers(ChainRun *run, int64_t job)
{
	(void) run;
	return (JobIds){jobs[job].followers, jobs[job].follower_count};
}

static Follower
describe(ChainRun *run, int64_t job)
{
	(void) run;
	return (Follower){{jobs[job].after, jobs[job].after_count}, jobs[job].run_if, jobs[job].paused};
}

static Step
read_step(ChainRun *run, int64_t job)
{
	(void) run;
	return jobs[job].step;
}

static void
judge(ChainRun *run, int64_t job, const Follower *follower, Step step, int64_t culprit)
{
	(void) follower;
	(void) culprit;
	jobs[job].step = step;
	if (step != STEP_OWED)
		chain_follow(run, job);
	else if (jobs[job].pooled)
		pool_count(&pool, false, 1);
	else
		jobs[job].running = true;
}

static void
forget(ChainRun *run, int64_t job)
{
	(void) run;
	jobs[job].step = STEP_UNJUDGED;
}

static void
generate(void)
{
	static const Step results[] = {STEP_SUCCEEDED, STEP_SUCCEEDED, STEP_SUCCEEDED, STEP_SUCCEEDED,
								   STEP_SUCCEEDED, STEP_FAILED,	   STEP_CANCELLED};

	memset(jobs, 0, sizeof(jobs));
	job_count = random_int(2, MOST_JOBS);
	pool = (PoolPlaces){.size = random_int(1, 3)};
	foreach_job (id)
	{
		TestJob *job = &jobs[id];
		int sure_parent = id > ROOT ? random_int(ROOT, id - 1) : 0;

		job->run_if = random_one_in(2) ? RUN_IF_SUCCEEDED : (RunIf) random_int(0, RUN_IF_FINISHED);
		job->paused = id > ROOT && random_one_in(10);
		job->pooled = random_one_in(2);
		job->result = results[random_int(0, lengthof(results) - 1)];
		for (int parent = ROOT; parent < id; parent++)
		{
			if (parent != sure_parent && !random_one_in(id))
				continue;
			job->after[job->after_count++] = parent;
			jobs[parent].followers[jobs[parent].follower_count++] = id;
		}
	}
}

/* Starts what the pool admits, and checks its rule by counting the jobs themselves. */
static void
fill_pool(void)
{
	int running = 0;
	int waiting = 0;

	foreach_job (id)
		running += jobs[id].pooled && jobs[id].running;
	foreach_job (id)
	{
		if (!jobs[id].pooled || jobs[id].step != STEP_OWED || jobs[id].running)
			continue;
		if (!pool_may_admit(&pool))
		{
			waiting++;
			continue;
		}
		pool_was_right &= ++running <= pool.size;
		pool_count(&pool, false, -1);
		pool_count(&pool, true, 1);
		jobs[id].running = true;
	}
	pool_was_right &= !pool_may_admit(&pool) && (waiting == 0 || running >= pool.size);
}

/* Ends running jobs in a random order, until there is none. */
static void
run_to_end(ChainRun *run)
{
	for (;;)
	{
		int chosen = 0;
		int seen = 0;

		if (random_one_in(5))
			pool.size = random_int(1, 3);
		fill_pool();
		foreach_job (id)
		{
			if (jobs[id].running && random_one_in(++seen))
				chosen = id;
		}
		if (chosen == 0)
			return;
		jobs[chosen].running = false;
		jobs[chosen].runs++;
		jobs[chosen].step = jobs[chosen].result;
		if (jobs[chosen].pooled)
			pool_count(&pool, true, -1);
		chain_follow(run, chosen);
	}
}

static Step
model_step(const TestJob *job, const Step *steps, bool cancelled)
{
	bool all_succeeded = true;
	bool one_failed = false;

	for (int i = 0; i < job->after_count; i++)
	{
		Step parent = steps[job->after[i]];

		all_succeeded &= parent == STEP_SUCCEEDED;
		one_failed |= parent == STEP_FAILED || parent == STEP_SKIPPED_FOR_FAILURE;
	}
	if (cancelled)
		return STEP_SKIPPED_CANCELLED;
	if (job->run_if == RUN_IF_SUCCEEDED && !all_succeeded)
		return one_failed ? STEP_SKIPPED_FOR_FAILURE : STEP_SKIPPED;
	if (job->run_if == RUN_IF_FAILED && !one_failed)
		return STEP_SKIPPED;
	return job->paused ? STEP_SKIPPED_PAUSED : job->result;
}

/* Compares every job with the model, in which those marked as open are judged and the rest stay. */
static bool
agrees_with_model(const TestJob *before, const bool *open, bool cancelled)
{
	Step steps[MOST_JOBS + 1];

	foreach_job (id)
	{
		bool runs;

		steps[id] = open[id] ? model_step(&jobs[id], steps, cancelled) : before[id].step;
		runs = open[id] && !chain_step_is_skipped(steps[id]);
		steps_seen[steps[id]]++;
		if (jobs[id].step != steps[id] || jobs[id].runs != before[id].runs + runs)
			return tap_diag("job %d of %d has step %d after %d runs, and not step %d", id,
							job_count, jobs[id].step, jobs[id].runs, steps[id]);
	}
	return true;
}

/* Ends one job, as a root's run or a rerun does, and sees the chain through. */
static bool
end_job_agrees(ChainRun *run, int ended)
{
	TestJob before[MOST_JOBS + 1];
	bool open[MOST_JOBS + 1] = {false};
	bool is_rerun = jobs[ended].step != STEP_UNJUDGED;

	jobs[ended].step = jobs[ended].result;
	memcpy(before, jobs, sizeof(jobs));

	/* A rerun opens the jobs that were skipped, as far as it reaches them through skipped ones. */
	for (int id = ended + 1; id <= job_count; id++)
	{
		for (int i = 0; i < jobs[id].after_count; i++)
			open[id] |= (jobs[id].after[i] == ended || open[jobs[id].after[i]]) &&
						(!is_rerun || chain_step_is_skipped(jobs[id].step));
	}

	if (is_rerun)
		chain_reopen(run, ended);
	chain_follow(run, ended);
	run_to_end(run);
	return agrees_with_model(before, open, run->cancelled);
}

int
main(void)
{
	bool first_runs_agree = true;
	bool reruns_agree = true;
	bool all_seen = true;

	pool_was_right = true;
	for (int i = 0; i < CHAINS && first_runs_agree && reruns_agree; i++)
	{
		ChainRun run = {random_one_in(20), list_followers, describe, read_step, judge, forget};

		generate();
		first_runs_agree = end_job_agrees(&run, ROOT);
		run.cancelled = false;
		for (int rerun = 0; rerun < 3 && first_runs_agree && reruns_agree; rerun++)
		{
			int again = random_int(ROOT, job_count);

			jobs[random_int(ROOT, job_count)].paused = false;
			jobs[again].result = random_one_in(4) ? STEP_FAILED : STEP_SUCCEEDED;
			reruns_agree = end_job_agrees(&run, again);
		}
	}
	for (int step = STEP_SUCCEEDED; step <= STEP_SKIPPED; step++)
		all_seen &= steps_seen[step] > 0;

	tap_ok(first_runs_agree,
		   "each follower is judged once, as run_if says, in any order of endings");
	tap_ok(reruns_agree, "a rerun lets go on what it held back, and repeats nothing");
	tap_ok(pool_was_right, "a pool admits a run exactly when fewer than its size go on");
	tap_ok(all_seen, "the chains had every kind of ending");
	return tap_done();
}
