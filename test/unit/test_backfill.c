/*
 * test_backfill.c
 *		A backfill's fires against the enumeration of its job's.
 */
#include "naive_timing.h"
#include "random.h"
#include "cron/civil.h"
#include "jobs/rules/backfill.h"
#include "tap.h"

#define CASES_PER_ZONE 40
#define MOST_FIRES 300

static NaiveTiming job;

/* A bound that leaves this fire as the first that is not before it: mostly at an edge. */
static JobTime
bound_before(int fire)
{
	JobTime high = fire < job.count ? job.fires[fire] : job.timing.ends_at + ONE_DAY;
	JobTime low = fire > 0 ? job.fires[fire - 1] + 1 : high - ONE_DAY;

	if (random_one_in(2))
		return random_one_in(2) ? low : high;
	return random_int64(low, high);
}

static bool
range_agrees(void)
{
	int first = random_int(0, job.count);
	int end = random_int(first, job.count - first > MOST_FIRES ? first + MOST_FIRES : job.count);
	Backfill backfill;

	if (backfill_plan(&job.timing, bound_before(first), bound_before(end), &backfill) !=
		end - first)
		return tap_diag("%s: fires %d to %d are miscounted", job.text, first, end);
	for (int fire = first; fire < end; fire++)
	{
		if (backfill_is_done(&backfill) || backfill_take(&job.timing, &backfill) != job.fires[fire])
			return tap_diag("%s: fire %d is not taken in its turn", job.text, fire);
	}
	return (backfill_is_done(&backfill) && backfill_take(&job.timing, &backfill) == TIME_NEVER) ||
		   tap_diag("%s: it goes on after fire %d", job.text, end);
}

static void
test_zone(const char *name, int year)
{
	NaiveZone zone;
	bool agrees = true;

	naive_zone_load(&zone, name);
	for (int i = 0; i < CASES_PER_ZONE && agrees; i++)
	{
		naive_timing_generate(&job, &zone, year, 400);
		for (int range = 0; range < 5 && agrees; range++)
			agrees = range_agrees();
	}
	tap_ok(agrees, "each fire is taken once, in order, in %s", name);
}

static JobTime
noon_of(int year, int month, int day)
{
	return (cron_days_from_date(year, month, day) - cron_days_from_date(2000, 1, 1)) * ONE_DAY +
		   12 * ONE_HOUR;
}

static void
test_reaching_back(void)
{
	NaiveZone utc;
	Timing monthly = {.kind = TIMING_INTERVAL,
					  .origin = noon_of(2024, 3, 31),
					  .months = 1,
					  .zone = &utc.zone,
					  .ends_at = TIME_NEVER};
	Backfill backfill;

	naive_zone_load(&utc, "UTC");
	timing_reach_back(&monthly);
	tap_ok(backfill_plan(&monthly, noon_of(2023, 11, 1), noon_of(2024, 3, 31), &backfill) == 4 &&
			   backfill_take(&monthly, &backfill) == noon_of(2023, 11, 30) &&
			   backfill_take(&monthly, &backfill) == noon_of(2023, 12, 31) &&
			   backfill_take(&monthly, &backfill) == noon_of(2024, 1, 31) &&
			   backfill_take(&monthly, &backfill) == noon_of(2024, 2, 29) &&
			   backfill_is_done(&backfill),
		   "an interval ticks before its origin as it does after");

	monthly.months = 1200;
	tap_ok(backfill_plan(&monthly, TIME_MIN, monthly.origin, &backfill) == 17 &&
			   backfill_take(&monthly, &backfill) == noon_of(324, 3, 31),
		   "as far back as the fourth century");
}

int
main(void)
{
	test_zone("UTC", 1999);
	test_zone("America/New_York", 2027);
	test_zone("Pacific/Apia", 2011);
	test_reaching_back();
	return tap_done();
}
