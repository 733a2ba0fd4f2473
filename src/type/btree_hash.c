/*
 * btree_hash.c
 *		The comparison operators of cronexpr, and its btree and hash support.
 */
#include "postgres.h"

#include "type/cronexpr.h"

PG_FUNCTION_INFO_V1(cronexpr_cmp);
PG_FUNCTION_INFO_V1(cronexpr_eq);
PG_FUNCTION_INFO_V1(cronexpr_ne);
PG_FUNCTION_INFO_V1(cronexpr_lt);
PG_FUNCTION_INFO_V1(cronexpr_le);
PG_FUNCTION_INFO_V1(cronexpr_gt);
PG_FUNCTION_INFO_V1(cronexpr_ge);
PG_FUNCTION_INFO_V1(cronexpr_hash);
PG_FUNCTION_INFO_V1(cronexpr_hash_extended);

static int
compare_arguments(FunctionCallInfo fcinfo)
{
	CronExpr a;
	CronExpr b;

	cronexpr_unpack(PG_GETARG_DATUM(0), &a);
	cronexpr_unpack(PG_GETARG_DATUM(1), &b);
	return cron_compare(&a, &b);
}

Datum
cronexpr_cmp(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32(compare_arguments(fcinfo));
}

Datum
cronexpr_eq(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_arguments(fcinfo) == 0);
}

Datum
cronexpr_ne(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_arguments(fcinfo) != 0);
}

Datum
cronexpr_lt(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_arguments(fcinfo) < 0);
}

Datum
cronexpr_le(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_arguments(fcinfo) <= 0);
}

Datum
cronexpr_gt(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_arguments(fcinfo) > 0);
}

Datum
cronexpr_ge(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(compare_arguments(fcinfo) >= 0);
}

static uint64
hash_value(Datum value, uint64 seed)
{
	CronExpr expr;

	cronexpr_unpack(value, &expr);
	return cron_hash(&expr, seed);
}

/* As a hash class must, this gives the low half of the extended hash for seed 0. */
Datum
cronexpr_hash(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32((int32) hash_value(PG_GETARG_DATUM(0), 0));
}

Datum
cronexpr_hash_extended(PG_FUNCTION_ARGS)
{
	PG_RETURN_UINT64(hash_value(PG_GETARG_DATUM(0), (uint64) PG_GETARG_INT64(1)));
}
