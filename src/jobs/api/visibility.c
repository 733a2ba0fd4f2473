/*
 * visibility.c
 *		qcron.is_visible: whose jobs the views show.
 *
 * A role sees the jobs of the roles it belongs to.  The planner is told how many
 * those are, and that an index on the owner finds them, so that a role with one
 * job does not read everyone's.  The index only narrows the search: is_visible
 * still checks every row.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_auth_members.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "catalog/role_ref.h"
#include "jobs/store/job.h"

/* Up to this many of a role's jobs are counted for the planner.  Statistics know of larger owners.
 */
#define MAX_COUNTED_JOBS 200

PG_FUNCTION_INFO_V1(qcron_is_visible);
PG_FUNCTION_INFO_V1(qcron_visible_owners);
PG_FUNCTION_INFO_V1(qcron_is_visible_support);

Datum
qcron_is_visible(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(is_member_of_role(GetUserId(), role_ref_oid(PG_GETARG_INT64(0))));
}

/* The current user and the roles that it was granted, directly or not. */
static List *
list_own_roles(void)
{
	List *roles = list_make1_oid(GetUserId());

	/* The one membership that pg_auth_members does not list. */
	if (is_member_of_role(GetUserId(), ROLE_PG_DATABASE_OWNER))
		roles = list_append_unique_oid(roles, ROLE_PG_DATABASE_OWNER);

	for (int next = 0; next < list_length(roles); next++)
	{
		CatCList *grants =
			SearchSysCacheList1(AUTHMEMMEMROLE, ObjectIdGetDatum(list_nth_oid(roles, next)));

		for (int i = 0; i < grants->n_members; i++)
			roles = list_append_unique_oid(
				roles, ((Form_pg_auth_members) GETSTRUCT(&grants->members[i]->tuple))->roleid);
		ReleaseSysCacheList(grants);
	}
	return roles;
}

/* Finds the least owner of a job, from the given one on. */
static bool
find_owner(RoleRef *owner)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, "job_owner_idx");
	scan_where(&scan, JOB_OWNER, BTGreaterEqualStrategyNumber, Int64GetDatum(*owner));
	scan_start(&scan, GetActiveSnapshot());
	tuple = scan_next(&scan);
	if (tuple != NULL)
		*owner = scan_id(&scan, tuple, JOB_OWNER);
	scan_end(&scan);
	return tuple != NULL;
}

Datum
qcron_visible_owners(PG_FUNCTION_ARGS)
{
	ArrayBuildState *owners = initArrayResult(INT8OID, CurrentMemoryContext, false);
	ListCell *cell;

	/* A superuser gets here only with a plan that was made before it became one. */
	if (superuser())
	{
		for (RoleRef owner = PG_INT64_MIN; find_owner(&owner); owner++)
			accumArrayResult(owners, Int64GetDatum(owner), false, INT8OID, CurrentMemoryContext);
	}
	else
	{
		foreach (cell, list_own_roles())
			accumArrayResult(owners, Int64GetDatum(lfirst_oid(cell)), false, INT8OID,
							 CurrentMemoryContext);
	}
	return makeArrayResult(owners, CurrentMemoryContext);
}

/* Builds "owner = ANY (visible_owners())", with the function that stands beside is_visible. */
static Node *
make_owner_condition(Oid is_visible, Node *owner)
{
	ScalarArrayOpExpr *condition = makeNode(ScalarArrayOpExpr);
	Oid function = GetSysCacheOid3(
		PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("visible_owners"),
		PointerGetDatum(buildoidvector(NULL, 0)), ObjectIdGetDatum(get_func_namespace(is_visible)));

	if (!OidIsValid(function))
		elog(ERROR, "function qcron.visible_owners() does not exist");
	condition->opno =
		get_opfamily_member(INTEGER_BTREE_FAM_OID, INT8OID, INT8OID, BTEqualStrategyNumber);
	condition->opfuncid = get_opcode(condition->opno);
	condition->useOr = true;
	condition->args = list_make2(
		makeRelabelType((Expr *) owner, INT8OID, -1, InvalidOid, COERCE_IMPLICIT_CAST),
		makeFuncExpr(function, INT8ARRAYOID, NIL, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL));
	condition->location = -1;
	return (Node *) condition;
}

static int
count_own_jobs(void)
{
	int count = 0;
	ListCell *cell;

	foreach (cell, list_own_roles())
	{
		RowScan scan;

		scan_init(&scan, &job_table, "job_owner_idx");
		scan_where_id(&scan, JOB_OWNER, lfirst_oid(cell));
		while (count < MAX_COUNTED_JOBS && scan_next(&scan) != NULL)
			count++;
		scan_end(&scan);
		if (count == MAX_COUNTED_JOBS)
			break;
	}
	return count;
}

static Selectivity
estimate_share(const SupportRequestSelectivity *request)
{
	Node *owner = linitial(request->args);
	VariableStatData column;
	Selectivity share;
	int jobs;

	if (superuser())
		return 1;

	jobs = count_own_jobs();
	examine_variable(request->root, owner, request->varRelid, &column);
	share = column.rel != NULL && column.rel->tuples > jobs ? jobs / column.rel->tuples : 1;
	ReleaseVariableStats(column);
	if (jobs < MAX_COUNTED_JOBS)
		return share;
	return fmax(share,
				clause_selectivity(request->root, make_owner_condition(request->funcid, owner),
								   request->varRelid, request->jointype, request->sjinfo));
}

/* Either answer suits the current role only, so a change of role has the query planned again. */
Datum
qcron_is_visible_support(PG_FUNCTION_ARGS)
{
	Node *request = (Node *) PG_GETARG_POINTER(0);

	if (IsA(request, SupportRequestSelectivity))
	{
		SupportRequestSelectivity *estimate = (SupportRequestSelectivity *) request;

		estimate->root->glob->dependsOnRole = true;
		estimate->selectivity = estimate_share(estimate);
		PG_RETURN_POINTER(estimate);
	}
	if (IsA(request, SupportRequestIndexCondition))
	{
		SupportRequestIndexCondition *index = (SupportRequestIndexCondition *) request;

		index->root->glob->dependsOnRole = true;
		if (index->opfamily == INTEGER_BTREE_FAM_OID && !superuser())
			PG_RETURN_POINTER(list_make1(make_owner_condition(
				index->funcid, linitial(castNode(FuncExpr, index->node)->args))));
	}
	PG_RETURN_POINTER(NULL);
}
