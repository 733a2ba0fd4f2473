/*
 * chain.c
 *		Which jobs of a chain run, and which are skipped.
 */
#include "jobs/rules/chain.h"

/* How the jobs before a follower have ended: one job of each sort, or 0. */
typedef struct Endings
{
	int64_t failed;
	int64_t unsuccessful;
} Endings;

/*
 * False if one has yet to end.  Jobs tend to end in the order of their ids, so
 * going backwards finds such a one soonest.
 */
static bool
gather_endings(ChainRun *run, JobIds after, Endings *endings)
{
	for (int i = after.count - 1; i >= 0; i--)
	{
		Step step = run->step(run, after.ids[i]);

		if (step == STEP_UNJUDGED || step == STEP_OWED)
			return false;
		if (step == STEP_FAILED || step == STEP_SKIPPED_FOR_FAILURE)
			endings->failed = after.ids[i];
		if (step != STEP_SUCCEEDED)
			endings->unsuccessful = after.ids[i];
	}
	return true;
}

static void
judge_if_ready(ChainRun *run, int64_t job)
{
	Follower follower = run->describe(run, job);
	Endings endings = {0};

	if (follower.after.count == 0 || !gather_endings(run, follower.after, &endings))
		return;

	/* A pause comes last, so that a failure is still handed down through a paused job. */
	if (run->cancelled)
		run->judge(run, job, &follower, STEP_SKIPPED_CANCELLED, 0);
	else if (follower.run_if == RUN_IF_SUCCEEDED && endings.failed != 0)
		run->judge(run, job, &follower, STEP_SKIPPED_FOR_FAILURE, endings.failed);
	else if (follower.run_if == RUN_IF_SUCCEEDED && endings.unsuccessful != 0)
		run->judge(run, job, &follower, STEP_SKIPPED, endings.unsuccessful);
	else if (follower.run_if == RUN_IF_FAILED && endings.failed == 0)
		run->judge(run, job, &follower, STEP_SKIPPED, 0);
	else
		run->judge(run, job, &follower, follower.paused ? STEP_SKIPPED_PAUSED : STEP_OWED, 0);
}

void
chain_follow(ChainRun *run, int64_t job)
{
	JobIds followers = run->followers(run, job);

	for (int i = 0; i < followers.count; i++)
	{
		if (run->step(run, followers.ids[i]) == STEP_UNJUDGED)
			judge_if_ready(run, followers.ids[i]);
	}
}

/* This recurses no deeper than a chain is long, and ends even on a loop, since it forgets first. */
void
chain_reopen(ChainRun *run, int64_t job)
{
	JobIds followers = run->followers(run, job);

	for (int i = 0; i < followers.count; i++)
	{
		if (!chain_step_is_skipped(run->step(run, followers.ids[i])))
			continue;
		run->forget(run, followers.ids[i]);
		chain_reopen(run, followers.ids[i]);
	}
}
