/*
 * pools.c
 *		Keeps the runs of each pool within its size.
 *
 * A claim has a place from when it is eligible until it is settled.  No table
 * says who has one: a new scheduler counts the claims that still have tickets.
 * Places are given out only when tickets are, so by then that count is complete,
 * and all the claims of a pass compete by their priority.
 */
#include "postgres.h"

#include "utils/hsearch.h"

#include "jobs/rules/pool.h"
#include "jobs/scheduler/pools.h"
#include "jobs/store/pool.h"

typedef struct PoolKey
{
	RoleRef owner;
	char name[MAXALIGN(MAX_POOL_NAME_BYTES + 1)];
} PoolKey;

struct Pool
{
	PoolKey key;
	int users; /* the tracks that point to it */
	PoolPlaces places;
	pairingheap waiting;

	/* Whether it has changed since pools_admit last found nothing to do for it. */
	bool changed;
	bool size_is_fresh;
	dlist_node in_changed;
};

static HTAB *pools;
static dlist_head changed_pools = DLIST_STATIC_INIT(changed_pools);

void
pools_initialize(void)
{
	HASHCTL control = {.keysize = sizeof(PoolKey), .entrysize = sizeof(Pool)};

	pools = hash_create("qcron pools", 16, &control, HASH_ELEM | HASH_BLOBS);
}

Pool *
pools_open(const Job *job)
{
	PoolKey key;
	Pool *pool;
	bool found;

	if (!job_has(job, JOB_POOL))
		return NULL;
	memset(&key, 0, sizeof(key));
	key.owner = job_int64(job, JOB_OWNER);
	strlcpy(key.name, job_text(job, JOB_POOL), sizeof(key.name));

	pool = hash_search(pools, &key, HASH_ENTER, &found);
	if (!found)
		*pool = (Pool){.key = key, .waiting.ph_compare = claim_compare};
	pool->users++;
	return pool;
}

static void
set_changed(Pool *pool, bool changed)
{
	if (changed && !pool->changed)
		dlist_push_tail(&changed_pools, &pool->in_changed);
	else if (!changed && pool->changed)
		dlist_delete(&pool->in_changed);
	pool->changed = changed;
	pool->size_is_fresh &= changed;
}

void
pools_close(Pool *pool)
{
	if (pool == NULL || --pool->users > 0)
		return;
	Assert(pool->places.taken == 0 && pairingheap_is_empty(&pool->waiting));
	set_changed(pool, false);
	hash_search(pools, &pool->key, HASH_REMOVE, NULL);
}

void
pools_enter(Pool *pool, Claim *claim)
{
	if (claim->phase == CLAIM_POOLED)
		pairingheap_add(&pool->waiting, &claim->in_heap);
	pool_count(&pool->places, claim->phase != CLAIM_POOLED, 1);
	set_changed(pool, true);
}

void
pools_leave(Pool *pool, Claim *claim)
{
	if (claim->phase == CLAIM_POOLED)
		pairingheap_remove(&pool->waiting, &claim->in_heap);
	pool_count(&pool->places, claim->phase != CLAIM_POOLED, -1);
	Assert(pool->places.taken >= 0 && pool->places.waiting >= 0);
	set_changed(pool, true);
}

Claim *
pools_admit(void)
{
	while (!dlist_is_empty(&changed_pools))
	{
		Pool *pool = dlist_head_element(Pool, in_changed, &changed_pools);

		/* A new size holds from its commit, even if its request has not been read yet. */
		if (pool->places.waiting > 0 && !pool->size_is_fresh)
			pool->places.size = pool_size(pool->key.owner, pool->key.name);
		pool->size_is_fresh = true;
		if (pool_may_admit(&pool->places))
			return claim_in_heap(pairingheap_first(&pool->waiting));
		set_changed(pool, false);
	}
	return NULL;
}
