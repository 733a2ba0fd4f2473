/*
 * operators.c
 *		The operators @> and &&, and the functions that compare two schedules.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/rangetypes.h"
#include "utils/timestamp.h"

#include "cron/search/overlap.h"
#include "pg_version.h"
#include "type/cronexpr.h"
#include "type/operators.h"
#include "type/zone.h"

PG_FUNCTION_INFO_V1(cronexpr_matches);
PG_FUNCTION_INFO_V1(cronexpr_matches_in);
PG_FUNCTION_INFO_V1(cronexpr_overlaps);
PG_FUNCTION_INFO_V1(cronexpr_contains);

/* The last range that a call saw: a scan passes the same one for every row. */
typedef struct RangeMemo
{
	CronWindow window;
	Size size;
	char bytes[32];
} RangeMemo;

static CronWindow
finite_window(CronTime first, CronTime last)
{
	return (CronWindow){Max(first, CRON_TIME_MIN), Min(last, CRON_TIME_MAX)};
}

CronWindow
cronexpr_timestamp_window(Datum timestamp)
{
	CronTime second = cronexpr_time_floor(DatumGetTimestamp(timestamp));

	return finite_window(second, second);
}

static CronWindow
read_range(Datum range)
{
	CronTime first = CRON_TIME_MIN;
	CronTime last = CRON_TIME_MAX;
	RangeBound lower;
	RangeBound upper;
	bool empty;

	range_deserialize(lookup_type_cache(TSRANGEOID, TYPECACHE_RANGE_INFO),
					  DatumGetRangeTypeP(range), &lower, &upper, &empty);
	if (empty)
		return (CronWindow){1, 0};

	if (!lower.infinite)
		first = lower.inclusive ? cronexpr_time_ceil(DatumGetTimestamp(lower.val))
								: cronexpr_time_floor(DatumGetTimestamp(lower.val)) + 1;
	if (!upper.infinite)
		last = upper.inclusive ? cronexpr_time_floor(DatumGetTimestamp(upper.val))
							   : cronexpr_time_ceil(DatumGetTimestamp(upper.val)) - 1;
	return finite_window(first, last);
}

CronWindow
cronexpr_range_window(FunctionCallInfo fcinfo, Datum range)
{
	RangeMemo *memo = fcinfo->flinfo->fn_extra;
	const struct varlena *value = PG_DETOAST_DATUM_PACKED(range);
	Size size = VARSIZE_ANY(value);

	if (size > sizeof(memo->bytes))
		return read_range(range);
	if (memo == NULL)
	{
		memo = MemoryContextAllocZero(fcinfo->flinfo->fn_mcxt, sizeof(RangeMemo));
		fcinfo->flinfo->fn_extra = memo;
	}
	if (memo->size != size || memcmp(memo->bytes, value, size) != 0)
	{
		memo->window = read_range(range);
		memo->size = size;
		memcpy(memo->bytes, value, size);
	}
	return memo->window;
}

/* cronexpr @> timestamp */
Datum
cronexpr_matches(PG_FUNCTION_ARGS)
{
	CronExpr expr;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	PG_RETURN_BOOL(cron_matches_in(&expr, cronexpr_timestamp_window(PG_GETARG_DATUM(1))));
}

/* cronexpr && tsrange */
Datum
cronexpr_matches_in(PG_FUNCTION_ARGS)
{
	CronExpr expr;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	PG_RETURN_BOOL(cron_matches_in(&expr, cronexpr_range_window(fcinfo, PG_GETARG_DATUM(1))));
}

Datum
cronexpr_overlaps(PG_FUNCTION_ARGS)
{
	CronExpr a;
	CronExpr b;

	cronexpr_unpack(PG_GETARG_DATUM(0), &a);
	cronexpr_unpack(PG_GETARG_DATUM(1), &b);
	PG_RETURN_BOOL(cron_exprs_overlap(&a, &b));
}

Datum
cronexpr_contains(PG_FUNCTION_ARGS)
{
	CronExpr a;
	CronExpr b;

	cronexpr_unpack(PG_GETARG_DATUM(0), &a);
	cronexpr_unpack(PG_GETARG_DATUM(1), &b);
	PG_RETURN_BOOL(cron_expr_contains(&a, &b));
}
