/*
 * outlook.c
 *		When jobs will run: the agenda, and those columns of the views.
 *
 * Coming fires are worked out from the job itself, so they are right in the
 * transaction that changed it, on a standby, and with no scheduler at all.
 */
#include "postgres.h"

#include "access/xact.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "jobs/store/state.h"

PG_FUNCTION_INFO_V1(qcron_job_outlook);
PG_FUNCTION_INFO_V1(qcron_job_fires);
PG_FUNCTION_INFO_V1(qcron_count_backfill);
PG_FUNCTION_INFO_V1(qcron_describe_interval);

typedef struct Outlook
{
	bool active;
	const char *pause_reason;
	int32 failures;

	/* The rest only if active. */
	Timing timing;
	int64 offset;
	JobTime after; /* fires up to this one will not come */
} Outlook;

static JobTime
last_past_fire(const Job *job, const JobState *state, const Timing *timing)
{
	JobTime last_fire = state->progress.last_fire;

	if (timing->kind == TIMING_STARTUP)
		return TIME_NEVER;
	if (timing->kind == TIMING_ONCE)
		return last_fire == timing->origin ? TIME_NEVER : TIME_NONE;
	return state->revision == job_int64(job, JOB_REVISION) ? last_fire
														   : job_int64(job, JOB_REVISED_AT);
}

static bool
read_outlook(int64 job_id, Outlook *outlook)
{
	Job job;
	JobState state;
	Halt halt;

	if (!job_fetch(job_id, &job) || job_int64(&job, JOB_TOMBSTONE) != 0 || !job_is_visible(&job))
		return false;
	job_state_fetch(job_id, &state);

	/* The scheduler finds a dropped owner only at the next fire. */
	halt = job_timing(&job, TIME_MIN, &outlook->timing);
	if (halt == HALT_NONE)
		halt = job_halt(&job, &state);

	outlook->active = halt == HALT_NONE && job_is_active(&job, &state);
	outlook->pause_reason =
		halt != HALT_NONE ? job_halt_reason(halt) : job_text(&job, JOB_PAUSE_REASON);
	outlook->failures = state.revision == job_int64(&job, JOB_REVISION) ? state.failures : 0;
	outlook->offset = job_policy(&job).offset;
	outlook->after = last_past_fire(&job, &state, &outlook->timing);
	return true;
}

/* When the first run after a time is due, jitter included. */
static TimestampTz
next_due(const Outlook *outlook, TimestampTz after)
{
	JobTime fire;

	after = Max(after, TIME_MIN - 1) - outlook->offset;
	fire = outlook->active ? timing_next(&outlook->timing, Max(after, outlook->after)) : TIME_NEVER;
	return fire == TIME_NEVER ? TIME_NEVER : fire + outlook->offset;
}

Datum
qcron_job_outlook(PG_FUNCTION_ARGS)
{
	Outlook outlook;
	TimestampTz next;
	TupleDesc columns;
	Datum values[4];
	bool nulls[4] = {0};

	if (!read_outlook(PG_GETARG_INT64(0), &outlook))
		PG_RETURN_NULL();

	/* A one-off job shows its fire until that is dealt with, even when it is overdue. */
	next = next_due(&outlook, outlook.timing.kind == TIMING_ONCE
								  ? TIME_NONE
								  : GetCurrentStatementStartTimestamp());
	values[0] = BoolGetDatum(outlook.active);
	nulls[1] = outlook.pause_reason == NULL;
	values[1] = nulls[1] ? (Datum) 0 : CStringGetTextDatum(outlook.pause_reason);
	nulls[2] = next == TIME_NEVER;
	values[2] = TimestampTzGetDatum(next);
	values[3] = Int32GetDatum(outlook.failures);

	get_call_result_type(fcinfo, NULL, &columns);
	PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls)));
}

Datum
qcron_job_fires(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	TimestampTz due = Max(PG_GETARG_TIMESTAMPTZ(1), TIME_MIN) - 1;
	TimestampTz stop = PG_GETARG_TIMESTAMPTZ(2);
	Outlook outlook;

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	if (!read_outlook(PG_GETARG_INT64(0), &outlook))
		return (Datum) 0;
	while ((due = next_due(&outlook, due)) < stop)
	{
		Datum value = TimestampTzGetDatum(due);
		bool isnull = false;

		CHECK_FOR_INTERRUPTS();
		tuplestore_putvalues(result->setResult, result->setDesc, &value, &isnull);
	}
	return (Datum) 0;
}

Datum
qcron_count_backfill(PG_FUNCTION_ARGS)
{
	TimestampTz stop = Min(PG_GETARG_TIMESTAMPTZ(2), TIME_END);
	JobTime first;
	JobTime last;
	Timing timing;
	Job job;

	if (!job_fetch(PG_GETARG_INT64(0), &job) || !job_is_visible(&job) ||
		job_backfill_timing(&job, &timing) != HALT_NONE)
		PG_RETURN_NULL();
	first = timing_next(&timing, Max(PG_GETARG_TIMESTAMPTZ(1), TIME_MIN) - 1);
	if (first >= stop)
		PG_RETURN_INT64(0);
	last = timing_prev(&timing, stop);
	PG_RETURN_INT64(timing_count(&timing, first, Max(first, last)));
}

static void
append_amount(StringInfo text, double amount, const char *unit)
{
	if (amount != 0)
		appendStringInfo(text, " %.12g %s%s", amount, unit, amount == 1 ? "" : "s");
}

Datum
qcron_describe_interval(PG_FUNCTION_ARGS)
{
	struct pg_itm parts;
	StringInfoData text;

	interval2itm(*PG_GETARG_INTERVAL_P(0), &parts);
	initStringInfo(&text);
	append_amount(&text, parts.tm_year, "year");
	append_amount(&text, parts.tm_mon, "month");
	append_amount(&text, parts.tm_mday, "day");
	append_amount(&text, (double) parts.tm_hour, "hour");
	append_amount(&text, parts.tm_min, "minute");
	append_amount(&text, parts.tm_sec + parts.tm_usec / (double) USECS_PER_SEC, "second");

	/* "Every hour", but "Every 1 hour 30 minutes". */
	if (strncmp(text.data, " 1 ", 3) == 0 && strchr(text.data + 3, ' ') == NULL)
		PG_RETURN_TEXT_P(cstring_to_text(psprintf("Every%s", text.data + 2)));
	PG_RETURN_TEXT_P(cstring_to_text(psprintf("Every%s", text.data)));
}
