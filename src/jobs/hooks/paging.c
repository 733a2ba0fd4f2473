/*
 * paging.c
 *		Lets ORDER BY and LIMIT reach the indexes under qcron's views.
 *
 * The views are security barriers, so that no condition of the caller's is shown
 * a row that they hide.  The planner plans a barrier's query by itself, without
 * the caller's order and limit, so a page of 20 runs would read them all.
 *
 * A query that applies nothing to a view's rows but leakproof conditions and a
 * sort on plain columns has no use for the barrier: the server would push those
 * conditions through it anyway, and the select list is computed only for rows
 * that have passed the view's own filter.  For just such a query, and only on
 * qcron's views, the barrier is lifted.  Its LIMIT keeps out the conditions of
 * any query around it.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/planner.h"
#include "parser/parsetree.h"

#include "catalog/catalog.h"
#include "jobs/hooks/hooks.h"
#include "pg_version.h"

static planner_hook_type next_planner_hook;

static bool
is_column(const Node *expression)
{
	return IsA(expression, Var) && ((const Var *) expression)->varattno > 0;
}

/* The one view or subquery that a query only filters, sorts and limits, or NULL. */
static RangeTblEntry *
sole_source(const Query *query)
{
	const List *from = query->jointree != NULL ? query->jointree->fromlist : NIL;
	RangeTblEntry *source;

	if (query->commandType != CMD_SELECT || list_length(from) != 1 ||
		!IsA(linitial(from), RangeTblRef) || query->hasAggs || query->hasWindowFuncs ||
		query->hasTargetSRFs || query->groupClause != NIL || query->groupingSets != NIL ||
		query->havingQual != NULL || query->distinctClause != NIL || query->rowMarks != NIL)
		return NULL;
	source = rt_fetch(linitial_node(RangeTblRef, from)->rtindex, query->rtable);
	return source->rtekind == RTE_SUBQUERY ? source : NULL;
}

static bool
sorts_by_columns(const Query *query)
{
	ListCell *cell;

	foreach (cell, query->sortClause)
	{
		if (!is_column(get_sortgroupclause_expr(lfirst(cell), query->targetList)))
			return false;
	}
	return query->sortClause != NIL;
}

/* One of our views may be made of others.  Anyone else's could compute anything from the rows. */
static void
lift_barriers(RangeTblEntry *source)
{
	while (source != NULL && catalog_includes(server_view_of(source)))
	{
		source->security_barrier = false;
		source = sole_source(source->subquery);
	}
}

static void
find_pages(const Query *query)
{
	RangeTblEntry *source = query->limitCount != NULL ? sole_source(query) : NULL;
	ListCell *cell;

	check_stack_depth();
	if (source != NULL && sorts_by_columns(query) && !contain_leaked_vars(query->jointree->quals))
		lift_barriers(source);

	foreach (cell, query->rtable)
	{
		const RangeTblEntry *entry = lfirst(cell);

		if (entry->rtekind == RTE_SUBQUERY && entry->subquery != NULL)
			find_pages(entry->subquery);
	}
}

static PlannedStmt *
plan_query(SERVER_PLANNER_PARAMETERS)
{
	find_pages(query);
	return (next_planner_hook != NULL ? next_planner_hook
									  : standard_planner)(SERVER_PLANNER_ARGUMENTS);
}

void
paging_install(void)
{
	next_planner_hook = planner_hook;
	planner_hook = plan_query;
}
