/*
 * random.c
 *		Seeded random numbers, from the high halves of a linear congruential generator.
 */
#include <stdlib.h>

#include "random.h"

static uint32_t
next_half(void)
{
	static uint64_t state;
	static bool seeded = false;

	if (!seeded)
	{
		const char *seed = getenv("TEST_SEED");

		state = seed == NULL ? 1 : strtoull(seed, NULL, 10);
		seeded = true;
	}
	state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
	return (uint32_t) (state >> 32);
}

uint64_t
random_bits(void)
{
	uint64_t low = next_half();

	return (uint64_t) next_half() << 32 | low;
}

int64_t
random_int64(int64_t low, int64_t high)
{
	return low + (int64_t) (random_bits() % (uint64_t) (high - low + 1));
}

int
random_int(int low, int high)
{
	return (int) random_int64(low, high);
}

bool
random_one_in(int n)
{
	return random_int(1, n) == 1;
}
