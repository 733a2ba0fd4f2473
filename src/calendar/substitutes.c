/*
 * substitutes.c
 *		The rule next_free: a holiday on the weekend closes the next free day.
 *
 * Holidays queue in date order, and each free day serves one of them.  What a
 * month inherits of that queue depends on the months before it, which are kept
 * at hand because searches ask for one month after another.
 */
#include "postgres.h"

#include "calendar/substitutes.h"
#include "cron/civil.h"

#define KEPT_MONTHS 16

struct Substitutes
{
	DescribeMonth describe;
	const void *source;
	uint32 numbers[KEPT_MONTHS]; /* of the months below, counted from the origin; 0 if unused */
	SubstituteMonth months[KEPT_MONTHS];
};

Substitutes *
substitutes_create(DescribeMonth describe, const void *source, MemoryContext context)
{
	Substitutes *substitutes = MemoryContextAllocZero(context, sizeof(Substitutes));

	substitutes->describe = describe;
	substitutes->source = source;
	return substitutes;
}

void
substitutes_owe(SubstituteMonth *month, uint32 days)
{
	month->owing_days |= days;
	for (; days != 0; days &= days - 1)
		month->owed[cron_first_bit(days)]++;
}

static const SubstituteMonth *
find_month(Substitutes *substitutes, uint32 number)
{
	uint32 slot = number % KEPT_MONTHS;

	if (substitutes->numbers[slot] != number)
	{
		SubstituteMonth month = {0};

		substitutes->describe(substitutes->source, (int32) (number / 12) - CRON_ORIGIN_YEARS,
							  (int) (number % 12) + 1, &month);
		substitutes->months[slot] = month;
		substitutes->numbers[slot] = number;
	}
	return &substitutes->months[slot];
}

/* Takes the queue through a month, and returns the days that stay free. */
static uint32
serve_queue(const SubstituteMonth *month, int *waiting)
{
	uint32 left = month->free_days;

	for (int day = 0; day < 31 && (*waiting > 0 || month->owing_days >> day != 0); day++)
	{
		*waiting += month->owed[day];
		if (*waiting > 0 && (left >> day & 1) != 0)
		{
			left &= ~(UINT32_C(1) << day);
			(*waiting)--;
		}
	}
	return left;
}

uint32
substitutes_days_left(Substitutes *substitutes, int32 year, int month)
{
	uint32 wanted = (uint32) (year + CRON_ORIGIN_YEARS) * 12 + month - 1;
	int waiting = 0;

	for (uint32 number = wanted - SUBSTITUTE_MONTHS; number < wanted; number++)
		serve_queue(find_month(substitutes, number), &waiting);
	return serve_queue(find_month(substitutes, wanted), &waiting);
}
