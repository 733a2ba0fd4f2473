/*
 * book.c
 *		A scheduler's copy of its claims, which knows those that may start next.
 *
 * It is changed along with the table and never rolled back: after an error the
 * scheduler exits, and the next one reads the table.
 */
#include "postgres.h"

#include "utils/hsearch.h"
#include "utils/timestamp.h"

#include "jobs/scheduler/book.h"
#include "jobs/scheduler/lanes.h"
#include "jobs/scheduler/pools.h"

static int compare_delayed(const pairingheap_node *a, const pairingheap_node *b, void *argument);

static HTAB *claims;
static HTAB *tracks;
static HTAB *chains;
static int active_claims = 0;
static pairingheap delayed = {.ph_compare = compare_delayed};

static int
compare_delayed(const pairingheap_node *a, const pairingheap_node *b, void *argument)
{
	return COMPARE(const_claim_in_heap(b)->row.not_before, const_claim_in_heap(a)->row.not_before);
}

static HTAB *
create_by_id(const char *name, Size entry_size)
{
	HASHCTL control = {.keysize = sizeof(int64), .entrysize = entry_size};

	return hash_create(name, 256, &control, HASH_ELEM | HASH_BLOBS);
}

void
book_initialize(void)
{
	claims = create_by_id("qcron claims", sizeof(Claim));
	tracks = create_by_id("qcron tracks", sizeof(Track));
	chains = create_by_id("qcron chains", sizeof(OpenChain));
	lanes_initialize();
	pools_initialize();
}

int
book_size(void)
{
	return (int) hash_get_num_entries(claims);
}

int
book_active(void)
{
	return active_claims;
}

int64
book_first_run_id(void)
{
	int64 first = PG_INT64_MAX;
	HASH_SEQ_STATUS scan;
	const Claim *claim;

	hash_seq_init(&scan, claims);
	while ((claim = hash_seq_search(&scan)) != NULL)
		first = Min(first, claim->row.run_id);
	return first;
}

Claim *
book_find(int64 run_id)
{
	return hash_search(claims, &run_id, HASH_FIND, NULL);
}

bool
book_has(int64 run_id)
{
	return book_find(run_id) != NULL;
}

Track *
book_track(int64 job_id)
{
	return hash_search(tracks, &job_id, HASH_FIND, NULL);
}

/* Puts a claim in, or takes it out of, every heap and count that its phase belongs to. */
static void
file_claim(Claim *claim, bool entering)
{
	Track *track = claim->track;
	int change = entering ? 1 : -1;

	if (claim->phase == CLAIM_DELAYED)
		(entering ? pairingheap_add : pairingheap_remove)(&delayed, &claim->in_heap);
	if (claim->phase < CLAIM_POOLED)
		return;

	track->active += change;
	track->active_exclusive += claim->row.exclusive ? change : 0;
	if (track->pool != NULL)
		(entering ? pools_enter : pools_leave)(track->pool, claim);
	if (claim->phase == CLAIM_POOLED)
		return;

	active_claims += track->is_later ? 0 : change;
	(entering ? lanes_enter : lanes_leave)(claim);
}

static void
set_phase(Claim *claim, ClaimPhase phase)
{
	Assert(phase != CLAIM_POOLED || claim->track->pool != NULL);
	file_claim(claim, false);
	claim->phase = phase;
	claim->eligible_since = phase == CLAIM_ELIGIBLE ? shared_steady_now() : 0;
	file_claim(claim, true);
}

static ClaimPhase
unblocked_phase(const Track *track)
{
	return track->pool != NULL ? CLAIM_POOLED : CLAIM_ELIGIBLE;
}

static void
await_turn(Claim *claim)
{
	set_phase(claim, claim->track->is_later ? unblocked_phase(claim->track) : CLAIM_BLOCKED);
}

static Track *
open_track(int64 job_id)
{
	bool found;
	Track *track = hash_search(tracks, &job_id, HASH_ENTER, &found);

	if (!found)
	{
		*track = (Track){.job_id = job_id, .last_success = TIME_NONE};
		dlist_init(&track->claims);
		dlist_init(&track->chains);
	}
	return track;
}

