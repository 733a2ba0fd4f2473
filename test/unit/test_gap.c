/*
 * test_gap.c
 *		The shortest gap between fires agrees with going through them.
 */
#include "cron/search/gap.h"
#include "generate.h"
#include "naive.h"
#include "tap.h"

#define CASES 250
#define NO_GAP INT64_MAX

typedef struct Walk
{
	int64_t count;
	int64_t first;
	int64_t last;
	int64_t gap;
} Walk;

static void
visit(Walk *walk, int64_t point)
{
	if (walk->count++ == 0)
		walk->first = point;
	else if (point - walk->last < walk->gap)
		walk->gap = point - walk->last;
	walk->last = point;
}

static int64_t
enumerated_gap(const Meaning *meaning)
{
	int stop = naive_day(meaning->any_year ? 2420 : CRON_LAST_YEAR + 1, 1, 1);
	Walk times = {.gap = NO_GAP};
	Walk days = {.gap = NO_GAP};
	int64_t overnight;

	for (int day = 0; day < stop && days.gap > 1; day++)
	{
		if (naive_day_matches(meaning, NULL, day))
			visit(&days, day);
	}
	for (int second = 0; second < NAIVE_DAY && days.count > 0; second++)
	{
		if (naive_time_matches(meaning, second))
			visit(&times, second);
	}
	if (days.count < 2)
		return times.gap;
	overnight = days.gap * NAIVE_DAY + times.first - times.last;
	return overnight < times.gap ? overnight : times.gap;
}

/* Leaves one time of day, so that the days decide. */
static void
keep_only_midnight(Generated *generated)
{
	generated->expr.seconds = generated->expr.minutes = generated->expr.hours = 1;
	for (int i = 0; i < 60; i++)
	{
		generated->meaning.second[i] = generated->meaning.minute[i] = i == 0;
		generated->meaning.hour[i % 24] = i % 24 == 0;
	}
}

int
main(void)
{
	bool right = true;
	int long_gaps = 0;

	for (int i = 0; i < CASES && right; i++)
	{
		Generated generated;
		int64_t expected;
		int64_t gap;

		generate_expression(&generated);
		if (i % 2 == 0)
			keep_only_midnight(&generated);
		expected = enumerated_gap(&generated.meaning);
		if (!cron_shortest_gap(&generated.expr, &gap))
			gap = NO_GAP;
		long_gaps += gap != NO_GAP && gap > NAIVE_DAY;
		if (gap != expected)
			right =
				tap_diag("%s%s: %lld, not %lld", generated.text, i % 2 == 0 ? ", at midnight" : "",
						 (long long) gap, (long long) expected);
	}
	tap_ok(right && long_gaps > CASES / 10, "gaps agree with enumeration, %d of them over a day",
		   long_gaps);
	return tap_done();
}
