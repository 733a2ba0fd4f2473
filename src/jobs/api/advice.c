/*
 * advice.c
 *		Tells whoever schedules a job that it will not run, or not as they may think.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/api/advice.h"
#include "type/cronexpr.h"

static bool
changes_fires(const bool *changed)
{
	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		if (changed[column] && job_column_info[column].retimes)
			return true;
	}
	return false;
}

/* Lifts one limit after the other, until there is a fire.  NULL if there is one as it is. */
static const char *
why_no_fire(Timing timing, JobTime after, TimestampTz now)
{
	bool has_ended = timing.ends_at <= now && timing.kind != TIMING_ONCE;

	if (timing_next(&timing, after) != TIME_NEVER)
		return NULL;
	if (has_ended)
		return "its ends_at is in the past";

	timing.starts_at = TIME_NONE;
	timing.ends_at = TIME_NEVER;
	if (timing_next(&timing, after) != TIME_NEVER)
		return timing.kind == TIMING_ONCE ? "its time is before starts_at or after ends_at"
										  : "it has no fire from starts_at to ends_at";
	timing.calendar = NULL;
	if (timing_next(&timing, after) != TIME_NEVER)
		return "its calendar excludes all of its days";
	return "its schedule names no date that is yet to come";
}

void
advice_on_fires(const Job *job, const bool *changed)
{
	TimestampTz now = GetCurrentTimestamp();
	JobPolicy policy;
	const char *reason;
	Timing timing;

	if (!changes_fires(changed) || job_kind(job) >= KIND_STARTUP ||
		job_timing(job, now, &timing) != HALT_NONE)
		return;

	if (timing.kind == TIMING_CRON && timing.calendar == NULL && cron_rolls(&timing.expr))
		ereport(NOTICE, errmsg("the job has no calendar, so C and P in its schedule move no fire"),
				errhint("Give the option calendar."));

	/* A single fire is owed however late it is, and then on_misfire decides. */
	policy = job_policy(job);
	reason = why_no_fire(timing, timing.kind == TIMING_ONCE ? TIME_NONE : now - 1, now);
	if (reason == NULL && timing.kind == TIMING_ONCE && policy.on_misfire == MISFIRE_SKIP &&
		timing.origin + policy.offset < now - policy.misfire_after)
		reason = "its time is past, and on_misfire is skip";
	if (reason != NULL)
		ereport(WARNING, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("the job will never fire: %s", reason));
}

void
advice_on_reading(const Job *given)
{
	ListCell *cell;

	if (!job_has(given, JOB_SCHEDULE))
		return;
	foreach (cell, cronexpr_misreadings(given->values[JOB_SCHEDULE]))
		ereport(NOTICE, errmsg("the schedule may not mean what you expect"),
				errdetail_internal("%s", (const char *) lfirst(cell)));
}
