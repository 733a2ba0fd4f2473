/*
 * lanes.c
 *		Lets roles take turns for tickets.
 *
 * Eligible claims wait in one lane for each role, and in a second for its
 * run_later runs, so that a flood of those does not hold up its jobs.  At equal
 * priority, the next ticket goes to the lane that has the fewest.
 */
#include "postgres.h"

#include "utils/hsearch.h"

#include "jobs/scheduler/lanes.h"

typedef struct LaneKey
{
	RoleRef owner;
	int64 is_later; /* wide, so that the key has no padding */
} LaneKey;

typedef struct Lane
{
	LaneKey key;
	int tickets;
	pairingheap eligible;
	pairingheap_node in_order; /* while it has an eligible claim */
} Lane;

static int compare_lanes(const pairingheap_node *a, const pairingheap_node *b, void *argument);

static HTAB *lanes;
static pairingheap order = {.ph_compare = compare_lanes};

static int
compare_lanes(const pairingheap_node *a, const pairingheap_node *b, void *argument)
{
	const Lane *first = pairingheap_const_container(Lane, in_order, a);
	const Lane *second = pairingheap_const_container(Lane, in_order, b);
	const pairingheap_node *first_best = first->eligible.ph_root;
	const pairingheap_node *second_best = second->eligible.ph_root;

	if (const_claim_in_heap(first_best)->priority == const_claim_in_heap(second_best)->priority &&
		first->tickets != second->tickets)
		return COMPARE(second->tickets, first->tickets);
	return claim_compare(first_best, second_best, NULL);
}

void
lanes_initialize(void)
{
	HASHCTL control = {.keysize = sizeof(LaneKey), .entrysize = sizeof(Lane)};

	lanes = hash_create("qcron lanes", 16, &control, HASH_ELEM | HASH_BLOBS);
}

static Lane *
lane_of(const Claim *claim)
{
	LaneKey key = {.owner = claim->row.owner, .is_later = claim->track->is_later};
	bool found;
	Lane *lane = hash_search(lanes, &key, HASH_ENTER, &found);

	if (!found)
		*lane = (Lane){.key = key, .eligible.ph_compare = claim_compare};
	return lane;
}

/* A lane's place in the order depends on its contents, so it leaves the order while they change. */
static void
change_lane(Claim *claim, bool entering)
{
	Lane *lane = lane_of(claim);

	Assert(claim->phase == CLAIM_ELIGIBLE || claim->phase == CLAIM_OFFERED);
	if (!pairingheap_is_empty(&lane->eligible))
		pairingheap_remove(&order, &lane->in_order);

	if (claim->phase == CLAIM_OFFERED)
		lane->tickets += entering ? 1 : -1;
	else if (entering)
		pairingheap_add(&lane->eligible, &claim->in_heap);
	else
		pairingheap_remove(&lane->eligible, &claim->in_heap);

	Assert(lane->tickets >= 0);
	if (!pairingheap_is_empty(&lane->eligible))
		pairingheap_add(&order, &lane->in_order);
	else if (lane->tickets == 0)
		hash_search(lanes, &lane->key, HASH_REMOVE, NULL);
}

void
lanes_enter(Claim *claim)
{
	change_lane(claim, true);
}

void
lanes_leave(Claim *claim)
{
	change_lane(claim, false);
}

Claim *
lanes_best(void)
{
	Lane *lane;

	if (pairingheap_is_empty(&order))
		return NULL;
	lane = pairingheap_container(Lane, in_order, pairingheap_first(&order));
	return claim_in_heap(pairingheap_first(&lane->eligible));
}

int
lanes_tickets(const Claim *claim)
{
	Assert(claim->phase == CLAIM_ELIGIBLE);
	return lane_of(claim)->tickets;
}
