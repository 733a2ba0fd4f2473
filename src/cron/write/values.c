/*
 * values.c
 *		A field's bit set as a sorted list, and the runs and steps in it.
 */
#include "cron/write/values.h"

static void
append_bits(CronValues *values, uint64_t bits, int first)
{
	for (int value = first; bits != 0; bits >>= 1, value++)
	{
		if (bits & 1)
			values->value[values->count++] = value;
	}
}

void
cron_values_of(CronValues *values, uint64_t bits, int first)
{
	values->count = 0;
	append_bits(values, bits, first);
}

void
cron_values_of_years(CronValues *values, const CronExpr *expr)
{
	values->count = 0;
	for (int word = 0; word < 3; word++)
		append_bits(values, expr->years[word], CRON_FIRST_YEAR + 64 * word);
}

void
cron_values_join_ends(CronValues *values, int first, int period)
{
	CronValues before;
	int moved;

	if (values->count == 0 || values->count == period || values->value[0] != first ||
		cron_values_last(values) != first + period - 1)
		return;

	before = *values;
	moved = cron_values_run_end(values, 0) + 1;
	for (int i = 0; i < before.count; i++)
	{
		int from = i + moved;

		values->value[i] =
			from < before.count ? before.value[from] : before.value[from - before.count] + period;
	}
}

int
cron_values_step(const CronValues *values)
{
	int step;

	if (values->count < 2)
		return 0;
	step = values->value[1] - values->value[0];
	for (int i = 2; i < values->count; i++)
	{
		if (values->value[i] - values->value[i - 1] != step)
			return 0;
	}
	return step;
}

bool
cron_values_repeat_evenly(const CronValues *values, int period)
{
	return cron_values_step(values) * values->count == period;
}

int
cron_values_run_end(const CronValues *values, int start)
{
	int end = start;

	while (end + 1 < values->count && values->value[end + 1] == values->value[end] + 1)
		end++;
	return end;
}
