/*
 * paging.c
 *		Lets ORDER BY and LIMIT reach the indexes under qcron's views.
 *
 * The views are security barriers, so that no condition of the caller's is shown
 * a row that they hide.  The planner plans a barrier's query by itself, without
 * the caller's order and limit, so a page of 20 runs would read them all.
 *
 * Where a query only filters, sorts and limits one of qcron's views, the view's
 * own query gets a copy of all three, and so on down through its subqueries and
 * the members of a UNION ALL.  The barriers stay, and the caller's query stays as
 * it was: it merely finds that the view has left out rows that were not on the page.
 *
 * A condition passes a barrier only if it is leakproof, which is the server's own
 * rule.  If any condition cannot be copied, nothing is.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "parser/parse_clause.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "catalog/catalog.h"
#include "jobs/hooks/hooks.h"
#include "pg_version.h"

static planner_hook_type next_planner_hook;

static void hand_down(const Query *page, const RangeTblEntry *source);

/* Whether a query makes one row of each that passes its WHERE clause. */
static bool
is_plain_select(const Query *query)
{
	return query->commandType == CMD_SELECT && !query->hasAggs && !query->hasWindowFuncs &&
		   !query->hasTargetSRFs && query->groupClause == NIL && query->groupingSets == NIL &&
		   query->havingQual == NULL && query->distinctClause == NIL && query->rowMarks == NIL;
}

/* The one view or subquery that a query only filters, sorts and limits, or NULL. */
static const RangeTblEntry *
source_of_page(const Query *query)
{
	const List *from;
	const RangeTblEntry *source;

	if (query->limitCount == NULL || query->limitOption == LIMIT_OPTION_WITH_TIES ||
		query->sortClause == NIL || !is_plain_select(query))
		return NULL;
	from = query->jointree->fromlist;
	if (list_length(from) != 1 || !IsA(linitial(from), RangeTblRef))
		return NULL;
	source = rt_fetch(linitial_node(RangeTblRef, from)->rtindex, query->rtable);
	return source->rtekind == RTE_SUBQUERY ? source : NULL;
}

static bool
is_column(const Node *node)
{
	return IsA(node, Var) && ((const Var *) node)->varattno > 0 &&
		   ((const Var *) node)->varlevelsup == 0;
}

/*
 * Whether an expression has a part that means something only in its own query.  A
 * CaseTestExpr is refused too: it can stand for a column where no Var shows that.
 */
static bool
is_tied_to_query(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, Var))
		return !is_column(node);
	return IsA(node, SubLink) || IsA(node, Aggref) || IsA(node, GroupingFunc) ||
		   IsA(node, CaseTestExpr) || server_is_returning_value(node) ||
		   expression_tree_walker(node, is_tied_to_query, unused);
}

static bool
can_copy(Node *expression, bool through_barrier)
{
	return !is_tied_to_query(expression, NULL) && !contain_volatile_functions(expression) &&
		   !(through_barrier && contain_leaked_vars(expression));
}

/* Puts a subquery's expressions in the place of the columns that they compute. */
static Node *
replace_columns(Node *node, void *subquery)
{
	if (node == NULL)
		return NULL;
	if (IsA(node, Var))
		return copyObjectImpl(
			get_tle_by_resno(((Query *) subquery)->targetList, ((Var *) node)->varattno)->expr);
	return expression_tree_mutator(node, replace_columns, subquery);
}

/* The page's order in a subquery's terms, or NIL if that would not be the same order. */
static List *
copy_order(const Query *page, Query *subquery)
{
	List *order = NIL;
	ListCell *cell;

	foreach (cell, page->sortClause)
	{
		SortGroupClause *key = copyObjectImpl(lfirst(cell));
		Node *column = get_sortgroupclause_expr(key, page->targetList);
		TargetEntry *target;

		if (!is_column(column))
			return NIL;
		target = get_tle_by_resno(subquery->targetList, ((Var *) column)->varattno);
		if (exprCollation((Node *) target->expr) != exprCollation(column))
			return NIL;
		key->tleSortGroupRef = assignSortGroupRef(target, subquery->targetList);
		order = lappend(order, key);
	}
	return order;
}

static Node *
make_bigint(int64 value)
{
	return (Node *) makeConst(INT8OID, -1, InvalidOid, sizeof(int64), Int64GetDatum(value), false,
							  FLOAT8PASSBYVAL);
}

static Node *
make_call(Oid function, Node *a, Node *b)
{
	return (Node *) makeFuncExpr(function, INT8OID, list_make2(a, b), InvalidOid, InvalidOid,
								 COERCE_EXPLICIT_CALL);
}

/* Brings a number of rows to where two of them can be added. */
static Node *
make_clamped(Node *rows)
{
	return make_call(F_INT8SMALLER, make_call(F_INT8LARGER, rows, make_bigint(0)),
					 make_bigint(PG_INT64_MAX / 2));
}

