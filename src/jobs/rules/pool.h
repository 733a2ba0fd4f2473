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

	/* More than size, if the pool was made smaller or a running job was put in it. */
	int32_t taken;
} PoolPlaces;

static inline bool
pool_has_room(const PoolPlaces *places)
{
	return places->taken < places->size;
}

#endif
