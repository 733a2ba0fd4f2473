/*
 * fires.c
 *		The SQL functions that find, list and count fires.
 *
 * Each serves all its overloads, whose last arguments are a zone and a calendar.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "cron/search/cursor.h"
#include "cron/search/wake.h"
#include "type/call.h"
#include "type/cronexpr.h"
#include "type/zone.h"

/* count_fires checks for interrupts after each stretch of this length. */
#define COUNT_STRETCH (INT64_C(36500) * CRON_SECONDS_PER_DAY)

PG_FUNCTION_INFO_V1(cronexpr_next_fire);
PG_FUNCTION_INFO_V1(cronexpr_next_wake);
PG_FUNCTION_INFO_V1(cronexpr_prev_fire);
PG_FUNCTION_INFO_V1(cronexpr_next_fires);
PG_FUNCTION_INFO_V1(cronexpr_prev_fires);
PG_FUNCTION_INFO_V1(cronexpr_fires_between);
PG_FUNCTION_INFO_V1(cronexpr_count_fires);
PG_FUNCTION_INFO_V1(cronexpr_fires_at);

/* Where a set-returning function has got to. */
typedef struct FireList
{
	CronExpr expr;
	CronSchedule schedule;
	CronCursor cursor; /* a list that runs backwards uses only its last fire */
	int64 remaining;
} FireList;

Datum
cronexpr_next_fire(PG_FUNCTION_ARGS)
{
	TimestampTz after =
		PG_NARGS() > 1 ? PG_GETARG_TIMESTAMPTZ(1) : GetCurrentTransactionStartTimestamp();
	const CronSchedule *schedule = cronexpr_row_schedule(fcinfo, 2);
	CronTime fire;

	if (!cron_next(schedule, cronexpr_time_floor(after), &fire))
		PG_RETURN_NULL();
	PG_RETURN_TIMESTAMPTZ(cronexpr_timestamp(fire));
}

/* Asks only whether there is a calendar, never which, and so can be IMMUTABLE. */
Datum
cronexpr_next_wake(PG_FUNCTION_ARGS)
{
	CronExpr expr;
	CronSchedule schedule = {&expr, NULL, NULL};
	CronTime after;
	CronTime wake;
	bool found;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2))
		PG_RETURN_NULL();
	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	after = cronexpr_time_floor(PG_GETARG_TIMESTAMPTZ(1));
	schedule.zone = cronexpr_zone_from_text(PG_GETARG_DATUM(2));

	if (PG_ARGISNULL(3) || VARSIZE_ANY_EXHDR(cronexpr_detoast(PG_GETARG_DATUM(3))) == 0)
		found = cron_next(&schedule, after, &wake);
	else
		found = cron_next_wake(&expr, schedule.zone, after, &wake);
	if (!found)
		PG_RETURN_NULL();
	PG_RETURN_TIMESTAMPTZ(cronexpr_timestamp(wake));
}

Datum
cronexpr_prev_fire(PG_FUNCTION_ARGS)
{
	TimestampTz before =
		PG_NARGS() > 1 ? PG_GETARG_TIMESTAMPTZ(1) : GetCurrentTransactionStartTimestamp();
	const CronSchedule *schedule = cronexpr_row_schedule(fcinfo, 2);
	CronTime fire;

	if (!cron_prev(schedule, cronexpr_time_ceil(before), &fire))
		PG_RETURN_NULL();
	PG_RETURN_TIMESTAMPTZ(cronexpr_timestamp(fire));
}

static void
open_list(FireList *list, FunctionCallInfo fcinfo, CronTime position, CronTime stop, int64 limit)
{
	if (limit < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("number of fires must not be negative"),
				errhint("next_fires() goes forwards, and prev_fires() backwards."));

	cronexpr_unpack(PG_GETARG_DATUM(0), &list->expr);
	list->schedule = cronexpr_call_schedule(fcinfo, 3, &list->expr);
	cron_cursor_start(&list->cursor, &list->schedule, position, stop);
	list->remaining = limit;
}

/* Moves the cursor to the list's next fire, if it has one. */
static inline bool
advance_list(FireList *list, bool forwards)
{
	CronCursor *cursor = &list->cursor;

	return list->remaining-- > 0 &&
		   (forwards ? cron_cursor_next(cursor)
					 : cron_prev(&list->schedule, cursor->last, &cursor->last));
}

