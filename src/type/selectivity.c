/*
 * selectivity.c
 *		The planner's estimates for @> and &&.
 *
 * ANALYZE keeps a column's most common values, which are tested one by one, and
 * a histogram of the others, whose bounds serve as a sample of them.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/timestamp.h"

#include "cron/search/estimate.h"
#include "pg_version.h"
#include "type/cronexpr.h"
#include "type/operators.h"

PG_FUNCTION_INFO_V1(cronexpr_match_sel);
PG_FUNCTION_INFO_V1(cronexpr_match_joinsel);

/* What an operator asks of each row */
typedef struct Question
{
	CronWindow window; /* not empty */
	bool is_known;	   /* if not, the window only gives a length and a month */
} Question;

/* A time that is only known when the query runs is taken for some minute around now. */
static Question
unknown_question(void)
{
	CronTime now = timestamptz_to_time_t(GetCurrentStatementStartTimestamp());

	return (Question){{now, now}, false};
}

/* For a column without statistics: as if all its schedules were daily. */
static double
default_share(Question question)
{
	double minutes = (double) (question.window.last - question.window.first + 1) / SECS_PER_MINUTE;

	return Max(DEFAULT_EQ_SEL, Min(1.0, minutes / (HOURS_PER_DAY * MINS_PER_HOUR)));
}

static double
value_share(Datum value, Question question)
{
	CronExpr expr;

	cronexpr_unpack(value, &expr);
	if (question.is_known)
		return cron_matches_in(&expr, question.window);
	return cron_match_chance(&expr, question.window);
}

static double
sample_share(const AttStatsSlot *sample, Question question)
{
	double share = 0;

	if (question.is_known)
	{
		CronExpr *exprs = palloc(sample->nvalues * sizeof(CronExpr));

		for (int i = 0; i < sample->nvalues; i++)
			cronexpr_unpack(sample->values[i], &exprs[i]);
		share = cron_estimate_share(exprs, sample->nvalues, question.window);
		pfree(exprs);
	}
	else
		for (int i = 0; i < sample->nvalues; i++)
			share += value_share(sample->values[i], question) / sample->nvalues;
	return share;
}

/* The share of the rows that are neither null nor among the most common values. */
static double
uncommon_share(HeapTuple statistics, Question question)
{
	AttStatsSlot histogram;
	double share;

	if (!get_attstatsslot(&histogram, statistics, STATISTIC_KIND_HISTOGRAM, InvalidOid,
						  ATTSTATSSLOT_VALUES))
		return default_share(question);
	share = histogram.nvalues > 0 ? sample_share(&histogram, question) : default_share(question);
	free_attstatsslot(&histogram);
	return share;
}

/* Whether there are statistics that this user may use, and they hold cronexpr values. */
static bool
has_statistics(VariableStatData *column, Oid operator_id)
{
	Oid left_type;
	Oid right_type;

	op_input_types(operator_id, &left_type, &right_type);
	return HeapTupleIsValid(column->statsTuple) && getBaseType(column->atttype) == left_type &&
		   statistic_proc_security_check(column, get_opcode(operator_id));
}

static double
column_share(VariableStatData *column, Oid operator_id, Question question)
{
	AttStatsSlot common;
	double uncommon_rows;
	double share = 0;

	if (!has_statistics(column, operator_id))
		return default_share(question);

	uncommon_rows = 1 - ((Form_pg_statistic) GETSTRUCT(column->statsTuple))->stanullfrac;
	if (get_attstatsslot(&common, column->statsTuple, STATISTIC_KIND_MCV, InvalidOid,
						 ATTSTATSSLOT_VALUES | ATTSTATSSLOT_NUMBERS))
	{
		for (int i = 0; i < Min(common.nvalues, common.nnumbers); i++)
		{
			share += common.numbers[i] * value_share(common.values[i], question);
			uncommon_rows -= common.numbers[i];
		}
		free_attstatsslot(&common);
	}
	share += uncommon_rows * uncommon_share(column->statsTuple, question);
	CLAMP_PROBABILITY(share);
	return share;
}

static double
constant_share(FunctionCallInfo fcinfo, VariableStatData *column, Oid operator_id,
			   const Const *constant)
{
	CronWindow window;

	if (constant->constisnull)
		return 0;
	window = getBaseType(constant->consttype) == TSRANGEOID
				 ? cronexpr_range_window(fcinfo, constant->constvalue)
				 : cronexpr_timestamp_window(constant->constvalue);
	if (cron_window_is_empty(window))
		return 0;
	return column_share(column, operator_id, (Question){window, true});
}

Datum
cronexpr_match_sel(PG_FUNCTION_ARGS)
{
	PlannerInfo *root = (PlannerInfo *) PG_GETARG_POINTER(0);
	Oid operator_id = PG_GETARG_OID(1);
	List *arguments = (List *) PG_GETARG_POINTER(2);
	VariableStatData column;
	Node *other;
	bool column_is_left;
	double share;

	if (!get_restriction_variable(root, arguments, PG_GETARG_INT32(3), &column, &other,
								  &column_is_left))
		PG_RETURN_FLOAT8(default_share(unknown_question()));

	if (column_is_left && IsA(other, Const))
		share = constant_share(fcinfo, &column, operator_id, (Const *) other);
	else if (column_is_left)
		share = column_share(&column, operator_id, unknown_question());
	else if (IsA(other, Const) && !((Const *) other)->constisnull)
		share = value_share(((Const *) other)->constvalue, unknown_question());
	else
		share = default_share(unknown_question());
	ReleaseVariableStats(column);
	PG_RETURN_FLOAT8(share);
}

Datum
cronexpr_match_joinsel(PG_FUNCTION_ARGS)
{
	PlannerInfo *root = (PlannerInfo *) PG_GETARG_POINTER(0);
	List *arguments = (List *) PG_GETARG_POINTER(2);
	VariableStatData column;
	double share;

	examine_variable(root, linitial(arguments), 0, &column);
	share = column_share(&column, PG_GETARG_OID(1), unknown_question());
	ReleaseVariableStats(column);
	PG_RETURN_FLOAT8(share);
}