static void
drop_track_if_idle(Track *track)
{
	if (track->count > 0 || !dlist_is_empty(&track->chains))
		return;
	Assert(track->active == 0 && track->backfills == 0 && track->exclusive_chains == 0);
	pools_close(track->pool);
	hash_search(tracks, &track->job_id, HASH_REMOVE, NULL);
}

static void
describe_claim(Claim *claim, const Job *job)
{
	claim->priority = job_int32(job, JOB_PRIORITY);
	claim->elsewhere = job_runs_elsewhere(job);
}

/* A run that has started moves to the new pool as it is.  The others must ask for a place. */
static void
describe_track(Track *track, const Job *job)
{
	Pool *old_pool = track->pool;
	dlist_iter iter;

	dlist_foreach (iter, &track->claims)
		file_claim(claim_in_track(iter.cur), false);
	track->pool = pools_open(job);
	dlist_foreach (iter, &track->claims)
	{
		Claim *claim = claim_in_track(iter.cur);

		if (claim->phase == CLAIM_POOLED || claim->phase == CLAIM_ELIGIBLE)
			claim->phase = unblocked_phase(track);
		describe_claim(claim, job);
		file_claim(claim, true);
	}
	pools_close(old_pool);
}

static bool
has_other_pool(const Track *track, const Job *job)
{
	Pool *pool = pools_open(job);
	bool other = pool != track->pool;

	pools_close(pool);
	return other;
}

void
book_update_job(const Job *job, const JobState *state)
{
	Track *track = book_track(state->job_id);

	if (track == NULL || track->is_later)
		return;
	track->last_success = state->last_success;
	describe_track(track, job);
}

List *
book_pooled_jobs(void)
{
	List *jobs = NIL;
	HASH_SEQ_STATUS scan;
	const Track *track;

	hash_seq_init(&scan, tracks);
	while ((track = hash_seq_search(&scan)) != NULL)
	{
		if (track->pool != NULL)
			jobs = lappend(jobs, memcpy(palloc(sizeof(int64)), &track->job_id, sizeof(int64)));
	}
	return jobs;
}

static void
count_chain(const OpenChain *chain, int change)
{
	chain->root->exclusive_chains += chain->exclusive ? change : 0;
	chain->root->backfills += chain->cause == CAUSE_BACKFILL ? change : 0;
}

bool
book_has_chain(int64 chain_id)
{
	return hash_search(chains, &chain_id, HASH_FIND, NULL) != NULL;
}

OpenChain *
book_chain(const ClaimRow *row)
{
	int64 chain_id = claim_chain_id(row);
	bool found;
	OpenChain *chain = hash_search(chains, &chain_id, HASH_ENTER, &found);
	bool is_rerun = claim_is_follower(row) && row->manual && row->attempt == 1;

	if (found)
		return chain;
	*chain = (OpenChain){.chain_id = chain_id,
						 .root = open_track(claim_is_follower(row) ? row->root_id : row->job_id),
						 .scheduled_at = row->scheduled_at,
						 .cause = row->cause,
						 .for_handler = row->for_handler && row->cause != CAUSE_RERUN,
						 .exclusive = row->exclusive,
						 .reopened_at = is_rerun ? row->queued_at : TIME_NONE};
	dlist_init(&chain->members);
	dlist_push_tail(&chain->root->chains, &chain->in_track);
	count_chain(chain, 1);
	return chain;
}

static void
drop_chain_if_idle(OpenChain *chain)
{
	Track *root = chain->root;

	if (chain->holds > 0 || !dlist_is_empty(&chain->members))
		return;
	count_chain(chain, -1);
	dlist_delete(&chain->in_track);
	hash_search(chains, &chain->chain_id, HASH_REMOVE, NULL);
	book_advance(root->job_id);
	drop_track_if_idle(root);
}

OpenChain *
book_hold_chain(OpenChain *chain)
{
	chain->holds++;
	return chain;
}

void
book_release_chain(OpenChain *chain)
{
	Assert(chain->holds > 0);
	chain->holds--;
	drop_chain_if_idle(chain);
}

/* Chains that have begun come first, since other runs may be waiting for them to end. */
static int
rank(const ClaimRow *row)
{
	if (claim_is_follower(row))
		return 0;
	return claim_is_backfill(row) ? 2 : 1;
}

