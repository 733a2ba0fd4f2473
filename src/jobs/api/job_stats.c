/*
 * job_stats.c
 *		The computed columns of qcron_stat_jobs.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "jobs/api/lookup.h"
#include "jobs/api/overdue.h"

/* The durations are those of this many successes. */
#define RECENT_RUNS 10

PG_FUNCTION_INFO_V1(qcron_job_stats);

typedef enum StatColumn
{
	STAT_ACTIVE,
	STAT_LAST_STATUS,
	STAT_FAILURES,
	STAT_LAST_SUCCESS_AT,
	STAT_LAST_DURATION,
	STAT_MEAN_DURATION,
	STAT_MAX_DURATION,
	STAT_OVERDUE,
	STAT_COLUMNS
} StatColumn;

typedef struct StatRow
{
	Datum values[STAT_COLUMNS];
	bool nulls[STAT_COLUMNS];
} StatRow;

/* What is kept for the length of a query. */
typedef struct StatCache
{
	TupleDesc columns;
	OverdueCache overdue;
} StatCache;

static void
set_column(StatRow *row, StatColumn column, Datum value)
{
	row->values[column] = value;
	row->nulls[column] = false;
}

/* Imported history may hold any times, and a clock may have been set back during a run. */
static int64
time_between(TimestampTz from, TimestampTz to)
{
	from = Min(Max(from, TIME_MIN), TIME_END);
	return Min(Max(to, from), TIME_END) - from;
}

static void
set_duration(StatRow *row, StatColumn column, int64 microseconds)
{
	Interval *interval = palloc0(sizeof(Interval));

	interval->day = (int32) (microseconds / ONE_DAY);
	interval->time = microseconds % ONE_DAY;
	set_column(row, column, IntervalPGetDatum(interval));
}

static bool
has_duration(const Run *run)
{
	return run->started_at != 0 && run->finished_at != 0;
}

/* The state knows of successes that were pruned, and the history of those not yet settled. */
static Successes
read_successes(const JobState *state, StatRow *row)
{
	Successes successes = {.last_fire = state->last_success};
	TimestampTz last_end = TIME_NONE;
	int64 total = 0;
	int64 longest = 0;
	int timed = 0;
	RowScan scan;
	HeapTuple tuple;

	lookup_history(&scan, state->job_id, true);
	for (int count = 0; count < RECENT_RUNS && (tuple = scan_prev(&scan)) != NULL; count++)
	{
		Run run;

		history_from_tuple(tuple, &run);
		successes.last_fire = Max(successes.last_fire, run.scheduled_at);
		successes.last_run_id = Max(successes.last_run_id, run.run_id);
		if (!has_duration(&run))
			continue;
		last_end = Max(last_end, run.finished_at);
		total += time_between(run.started_at, run.finished_at);
		longest = Max(longest, time_between(run.started_at, run.finished_at));
		timed++;
	}
	scan_end(&scan);

	if (successes.last_fire != TIME_NONE)
		set_column(row, STAT_LAST_SUCCESS_AT,
				   TimestampTzGetDatum(timed > 0 ? last_end : successes.last_fire));
	if (timed > 0)
	{
		set_duration(row, STAT_MEAN_DURATION, total / timed);
		set_duration(row, STAT_MAX_DURATION, longest);
	}
	return successes;
}

static void
read_stats(const Job *job, OverdueCache *cache, StatRow *row)
{
	TimestampTz now = GetCurrentTimestamp();
	TimestampTz due;
	Successes successes;
	JobState state;
	Timing timing;
	Run last;

	job_state_fetch(job_int64(job, JOB_ID), &state);
	set_column(row, STAT_ACTIVE,
			   BoolGetDatum(job_is_active(job, &state) &&
							job_timing(job, TIME_MIN, &timing) == HALT_NONE));
	set_column(row, STAT_FAILURES,
			   Int32GetDatum(state.revision == job_int64(job, JOB_REVISION) ? state.failures : 0));

	if (lookup_last_run(state.job_id, false, &last))
	{
		set_column(row, STAT_LAST_STATUS, CStringGetTextDatum(history_status_name(last.status)));
		if (has_duration(&last))
			set_duration(row, STAT_LAST_DURATION, time_between(last.started_at, last.finished_at));
	}

	successes = read_successes(&state, row);
	due = overdue_since(cache, job, &state, &successes);
	if (due <= now)
		set_duration(row, STAT_OVERDUE, time_between(due, now));
}

Datum
qcron_job_stats(PG_FUNCTION_ARGS)
{
	StatCache *cache = fcinfo->flinfo->fn_extra;
	StatRow row;
	Job job;

	if (!lookup_job(PG_GETARG_INT64(0), &job) || job_int64(&job, JOB_TOMBSTONE) != 0 ||
		!(job_is_visible(&job) || has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS)))
		PG_RETURN_NULL();

	if (cache == NULL)
	{
		cache = MemoryContextAllocZero(fcinfo->flinfo->fn_mcxt, sizeof(StatCache));
		cache->overdue.memory = fcinfo->flinfo->fn_mcxt;
		fcinfo->flinfo->fn_extra = cache;
	}
	memset(row.nulls, true, sizeof(row.nulls));
	read_stats(&job, &cache->overdue, &row);
	return lookup_result(fcinfo, &cache->columns, row.values, row.nulls);
}