/* LIMIT plus OFFSET, either of which may be a parameter, and NULL for none. */
static Node *
make_last_row(const Query *page)
{
	CoalesceExpr *offset;

	if (page->limitOffset == NULL)
		return copyObjectImpl(page->limitCount);

	offset = makeNode(CoalesceExpr);
	offset->coalescetype = INT8OID;
	offset->args = list_make2(copyObjectImpl(page->limitOffset), make_bigint(0));
	offset->location = -1;
	return make_call(F_INT8PL, make_clamped(copyObjectImpl(page->limitCount)),
					 make_clamped((Node *) offset));
}

/* Whether a subquery's rows are the source's as they are, with no conversion or cut between. */
static bool
yields_source_rows(const Query *subquery, const Query *source)
{
	ListCell *own;
	ListCell *wanted;

	forboth (own, subquery->targetList, wanted, source->targetList)
	{
		if (exprType((Node *) lfirst_node(TargetEntry, own)->expr) !=
			exprType((Node *) lfirst_node(TargetEntry, wanted)->expr))
			return false;
	}
	return is_plain_select(subquery) && subquery->setOperations == NULL &&
		   subquery->sortClause == NIL && subquery->limitCount == NULL &&
		   subquery->limitOffset == NULL &&
		   !contain_volatile_functions((Node *) subquery->targetList);
}

/* Makes a page of a subquery, which is the source or a member of it. */
static void
limit_subquery(const Query *page, const Query *source, Query *subquery)
{
	if (!yields_source_rows(subquery, source))
		return;
	subquery->sortClause = copy_order(page, subquery);
	if (subquery->sortClause == NIL)
		return;
	subquery->jointree->quals =
		make_and_qual(subquery->jointree->quals, replace_columns(page->jointree->quals, subquery));
	subquery->limitCount = make_last_row(page);
	subquery->limitOption = LIMIT_OPTION_COUNT;
	hand_down(subquery, source_of_page(subquery));
}

/* The first rows of a UNION ALL are among the first rows of its members. */
static void
limit_members(const Query *page, const Query *source, const Node *member)
{
	const SetOperationStmt *operation = (const SetOperationStmt *) member;

	if (IsA(member, RangeTblRef))
		limit_subquery(page, source,
					   rt_fetch(((const RangeTblRef *) member)->rtindex, source->rtable)->subquery);
	else if (operation->op == SETOP_UNION && operation->all)
	{
		limit_members(page, source, operation->larg);
		limit_members(page, source, operation->rarg);
	}
}

static void
hand_down(const Query *page, const RangeTblEntry *source)
{
	Query *subquery = source != NULL ? source->subquery : NULL;

	check_stack_depth();
	if (subquery == NULL || !can_copy(page->jointree->quals, source->security_barrier) ||
		!can_copy(page->limitCount, false) || !can_copy(page->limitOffset, false))
		return;
	if (subquery->setOperations == NULL)
		limit_subquery(page, subquery, subquery);
	else if (subquery->limitCount == NULL && subquery->limitOffset == NULL)
		limit_members(page, subquery, subquery->setOperations);
}

static bool
is_job_column(Oid view, Node *node)
{
	const char *name;

	node = strip_implicit_coercions(node);
	name = is_column(node) ? get_attname(view, ((const Var *) node)->varattno, true) : NULL;
	return name != NULL &&
		   (strcmp(name, "job_id") == 0 || strcmp(name, "name") == 0 || strcmp(name, "jobid") == 0);
}

/*
 * One job's runs are few, and best read whole.  Given a limit, the planner would
 * walk back through all jobs' runs instead, which takes long if that job's are old.
 */
static bool
asks_for_one_job(Oid view, Node *condition)
{
	const OpExpr *comparison = (const OpExpr *) condition;
	ListCell *cell;

	if (is_andclause(condition))
	{
		foreach (cell, ((const BoolExpr *) condition)->args)
		{
			if (asks_for_one_job(view, lfirst(cell)))
				return true;
		}
	}
	return is_opclause(condition) && get_oprrest(comparison->opno) == F_EQSEL &&
		   (is_job_column(view, linitial(comparison->args)) ||
			is_job_column(view, llast(comparison->args)));
}

/* This runs for every statement of the server, so it looks into expressions only if it must. */
static bool
find_pages(Node *node, void *unused)
{
	Query *query = (Query *) node;
	const RangeTblEntry *source;
	ListCell *cell;

	if (node == NULL)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, find_pages, unused);

	check_stack_depth();
	source = source_of_page(query);
	if (source != NULL && catalog_includes(server_view_of(source)) &&
		!asks_for_one_job(server_view_of(source), query->jointree->quals))
		hand_down(query, source);

	if (query->hasSubLinks || query->cteList != NIL)
		return query_tree_walker(query, find_pages, unused, 0);
	foreach (cell, query->rtable)
		find_pages((Node *) lfirst_node(RangeTblEntry, cell)->subquery, unused);
	return false;
}

static PlannedStmt *
plan_query(SERVER_PLANNER_PARAMETERS)
{
	find_pages((Node *) query, NULL);
	return (next_planner_hook != NULL ? next_planner_hook
									  : standard_planner)(SERVER_PLANNER_ARGUMENTS);
}

void
paging_install(void)
{
	next_planner_hook = planner_hook;
	planner_hook = plan_query;
}
