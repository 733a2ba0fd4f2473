/*
 * chain.h
 *		Which jobs of a chain run, and which are skipped.
 *
 * These functions see one run of a chain only through a ChainRun's callbacks,
 * so that tests can drive them on any graph.
 */
#ifndef QCRON_JOBS_RULES_CHAIN_H
#define QCRON_JOBS_RULES_CHAIN_H

#include <stdbool.h>
#include <stdint.h>

#define CHAIN_MAX_JOBS 2000

typedef enum RunIf
{
	RUN_IF_SUCCEEDED,
	RUN_IF_FAILED,
	RUN_IF_FINISHED
} RunIf;

/* Where a job stands in one run of its chain.  From STEP_SUCCEEDED on, these numbers are stored. */
typedef enum Step
{
	STEP_UNJUDGED = 0,
	STEP_OWED = 1, /* it is queued, running, or waiting for a retry */
	STEP_SUCCEEDED = 2,
	STEP_FAILED = 3,
	STEP_CANCELLED = 4,
	STEP_SKIPPED_FOR_FAILURE = 5, /* further up */
	STEP_SKIPPED_PAUSED = 6,
	STEP_SKIPPED_CANCELLED = 7, /* the whole run of the chain was */
	STEP_SKIPPED = 8			/* its run_if was not met, for another reason than a failure */
} Step;

typedef struct JobIds
{
	const int64_t *ids;
	int count;
} JobIds;

typedef struct Follower
{
	JobIds after; /* empty if the job has left the chain, so that it is not judged */
	RunIf run_if;
	bool paused;
} Follower;

typedef struct ChainRun ChainRun;

struct ChainRun
{
	bool cancelled;

	JobIds (*followers)(ChainRun *run, int64_t job);
	Follower (*describe)(ChainRun *run, int64_t job);
	Step (*step)(ChainRun *run, int64_t job);

	/*
	 * Makes a job STEP_OWED, or gives it one of the skipped steps, after which
	 * the caller of these rules must call chain_follow for it too.  culprit is
	 * a job that it follows and that kept it from running, or 0.
	 */
	void (*judge)(ChainRun *run, int64_t job, const Follower *follower, Step step, int64_t culprit);

	/* Makes a job STEP_UNJUDGED again. */
	void (*forget)(ChainRun *run, int64_t job);
};

static inline bool
chain_step_is_skipped(Step step)
{
	return step >= STEP_SKIPPED_FOR_FAILURE;
}

/* Whether running this job again could let others go on, so that the run must be remembered. */
static inline bool
chain_step_holds_back(Step step)
{
	return step != STEP_SUCCEEDED && step != STEP_SKIPPED;
}

/* Call when a job has ended: judges those of its followers that wait for nothing more. */
extern void chain_follow(ChainRun *run, int64_t job);

/* Call before that if the job had ended before: what it had held back is to be judged again. */
extern void chain_reopen(ChainRun *run, int64_t job);

#endif
