/*
 * follow_up.c
 *		Claims what follows from the runs that have ended in this pass.
 *
 * Followers, handlers and a backfill's next fire are claimed in the transaction
 * that deletes the ended run's claim.  A crash therefore keeps both or neither,
 * and each is claimed exactly once.
 */
#include "postgres.h"

#include "jobs/scheduler/backfill.h"
#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/follow_up.h"
#include "jobs/scheduler/followers.h"
#include "jobs/scheduler/handlers.h"

/* The job's whole run is over, followers included. */
static void
look_at_job_again(Pass *pass, int64 job_id, int32 cause)
{
	OpenJob open;

	pass_next_item(pass);
	if (!open_job(job_id, &open))
		return;

	/* A new scheduler takes a backfill's chain for a rerun's, if no other claim is left in it. */
	if (cause == CAUSE_BACKFILL)
		backfill_run_ended(pass, &open);
	else if (cause == CAUSE_RERUN)
		backfill_continue(pass, &open);

	/* This makes it due again if its fires were waiting for a run to end. */
	open_job_save(pass, &open);
}

static void
release_chain(Pass *pass, OpenChain *chain)
{
	int64 root_id = chain->root->job_id;
	int32 cause = chain->cause;
	bool ended = chain->holds == 1 && followers_close_if_idle(pass, chain);

	book_release_chain(chain);
	if (ended)
		look_at_job_again(pass, root_id, cause);
}

static void
follow_stopped_chain(Pass *pass, const StoppedChain *stopped)
{
	followers_recall(pass, stopped->chain, &stopped->recall);
	release_chain(pass, stopped->chain);
}

static void
follow_ending(Pass *pass, const Ending *ending)
{
	if (ending->calls_handlers)
		handlers_call(pass, &ending->row);
	if (ending->chain != NULL)
	{
		followers_judge(pass, ending);
		release_chain(pass, ending->chain);
	}
	else if (claim_is_backfill(&ending->row))
		look_at_job_again(pass, ending->row.job_id, CAUSE_BACKFILL);
}

bool
follow_up(Pass *pass)
{
	bool had_work = pass->stopped_chains != NIL || pass->endings != NIL;

	/* Each can add to both lists.  Stops go first, so that no follower is claimed in vain. */
	while (pass->stopped_chains != NIL || pass->endings != NIL)
	{
		List *stopped = pass->stopped_chains;
		List *endings = pass->endings;
		ListCell *cell;

		pass->stopped_chains = pass->endings = NIL;
		foreach (cell, stopped)
			follow_stopped_chain(pass, lfirst(cell));
		foreach (cell, endings)
			follow_ending(pass, lfirst(cell));
	}
	return had_work;
}
