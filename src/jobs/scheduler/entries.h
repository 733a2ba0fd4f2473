/*
 * entries.h
 *		What a scheduler's book holds.  ../README.md draws the phases.
 */
#ifndef QCRON_JOBS_SCHEDULER_ENTRIES_H
#define QCRON_JOBS_SCHEDULER_ENTRIES_H

#include "lib/pairingheap.h"

#include "jobs/ipc/queue.h"
#include "jobs/store/claim.h"

typedef enum ClaimPhase
{
	CLAIM_DELAYED,	/* a retry or a run_later whose time has not come */
	CLAIM_BLOCKED,	/* behind other runs of its job */
	CLAIM_POOLED,	/* waiting for a place in its pool */
	CLAIM_ELIGIBLE, /* waiting for a ticket */
	CLAIM_OFFERED	/* it has one */
} ClaimPhase;

/* What one job has going on. */
typedef struct Track
{
	int64 job_id;
	dlist_head claims; /* in the order that they are to start */
	int count;
	int active;			  /* pooled, eligible or offered */
	int active_exclusive; /* of those */

	dlist_head chains; /* the OpenChains that this job is the root of */
	int exclusive_chains;
	int backfills; /* its own claims and its chains that belong to a backfill */

	bool is_later; /* its claims are those of run_later, and wait for no other */
	struct Pool *pool;
	TimestampTz last_success;

	/* Its fires queue up because a backfill's run was in their way; see JobLoad. */
	bool behind_backfill;
	TimestampTz unblocked_at; /* when the latest of those fires got its turn */
} Track;

/* A run of a chain whose root has ended, while followers are still to run or to be judged. */
typedef struct OpenChain
{
	int64 chain_id;
	Track *root;
	dlist_node in_track;
	dlist_head members; /* the followers' claims */
	int holds;			/* steps of this pass that have yet to deal with it */

	/* As in the claim that opened it. */
	TimestampTz scheduled_at;
	int32 cause;
	bool for_handler; /* never after a rerun, whose followers run for the first time */
	bool exclusive;

	TimestampTz reopened_at; /* by a user's rerun, else TIME_NONE */
	bool cancelled;
} OpenChain;

typedef struct Claim
{
	ClaimRow row; /* first, since its run_id is the key */
	ClaimPhase phase;
	SteadyTime eligible_since; /* or 0 */
	int32 priority;
	bool elsewhere; /* it runs in another database */
	bool cancelled; /* neither repeat nor retry it */
	bool bounced;	/* its ticket came back unused */
	bool starved;	/* a fire was skipped while this one waited for a worker */
	Ticket *ticket;
	Track *track;
	OpenChain *chain; /* of a follower */
	dlist_node in_track;
	dlist_node in_chain;
	pairingheap_node in_heap; /* of the delayed, of its pool or of its lane */
} Claim;

#define claim_in_track(node) dlist_container(Claim, in_track, node)
#define claim_in_chain(node) dlist_container(Claim, in_chain, node)
#define claim_in_heap(node) pairingheap_container(Claim, in_heap, node)
#define const_claim_in_heap(node) pairingheap_const_container(Claim, in_heap, node)
#define chain_in_track(node) dlist_container(OpenChain, in_track, node)

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Positive if the first should start sooner, since a pairing heap gives its greatest member first.
 */
static inline int
claim_compare(const pairingheap_node *a, const pairingheap_node *b, void *argument)
{
	const Claim *first = const_claim_in_heap(a);
	const Claim *second = const_claim_in_heap(b);

	if (first->priority != second->priority)
		return COMPARE(first->priority, second->priority);
	if (claim_is_backfill(&first->row) != claim_is_backfill(&second->row))
		return claim_is_backfill(&first->row) ? -1 : 1;
	return COMPARE(second->row.run_id, first->row.run_id);
}

#endif
