/*
 * ical_arena.h
 *		Memory for the iCalendar reader where there is no server.
 *
 * Each request is a malloc of its own, so that ASan sees every overrun.
 */
#ifndef TEST_ICAL_ARENA_H
#define TEST_ICAL_ARENA_H

#include <stdlib.h>

#include "calendar/ical/ical.h"

typedef struct ArenaBlock
{
	struct ArenaBlock *next;
	char data[];
} ArenaBlock;

static ArenaBlock *arena_blocks;

static inline void *
arena_allocate(IcalReader *reader __attribute__((unused)), size_t size)
{
	ArenaBlock *block = calloc(1, sizeof(ArenaBlock) + size);

	if (block == NULL)
		abort();
	block->next = arena_blocks;
	arena_blocks = block;
	return block->data;
}

/* ical_read, with its memory freed afterwards. */
static inline bool
arena_read(IcalReader *reader, const char *bytes, size_t length)
{
	bool ok;

	reader->allocate = arena_allocate;
	ok = ical_read(reader, bytes, length);
	while (arena_blocks != NULL)
	{
		ArenaBlock *next = arena_blocks->next;

		free(arena_blocks);
		arena_blocks = next;
	}
	return ok;
}

#endif
