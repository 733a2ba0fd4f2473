/*
 * pool.h
 *		When a run that waits for its pool may go on.
 */
#ifndef QCRON_JOBS_RULES_POOL_H
#define QCRON_JOBS_RULES_POOL_H

#include <stdbool.h>
#include <stdint.h>

typedef struct PoolPlaces
{
	int32_t size;
	int32_t waiting;

	/* More than size, if the pool was made smaller or a running job was put in it. */
	int32_t taken;
} PoolPlaces;

/* Counts a run in with a change of 1, and out with -1. */
static inline void
pool_count(PoolPlaces *places, bool has_place, int change)
{
	if (has_place)
		places->taken += change;
	else
		places->waiting += change;
}

static inline bool
pool_may_admit(const PoolPlaces *places)
{
	return places->waiting > 0 && places->taken < places->size;
}

#endif
