/*
 * book.c
 *		A scheduler's copy of its claims, ordered by which may start next.
 *
 * It is changed along with the table and never rolled back: after an error the
 * scheduler exits, and the next one reads the table.
 */
#include "postgres.h"

#include "utils/hsearch.h"

#include "jobs/scheduler/book.h"

#define claim_in_heap(node) pairingheap_container(Claim, in_heap, node)
#define const_claim_in_heap(node) pairingheap_const_container(Claim, in_heap, node)
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_eligible(const pairingheap_node *a, const pairingheap_node *b, void *argument);
static int compare_delayed(const pairingheap_node *a, const pairingheap_node *b, void *argument);

static HTAB *claims;
static HTAB *tracks;
static int active_claims = 0;
static pairingheap eligible = {.ph_compare = compare_eligible};
static pairingheap delayed = {.ph_compare = compare_delayed};

/* These heaps give their greatest member first. */
static int
compare_eligible(const pairingheap_node *a, const pairingheap_node *b, void *argument)
{
	const Claim *first = const_claim_in_heap(a);
	const Claim *second = const_claim_in_heap(b);

	if (first->priority != second->priority)
		return COMPARE(first->priority, second->priority);
	return COMPARE(second->row.run_id, first->row.run_id);
}

static int
compare_delayed(const pairingheap_node *a, const pairingheap_node *b, void *argument)
{
	const Claim *first = const_claim_in_heap(a);
	const Claim *second = const_claim_in_heap(b);

	return COMPARE(second->row.not_before, first->row.not_before);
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

static void
count_phase(const Claim *claim, int change)
{
	if (claim->phase != CLAIM_ELIGIBLE && claim->phase != CLAIM_OFFERED)
		return;
	active_claims += change;
	claim->track->active += change;
	if (claim->row.exclusive)
		claim->track->active_exclusive += change;
}

static void
set_phase(Claim *claim, ClaimPhase phase)
{
	if (claim->phase == CLAIM_ELIGIBLE || claim->phase == CLAIM_DELAYED)
		pairingheap_remove(claim->phase == CLAIM_ELIGIBLE ? &eligible : &delayed, &claim->in_heap);
	count_phase(claim, -1);

	claim->phase = phase;
	claim->priority = claim->track->priority;

	count_phase(claim, 1);
	if (phase == CLAIM_ELIGIBLE || phase == CLAIM_DELAYED)
		pairingheap_add(phase == CLAIM_ELIGIBLE ? &eligible : &delayed, &claim->in_heap);
}

static void
describe_track(Track *track, const Job *job)
{
	track->priority = job_int32(job, JOB_PRIORITY);
	track->elsewhere = job_runs_elsewhere(job);
}

static void
insert_in_track(Claim *claim)
{
	dlist_node *ahead = &claim->track->claims.head;
	dlist_iter iter;

	dlist_reverse_foreach (iter, &claim->track->claims)
	{
		const ClaimRow *other = &claim_in_track(iter.cur)->row;

		if (other->scheduled_at < claim->row.scheduled_at ||
			(other->scheduled_at == claim->row.scheduled_at && other->run_id < claim->row.run_id))
		{
			ahead = iter.cur;
			break;
		}
	}
	dlist_insert_after(ahead, &claim->in_track);
	claim->track->count++;
}

Claim *
book_add(const ClaimRow *row, const Job *job, const JobState *state, TimestampTz now)
{
	bool found;
	Track *track = hash_search(tracks, &row->job_id, HASH_ENTER, &found);
	Claim *claim = hash_search(claims, &row->run_id, HASH_ENTER, NULL);

	if (!found)
	{
		*track = (Track){.job_id = row->job_id, .last_success = state->last_success};
		dlist_init(&track->claims);
		describe_track(track, job);
	}
	*claim = (Claim){.row = *row, .phase = CLAIM_BLOCKED, .track = track};
	insert_in_track(claim);
	if (row->not_before > now)
		set_phase(claim, CLAIM_DELAYED);
	return claim;
}

void
book_remove(Claim *claim)
{
	Track *track = claim->track;

	set_phase(claim, CLAIM_BLOCKED);
	dlist_delete(&claim->in_track);
	hash_search(claims, &claim->row.run_id, HASH_REMOVE, NULL);
	if (--track->count == 0)
		hash_search(tracks, &track->job_id, HASH_REMOVE, NULL);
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
	set_phase(claim, CLAIM_BLOCKED);
	claim->ticket = NULL;
}

void
book_advance(int64 job_id)
{
	Track *track = book_track(job_id);
	dlist_iter iter;

	if (track == NULL)
		return;
	dlist_foreach (iter, &track->claims)
	{
		Claim *claim = claim_in_track(iter.cur);

		/* A job gets no further ahead in the queue than it could run at once. */
		if (track->active_exclusive > 0 || track->active >= Max(qcron_max_workers, 1))
			break;
		if (claim->phase == CLAIM_BLOCKED &&
			(!claim->row.exclusive || (track->active == 0 && iter.cur == track->claims.head.next)))
			set_phase(claim, CLAIM_ELIGIBLE);
		if (claim->row.exclusive)
			break;
	}
}

void
book_update_job(const Job *job)
{
	Track *track = book_track(job_int64(job, JOB_ID));
	dlist_iter iter;

	if (track == NULL)
		return;
	describe_track(track, job);
	dlist_foreach (iter, &track->claims)
	{
		Claim *claim = claim_in_track(iter.cur);

		if (claim->phase == CLAIM_ELIGIBLE)
			set_phase(claim, CLAIM_ELIGIBLE);
	}
}

TimestampTz
book_release_retries(TimestampTz now)
{
	while (!pairingheap_is_empty(&delayed))
	{
		Claim *claim = claim_in_heap(pairingheap_first(&delayed));

		if (claim->row.not_before > now)
			return claim->row.not_before;
		set_phase(claim, CLAIM_BLOCKED);
		book_advance(claim->row.job_id);
	}
	return TIME_NEVER;
}

Claim *
book_best(void)
{
	return pairingheap_is_empty(&eligible) ? NULL : claim_in_heap(pairingheap_first(&eligible));
}
