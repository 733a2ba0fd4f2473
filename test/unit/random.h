/*
 * random.h
 *		Seeded random numbers, the same on every platform and in every run.
 *
 * Set TEST_SEED to a number to try other cases.
 */
#ifndef TEST_RANDOM_H
#define TEST_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

extern uint64_t random_bits(void);

/* From low to high, both included. */
extern int random_int(int low, int high);
extern int64_t random_int64(int64_t low, int64_t high);

extern bool random_one_in(int n);

#endif