static bool
starts_before(const ClaimRow *a, const ClaimRow *b)
{
	if (rank(a) != rank(b))
		return rank(a) < rank(b);
	return a->scheduled_at != b->scheduled_at ? a->scheduled_at < b->scheduled_at
											  : a->run_id < b->run_id;
}

static void
insert_in_track(Claim *claim)
{
	Track *track = claim->track;
	dlist_node *ahead = track->claims.head.prev;

	while (!track->is_later && ahead != &track->claims.head &&
		   starts_before(&claim->row, &claim_in_track(ahead)->row))
		ahead = ahead->prev;
	dlist_insert_after(ahead, &claim->in_track);
	track->count++;
	track->backfills += claim_starts_backfill_run(&claim->row);
}

Claim *
book_add(const ClaimRow *row, const Job *job, const JobState *state, TimestampTz now)
{
	Track *track = open_track(row->job_id);
	Claim *claim = hash_search(claims, &row->run_id, HASH_ENTER, NULL);

	if (track->count == 0)
		track->is_later = job_kind(job) == KIND_LATER;
	if (!track->is_later && has_other_pool(track, job))
		describe_track(track, job);
	track->last_success = state->last_success;

	*claim = (Claim){.row = *row, .phase = CLAIM_BLOCKED, .track = track};
	describe_claim(claim, job);
	insert_in_track(claim);
	if (claim_is_follower(row))
	{
		claim->chain = book_chain(row);
		dlist_push_tail(&claim->chain->members, &claim->in_chain);
	}
	if (row->not_before > now)
		set_phase(claim, CLAIM_DELAYED);
	else
		await_turn(claim);
	return claim;
}

void
book_remove(Claim *claim)
{
	Track *track = claim->track;
	OpenChain *chain = claim->chain;

	set_phase(claim, CLAIM_BLOCKED);
	dlist_delete(&claim->in_track);
	if (chain != NULL)
		dlist_delete(&claim->in_chain);
	track->count--;
	track->backfills -= claim_starts_backfill_run(&claim->row);
	hash_search(claims, &claim->row.run_id, HASH_REMOVE, NULL);
	drop_track_if_idle(track);
	if (chain != NULL)
		drop_chain_if_idle(chain);
}

void
book_offer(Claim *claim, Ticket *ticket)
{
	set_phase(claim, CLAIM_OFFERED);
	claim->ticket = ticket;
}

void
book_return(Claim *claim)
{
	Assert(claim->phase >= CLAIM_POOLED);
	await_turn(claim);
	claim->ticket = NULL;
}

/* A root's run lasts until its chain has ended, so open chains block as running claims do. */
static bool
is_blocked(const Track *track, const Claim *claim)
{
	bool heeds_chains = !claim_is_follower(&claim->row);

	if (!claim->row.exclusive)
		return heeds_chains && track->exclusive_chains > 0;
	return track->active > 0 || track->claims.head.next != &claim->in_track ||
		   (heeds_chains && !dlist_is_empty(unconstify(dlist_head *, &track->chains)));
}

void
book_advance(int64 job_id)
{
	Track *track = book_track(job_id);
	dlist_iter iter;

	if (track == NULL || track->is_later)
		return;
	dlist_foreach (iter, &track->claims)
	{
		Claim *claim = claim_in_track(iter.cur);

		/* A job gets no further ahead in the queue than it could run at once. */
		if (track->active_exclusive > 0 || track->active >= Max(qcron_max_workers, 1))
			break;
		if (claim->phase == CLAIM_BLOCKED && !is_blocked(track, claim))
		{
			set_phase(claim, unblocked_phase(track));
			if (track->behind_backfill && claim->row.attempt == 1)
				track->unblocked_at = GetCurrentTimestamp();
		}
		if (claim->row.exclusive)
			break;
	}
}

TimestampTz
book_release_delayed(TimestampTz now)
{
	while (!pairingheap_is_empty(&delayed))
	{
		Claim *claim = claim_in_heap(pairingheap_first(&delayed));

		if (claim->row.not_before > now)
			return claim->row.not_before;
		await_turn(claim);
		book_advance(claim->row.job_id);
	}
	return TIME_NEVER;
}

Claim *
book_best(void)
{
	Claim *admitted;

	while ((admitted = pools_admit()) != NULL)
		set_phase(admitted, CLAIM_ELIGIBLE);
	return lanes_best();
}
