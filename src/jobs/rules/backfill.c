/*
 * backfill.c
 *		Which fires a backfill runs, and in what order.
 */
#include "jobs/rules/backfill.h"

static JobTime
first_from(const Timing *timing, JobTime time)
{
	return timing_next(timing, time > TIME_MIN ? time - 1 : TIME_NONE);
}

int64_t
backfill_plan(const Timing *timing, JobTime start, JobTime stop, Backfill *backfill)
{
	JobTime last;

	*backfill = (Backfill){.next_fire = first_from(timing, start), .stop = stop};
	if (backfill_is_done(backfill))
		return 0;
	last = timing_prev(timing, stop);
	return last > backfill->next_fire ? timing_count(timing, backfill->next_fire, last) : 1;
}

JobTime
backfill_take(const Timing *timing, Backfill *backfill)
{
	JobTime fire = first_from(timing, backfill->next_fire);

	backfill->next_fire = timing_next(timing, fire);
	return fire < backfill->stop ? fire : TIME_NEVER;
}
