/*
 * substitutes.h
 *		The rule next_free: a holiday on the weekend closes the next free day.
 */
#ifndef QCRON_CALENDAR_SUBSTITUTES_H
#define QCRON_CALENDAR_SUBSTITUTES_H

/* A holiday that finds no free day in its month and this many more gets no substitute. */
#define SUBSTITUTE_MONTHS 12

/* A month before any substitute.  Bit d - 1 and element d - 1 stand for day d. */
typedef struct SubstituteMonth
{
	uint32 free_days;
	uint32 owing_days; /* those with a holiday that needs a substitute */
	uint16 owed[31];   /* how many such holidays fall on each */
} SubstituteMonth;

/* Fills in a month that starts out as zeros. */
typedef void (*DescribeMonth)(const void *source, int32 year, int month, SubstituteMonth *result);

typedef struct Substitutes Substitutes;

extern Substitutes *substitutes_create(DescribeMonth describe, const void *source,
									   MemoryContext context);

/* Notes one more holiday that needs a substitute, on each of these days. */
extern void substitutes_owe(SubstituteMonth *month, uint32 days);

/* The days of a month that are still free once all substitutes are placed. */
extern uint32 substitutes_days_left(Substitutes *substitutes, int32 year, int month);

#endif
