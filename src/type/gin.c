/*
 * gin.c
 *		The GIN operator class for @> and &&.
 *
 * The keys are those of cron/stored/index_key.c, as bytea.  A search is one partial
 * match for each run of slots, which tests every key in the run; a row is a
 * candidate if any of its keys passes.
 */
#include "postgres.h"

#include "access/gin.h"
#include "access/stratnum.h"
#include "utils/builtins.h"

#include "cron/stored/index_key.h"
#include "pg_version.h"
#include "type/cronexpr.h"
#include "type/operators.h"

#define MATCHES_STRATEGY 1	  /* @> */
#define MATCHES_IN_STRATEGY 2 /* && */

PG_FUNCTION_INFO_V1(cronexpr_gin_extract_value);
PG_FUNCTION_INFO_V1(cronexpr_gin_extract_query);
PG_FUNCTION_INFO_V1(cronexpr_gin_compare_partial);
PG_FUNCTION_INFO_V1(cronexpr_gin_triconsistent);

/* The extra data of one partial match */
typedef struct RunSearch
{
	CronSlotRun run;
	CronWindow window;
} RunSearch;

static Datum
key_datum(const CronKey *key)
{
	/* A bytea is laid out as text is. */
	return PointerGetDatum(cstring_to_text_with_len((const char *) key->bytes, (int) key->size));
}

Datum
cronexpr_gin_extract_value(PG_FUNCTION_ARGS)
{
	int32 *count = (int32 *) PG_GETARG_POINTER(1);
	CronKey keys[CRON_MAX_KEYS];
	CronExpr expr;
	Datum *entries;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	*count = cron_index_keys(&expr, keys);
	entries = palloc(*count * sizeof(Datum));
	for (int i = 0; i < *count; i++)
		entries[i] = key_datum(&keys[i]);
	PG_RETURN_POINTER(entries);
}

static CronWindow
query_window(FunctionCallInfo fcinfo, Datum query, StrategyNumber strategy)
{
	if (strategy == MATCHES_STRATEGY)
		return cronexpr_timestamp_window(query);
	if (strategy != MATCHES_IN_STRATEGY)
		elog(ERROR, "unrecognized strategy number: %d", strategy);
	return cronexpr_range_window(fcinfo, query);
}

Datum
cronexpr_gin_extract_query(PG_FUNCTION_ARGS)
{
	CronWindow window = query_window(fcinfo, PG_GETARG_DATUM(0), PG_GETARG_UINT16(2));
	int32 *count = (int32 *) PG_GETARG_POINTER(1);
	bool **is_partial = (bool **) PG_GETARG_POINTER(3);
	Pointer **extra_data = (Pointer **) PG_GETARG_POINTER(4);
	CronSlotRun runs[CRON_MAX_SLOT_RUNS];
	RunSearch *searches;
	Datum *entries;

	/* An empty window has no runs, which tells GIN that nothing matches. */
	*count = cron_index_slot_runs(window, runs);
	entries = palloc(*count * sizeof(Datum));
	searches = palloc(*count * sizeof(RunSearch));
	*is_partial = palloc(*count * sizeof(bool));
	*extra_data = palloc(*count * sizeof(Pointer));

	for (int i = 0; i < *count; i++)
	{
		CronKey start;

		cron_index_slot_start(runs[i].first, &start);
		entries[i] = key_datum(&start);
		searches[i] = (RunSearch){runs[i], window};
		(*is_partial)[i] = true;
		(*extra_data)[i] = (Pointer) &searches[i];
	}
	PG_RETURN_POINTER(entries);
}

/* Zero takes a key, a negative result passes over it, and a positive one ends the run. */
Datum
cronexpr_gin_compare_partial(PG_FUNCTION_ARGS)
{
	const uint8 *key = (const uint8 *) VARDATA_ANY(PG_GETARG_BYTEA_PP(1));
	const RunSearch *search = (const RunSearch *) PG_GETARG_POINTER(3);
	CronExpr part;

	if (cron_index_key_slot(key) > search->run.last)
		PG_RETURN_INT32(1);
	cron_index_key_expr(key, &part);
	PG_RETURN_INT32(cron_matches_in(&part, search->window) ? 0 : -1);
}

/* Never certain of a match, since a key may leave out its schedule's seconds. */
Datum
cronexpr_gin_triconsistent(PG_FUNCTION_ARGS)
{
	const GinTernaryValue *found = (const GinTernaryValue *) PG_GETARG_POINTER(0);
	int32 count = PG_GETARG_INT32(3);

	for (int i = 0; i < count; i++)
		if (found[i] != GIN_FALSE)
			PG_RETURN_GIN_TERNARY_VALUE(GIN_MAYBE);
	PG_RETURN_GIN_TERNARY_VALUE(GIN_FALSE);
}
