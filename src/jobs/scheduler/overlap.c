/*
 * overlap.c
 *		What a job's next fire would overlap with, and why that is still there.
 */
#include "postgres.h"

#include "commands/dbcommands.h"

#include "jobs/ipc/worker.h"
#include "jobs/scheduler/book.h"
#include "jobs/scheduler/overlap.h"
#include "pg_version.h"

/* Needs the shared lock. */
static bool
has_started(const Claim *claim)
{
	return claim->ticket != NULL && claim->ticket->state != TICKET_READY;
}

/* Needs the shared lock.  True if a backfill's run is in the way. */
static bool
count_claims(const OpenJob *open, Track *track, JobLoad *load)
{
	bool backfilling = false;
	dlist_iter iter;

	dlist_foreach (iter, &track->claims)
	{
		const Claim *claim = claim_in_track(iter.cur);

		if (claim_is_backfill(&claim->row))
			backfilling |= has_started(claim);

		/* A success since this pass began must not make a fire overlap, unless followers come. */
		else if (!has_started(claim) || claim->ticket->state != TICKET_DONE ||
				 claim->ticket->outcome != OUTCOME_RECORDED || job_is_root(&open->job))
		{
			load->claims++;
			load->one_waiting |= !has_started(claim) && claim->row.attempt == 1;
		}
	}
	return backfilling;
}

JobLoad
overlap_load(const OpenJob *open)
{
	Track *track = book_track(open->state.job_id);
	JobLoad load = {0};
	bool backfilling;
	dlist_iter iter;

	if (track == NULL)
		return load;

	shared_lock();
	backfilling = count_claims(open, track, &load);
	shared_unlock();

	dlist_foreach (iter, &track->chains)
	{
		if (chain_in_track(iter.cur)->cause == CAUSE_BACKFILL)
			backfilling = true;
		else
			load.claims++;
	}

	/* Once a run of its own has lasted from one fire to the next, the backfill is not to blame. */
	if (load.claims == 0 || track->unblocked_at <= open->state.progress.last_fire)
		track->behind_backfill = false;
	load.behind_backfill = backfilling || track->behind_backfill;
	return load;
}

static void
log_lack_of_workers(const OpenJob *open)
{
	bool complain;

	shared_lock();
	complain = worker_may_complain(&shared_add_database(MyDatabaseId)->starved_logged);
	shared_unlock();
	if (complain)
		ereport(LOG,
				errmsg("qcron skips fires in database %s, because runs wait for a free worker",
					   job_quote(get_database_name(MyDatabaseId))),
				errdetail("One of them is of job %s.", job_label(&open->job)),
				errhint("See the column problem of qcron.status."));
}

/* The claim that has got furthest: the job's own, or else a follower's in its chain. */
static Claim *
claim_in_the_way(Track *track)
{
	OpenChain *chain;

	if (dlist_is_empty(&track->chains))
		return claim_in_track(dlist_head_node(&track->claims));
	chain = chain_in_track(dlist_head_node(&track->chains));
	return dlist_is_empty(&chain->members) ? NULL
										   : claim_in_chain(dlist_head_node(&chain->members));
}

const char *
overlap_blame(const OpenJob *open)
{
	Track *track = book_track(open->state.job_id);
	Claim *claim = track != NULL ? claim_in_the_way(track) : NULL;

	if (claim != NULL && claim->phase >= CLAIM_ELIGIBLE)
	{
		shared_lock();
		claim->starved |= !has_started(claim);
		if (!has_started(claim) && qcron_shared->wants_room)
			shared_add_database(MyDatabaseId)->starved_at = shared_steady_now();
		shared_unlock();
	}
	if (claim != NULL && claim->starved)
	{
		log_lack_of_workers(open);
		return "came while an earlier run waited for a free worker";
	}
	if (claim != NULL && claim->phase == CLAIM_POOLED)
		return "came while an earlier run waited for its pool";
	if (claim != NULL && claim->phase == CLAIM_DELAYED)
		return "came while an earlier run waited to be retried";
	if (track != NULL && !dlist_is_empty(&track->chains))
		return "came before an earlier run of the chain had ended";
	return "came before an earlier run had ended";
}
