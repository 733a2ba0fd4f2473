/*
 * estimates.c
 *		Keeps the planner from believing that one of qcron's tables is empty.
 *
 * The planner scales a table's rows with its pages.  A table that was analyzed
 * with only dead rows thus stays empty in its eyes, however large it grows, and
 * then a join that reads all of it for each row looks free.  qcron's tables empty
 * and fill within seconds, so they are taken to have a few rows on each page.
 */
#include "postgres.h"

#include "optimizer/pathnode.h"
#include "optimizer/plancat.h"
#include "parser/parsetree.h"

#include "catalog/catalog.h"
#include "jobs/hooks/hooks.h"
#include "pg_version.h"

#define ASSUMED_ROWS_PER_PAGE 20

static ServerRelationHook next_relation_hook;

static void
correct_estimate(SERVER_RELATION_HOOK_PARAMETERS)
{
	ListCell *cell;

	if (next_relation_hook != NULL)
		next_relation_hook(SERVER_RELATION_HOOK_ARGUMENTS);

	/* The first test spares nearly all other tables the look in the catalog. */
	if (rel->tuples >= rel->pages || !catalog_includes(planner_rt_fetch(rel->relid, root)->relid))
		return;

	rel->tuples = (double) rel->pages * ASSUMED_ROWS_PER_PAGE;
	foreach (cell, rel->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);

		if (index->indpred == NIL)
			index->tuples = rel->tuples;
	}
}

void
estimates_install(void)
{
	next_relation_hook = server_relation_hook;
	server_relation_hook = correct_estimate;
}