/* Rewriting one tuple saves forming each. */
static Datum
store_list(FunctionCallInfo fcinfo, FireList *list, bool forwards)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	Datum blank = TimestampTzGetDatum(0);
	bool isnull = false;
	HeapTuple row;

	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	row = heap_form_tuple(result->setDesc, &blank, &isnull);
	while (advance_list(list, forwards))
	{
		CHECK_FOR_INTERRUPTS();
		*(TimestampTz *) GETSTRUCT(row) = cronexpr_timestamp(list->cursor.last);
		tuplestore_puttuple(result->setResult, row);
	}
	return (Datum) 0;
}

static inline Datum
continue_list(FunctionCallInfo fcinfo, bool forwards)
{
	FuncCallContext *context = fcinfo->flinfo->fn_extra; /* SRF_PERCALL_SETUP, less its call */
	FireList *list = context->user_fctx;

	if (!advance_list(list, forwards))
		SRF_RETURN_DONE(context);
	SRF_RETURN_NEXT(context, TimestampTzGetDatum(cronexpr_timestamp(list->cursor.last)));
}

/* In FROM the executor stores all rows anyway.  Elsewhere they come one at a time. */
static Datum
start_list(FunctionCallInfo fcinfo, bool forwards, CronTime position, CronTime stop, int64 limit)
{
	const ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	FuncCallContext *context;
	MemoryContext caller;

	if (result != NULL && IsA(result, ReturnSetInfo) &&
		(result->allowedModes & SFRM_Materialize_Preferred) != 0)
	{
		FireList list;

		open_list(&list, fcinfo, position, stop, limit);
		return store_list(fcinfo, &list, forwards);
	}

	context = SRF_FIRSTCALL_INIT();
	caller = MemoryContextSwitchTo(context->multi_call_memory_ctx);
	context->user_fctx = palloc(sizeof(FireList));
	open_list(context->user_fctx, fcinfo, position, stop, limit);
	MemoryContextSwitchTo(caller);
	return continue_list(fcinfo, forwards);
}

Datum
cronexpr_next_fires(PG_FUNCTION_ARGS)
{
	if (!SRF_IS_FIRSTCALL())
		return continue_list(fcinfo, true);
	return start_list(fcinfo, true, cronexpr_time_floor(PG_GETARG_TIMESTAMPTZ(1)),
					  CRON_TIME_MAX + 1, PG_GETARG_INT32(2));
}

Datum
cronexpr_prev_fires(PG_FUNCTION_ARGS)
{
	if (!SRF_IS_FIRSTCALL())
		return continue_list(fcinfo, false);
	return start_list(fcinfo, false, cronexpr_time_ceil(PG_GETARG_TIMESTAMPTZ(1)),
					  CRON_TIME_MAX + 1, PG_GETARG_INT32(2));
}

Datum
cronexpr_fires_between(PG_FUNCTION_ARGS)
{
	if (!SRF_IS_FIRSTCALL())
		return continue_list(fcinfo, true);
	return start_list(fcinfo, true, cronexpr_time_ceil(PG_GETARG_TIMESTAMPTZ(1)) - 1,
					  cronexpr_time_ceil(PG_GETARG_TIMESTAMPTZ(2)), PG_INT64_MAX);
}

Datum
cronexpr_count_fires(PG_FUNCTION_ARGS)
{
	CronTime start = cronexpr_time_ceil(PG_GETARG_TIMESTAMPTZ(1));
	CronTime stop = cronexpr_time_ceil(PG_GETARG_TIMESTAMPTZ(2));
	const CronSchedule *schedule = cronexpr_row_schedule(fcinfo, 3);
	int64 count = 0;

	while (start < stop)
	{
		CronTime end = Min(stop, start + COUNT_STRETCH);
		int64 found = cron_count(schedule, start, end);

		CHECK_FOR_INTERRUPTS();
		count += found;
		start = end;

		/* Pass over empty ages, such as those of an infinite range around a few years. */
		if (found == 0 && !cron_next_before(schedule, end - 1, stop, &start))
			break;
	}
	PG_RETURN_INT64(count);
}

Datum
cronexpr_fires_at(PG_FUNCTION_ARGS)
{
	const CronSchedule *schedule = cronexpr_row_schedule(fcinfo, 2);

	PG_RETURN_BOOL(cron_fires_at(schedule, cronexpr_time_floor(PG_GETARG_TIMESTAMPTZ(1))));
}
