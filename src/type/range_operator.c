/*
 * range_operator.c
 *		cronexpr_or_tsrange && tsrange, and how the planner sees through it.
 */
#include "postgres.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rangetypes.h"
#include "utils/syscache.h"

#include "type/cronexpr.h"
#include "type/operators.h"
#include "type/range_operand.h"

PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_overlaps);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_bounds);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_support);

Datum
cronexpr_or_tsrange_overlaps(PG_FUNCTION_ARGS)
{
	const RangeOperand *operand = range_operand_from_datum(PG_GETARG_DATUM(0));
	CronExpr expr;

	if (operand->is_range)
		PG_RETURN_BOOL(range_overlaps_internal(lookup_type_cache(TSRANGEOID, TYPECACHE_RANGE_INFO),
											   DatumGetRangeTypeP(range_operand_value(operand)),
											   PG_GETARG_RANGE_P(1)));
	cronexpr_unpack(range_operand_value(operand), &expr);
	PG_RETURN_BOOL(cron_matches_in(&expr, cronexpr_range_window(fcinfo, PG_GETARG_DATUM(1))));
}

/* A range that overlaps all that the operand does: itself, or for a schedule all of time. */
Datum
cronexpr_or_tsrange_bounds(PG_FUNCTION_ARGS)
{
	const RangeOperand *operand = range_operand_from_datum(PG_GETARG_DATUM(0));

	if (operand->is_range)
		return datumCopy(range_operand_value(operand), false, -1);
	return OidInputFunctionCall(F_RANGE_IN, "(,)", TSRANGEOID, -1);
}

static Expr *
make_overlap(Oid operator_id, Expr *left, Expr *right)
{
	Expr *clause = make_opclause(operator_id, BOOLOID, false, left, right, InvalidOid, InvalidOid);

	set_opfuncid((OpExpr *) clause);
	return clause;
}

/* Gives a constant its real type and operator, with their indexes, estimates and proofs. */
static Expr *
simplify_constant(const FuncExpr *call)
{
	const Const *constant = linitial(call->args);
	const RangeOperand *operand;
	Oid type = TSRANGEOID;
	Oid operator_id = OID_RANGE_OVERLAP_OP;

	if (!IsA(constant, Const) || constant->constisnull)
		return NULL;

	operand = range_operand_from_datum(constant->constvalue);
	if (!operand->is_range)
	{
		Datum schema = ObjectIdGetDatum(get_func_namespace(call->funcid));

		type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("cronexpr"), schema);
		operator_id = GetSysCacheOid4(OPERNAMENSP, Anum_pg_operator_oid, CStringGetDatum("&&"),
									  ObjectIdGetDatum(type), ObjectIdGetDatum(TSRANGEOID), schema);
		if (!OidIsValid(operator_id))
			return NULL;
	}
	return make_overlap(operator_id,
						(Expr *) makeConst(type, -1, InvalidOid, -1,
										   datumCopy(range_operand_value(operand), false, -1),
										   false, false),
						lsecond(call->args));
}

/* In a generic plan the value is not known, so the index is searched for its bounds. */
static List *
index_condition(SupportRequestIndexCondition *request)
{
	const OpExpr *clause = (OpExpr *) request->node;
	Node *operand;
	Oid type;
	Oid bounds;

	if (!is_opclause(clause) || request->indexarg != 1 ||
		!op_in_opfamily(OID_RANGE_OVERLAP_OP, request->opfamily))
		return NIL;

	operand = linitial(clause->args);
	type = getBaseType(exprType(operand));
	bounds = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid,
							 CStringGetDatum("cronexpr_or_tsrange_bounds"),
							 PointerGetDatum(buildoidvector(&type, 1)),
							 ObjectIdGetDatum(get_func_namespace(request->funcid)));
	if (!OidIsValid(bounds) ||
		!is_pseudo_constant_for_index(request->root, operand, request->index))
		return NIL;

	request->lossy = true;
	return list_make1(
		make_overlap(OID_RANGE_OVERLAP_OP, lsecond(clause->args),
					 (Expr *) makeFuncExpr(bounds, TSRANGEOID, list_make1(operand), InvalidOid,
										   InvalidOid, COERCE_EXPLICIT_CALL)));
}

Datum
cronexpr_or_tsrange_support(PG_FUNCTION_ARGS)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	if (IsA(request, SupportRequestSimplify))
		PG_RETURN_POINTER(simplify_constant(((SupportRequestSimplify *) request)->fcall));
	if (IsA(request, SupportRequestIndexCondition))
		PG_RETURN_POINTER(index_condition((SupportRequestIndexCondition *) request));
	PG_RETURN_POINTER(NULL);
}
