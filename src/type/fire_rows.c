/*
 * fire_rows.c
 *		Tells the planner how many rows the functions that list fires return.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/timestamp.h"

#include "cron/civil.h"
#include "type/cronexpr.h"
#include "type/zone.h"

/* Planning counts the fires of at most this long a time, and scales up. */
#define SAMPLE_LENGTH (INT64_C(146097) * CRON_SECONDS_PER_DAY)

PG_FUNCTION_INFO_V1(cronexpr_n_fires_support);
PG_FUNCTION_INFO_V1(cronexpr_fires_between_support);

static SupportRequestRows *
as_rows_request(Node *request)
{
	if (IsA(request, SupportRequestRows) && is_funcclause(((SupportRequestRows *) request)->node))
		return (SupportRequestRows *) request;
	return NULL;
}

/* Gets the likely value of an argument; false if that is unknown or null. */
static bool
estimate_argument(const SupportRequestRows *request, int position, Datum *value)
{
	Node *argument = list_nth(((FuncExpr *) request->node)->args, position);

	argument = estimate_expression_value(request->root, argument);
	if (!IsA(argument, Const) || ((Const *) argument)->constisnull)
		return false;
	*value = ((Const *) argument)->constvalue;
	return true;
}

/* For next_fires and prev_fires. */
Datum
cronexpr_n_fires_support(PG_FUNCTION_ARGS)
{
	SupportRequestRows *request = as_rows_request((Node *) PG_GETARG_POINTER(0));
	Datum n;

	if (request == NULL || request->root == NULL || !estimate_argument(request, 2, &n))
		PG_RETURN_POINTER(NULL);
	request->rows = Max(DatumGetInt32(n), 0);
	PG_RETURN_POINTER(request);
}

static double
estimate_fires(const CronSchedule *schedule, CronTime start, CronTime stop)
{
	if (!schedule->expr->any_year)
	{
		start = Max(start, cron_time_from_days(cron_days_from_date(CRON_FIRST_YEAR, 1, 1)));
		stop = Min(stop, cron_time_from_days(cron_days_from_date(CRON_LAST_YEAR + 1, 1, 1)));
	}
	if (stop - start <= SAMPLE_LENGTH)
		return (double) cron_count(schedule, start, stop);
	return (double) cron_count(schedule, start, start + SAMPLE_LENGTH) * (double) (stop - start) /
		   (double) SAMPLE_LENGTH;
}

/* Counts in UTC with no calendar: that is near enough, and a bad name cannot fail a plan. */
Datum
cronexpr_fires_between_support(PG_FUNCTION_ARGS)
{
	SupportRequestRows *request = as_rows_request((Node *) PG_GETARG_POINTER(0));
	CronExpr expr;
	CronSchedule schedule = {&expr, NULL, NULL};
	Datum value;
	Datum start;
	Datum stop;

	if (request == NULL || request->root == NULL || !estimate_argument(request, 0, &value) ||
		!estimate_argument(request, 1, &start) || !estimate_argument(request, 2, &stop))
		PG_RETURN_POINTER(NULL);

	cronexpr_unpack(value, &expr);
	request->rows = estimate_fires(&schedule, cronexpr_time_ceil(DatumGetTimestampTz(start)),
								   cronexpr_time_ceil(DatumGetTimestampTz(stop)));
	PG_RETURN_POINTER(request);
}
