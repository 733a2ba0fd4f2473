/*
 * values.h
 *		A field's bit set as a sorted list, and the runs and steps in it.
 */
#ifndef QCRON_CRON_WRITE_VALUES_H
#define QCRON_CRON_WRITE_VALUES_H

#include "cron/cron.h"

#define CRON_MAX_VALUES (CRON_LAST_YEAR - CRON_FIRST_YEAR + 1)

typedef struct CronValues
{
	int count;
	int value[CRON_MAX_VALUES]; /* ascending */
} CronValues;

/* Bit 0 stands for the value "first". */
extern void cron_values_of(CronValues *values, uint64_t bits, int first);
extern void cron_values_of_years(CronValues *values, const CronExpr *expr);

/*
 * In a field that cycles, move a run that starts at "first" behind one that
 * ends the cycle, adding "period" to its values: 0, 1, 23 becomes 23, 24, 25.
 */
extern void cron_values_join_ends(CronValues *values, int first, int period);

/* The distance between neighbours if there are some and it is constant, else 0. */
extern int cron_values_step(const CronValues *values);

/* Whether that distance also leads from the last value to the next cycle's first. */
extern bool cron_values_repeat_evenly(const CronValues *values, int period);

/* The index of the last of the consecutive values that begin at an index. */
extern int cron_values_run_end(const CronValues *values, int start);

/* Whether two members of a set are neighbours in a cycle of that length. */
static inline bool
cron_has_neighbours(uint64_t set, int period)
{
	return (set & (set >> 1 | set << (period - 1))) != 0;
}

/* Moves Sunday from bit 0 to bit 7, for a week that starts on Monday. */
static inline uint32_t
cron_with_sunday_last(uint32_t weekdays)
{
	return (weekdays & ~UINT32_C(1)) | (weekdays & 1) << 7;
}

static inline int
cron_values_last(const CronValues *values)
{
	return values->value[values->count - 1];
}

#endif
