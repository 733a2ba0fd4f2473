/*
 * statements.c
 *		What each kind of statement needs of the transaction around it.
 *
 * The server decides only while it executes a statement that it must not be in
 * a transaction block, which is too late to commit what came before.  So this
 * file mirrors the callers of PreventInTransactionBlock().  A statement that it
 * misses still works, and commits what came before together with itself.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_subscription.h"
#include "commands/defrem.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "jobs/runner/statements.h"
#include "pg_version.h"

void
statement_refuse_impossible(const Node *statement)
{
	const CopyStmt *copy = IsA(statement, CopyStmt) ? (const CopyStmt *) statement : NULL;

	if (copy != NULL && copy->is_from && copy->filename == NULL)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("a job cannot run COPY FROM STDIN"),
				errdetail("There is no client to send the data."),
				errhint("Copy from a file or a program."));
	if (statement_is(statement, TRANS_STMT_PREPARE))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("a job cannot run PREPARE TRANSACTION"),
				errdetail("A run's effects must commit with its record."));
}

bool
statement_wants_block(const Node *statement, bool alone)
{
	switch (nodeTag(statement))
	{
		case T_ConstraintsSetStmt:
		case T_DeclareCursorStmt:
		case T_LockStmt:
		case T_VariableSetStmt:
			return true;
		case T_VacuumStmt:
			return !((const VacuumStmt *) statement)->is_vacuumcmd && !alone;
		default:
			return false;
	}
}

static DefElem *
find_option(const List *options, const char *name)
{
	ListCell *cell;

	foreach (cell, options)
	{
		if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
			return lfirst(cell);
	}
	return NULL;
}

static bool
option_is_on(const List *options, const char *name, bool by_default)
{
	DefElem *option = find_option(options, name);

	return option != NULL ? defGetBoolean(option) : by_default;
}

/* CLUSTER and REINDEX take a transaction for each table when they have several. */
static bool
means_several_tables(const RangeVar *relation)
{
	char kind;

	if (relation == NULL)
		return true;
	kind = get_rel_relkind(RangeVarGetRelid(relation, NoLock, true));
	return kind == RELKIND_PARTITIONED_TABLE || kind == RELKIND_PARTITIONED_INDEX;
}

static bool
detaches_concurrently(const AlterTableStmt *alter)
{
	const AlterTableCmd *first = linitial_node(AlterTableCmd, alter->cmds);

	return first->subtype == AT_DetachPartition && castNode(PartitionCmd, first->def)->concurrent;
}

static bool
creates_slot(const CreateSubscriptionStmt *create)
{
	return option_is_on(create->options, "connect", true) &&
		   option_is_on(create->options, "create_slot", true);
}

static bool
changes_publisher(const AlterSubscriptionStmt *alter)
{
	switch (alter->kind)
	{
		case ALTER_SUBSCRIPTION_SET_PUBLICATION:
		case ALTER_SUBSCRIPTION_ADD_PUBLICATION:
		case ALTER_SUBSCRIPTION_DROP_PUBLICATION:
			return option_is_on(alter->options, "refresh", true);
		case ALTER_SUBSCRIPTION_OPTIONS:
			return find_option(alter->options, "failover") != NULL ||
				   !option_is_on(alter->options, "two_phase", true);
		default:
			return alter->kind == SERVER_REFRESH_PUBLICATION;
	}
}

static bool
drops_slot(const DropSubscriptionStmt *drop)
{
	HeapTuple subscription = SearchSysCacheCopy1(
		SUBSCRIPTIONOID, ObjectIdGetDatum(get_subscription_oid(drop->subname, true)));

	return subscription != NULL &&
		   !heap_attisnull(subscription, Anum_pg_subscription_subslotname, NULL);
}

bool
statement_refuses_block(const Node *statement)
{
	switch (nodeTag(statement))
	{
		case T_AlterSystemStmt:
		case T_CreatedbStmt:
		case T_CreateTableSpaceStmt:
		case T_DropdbStmt:
		case T_DropTableSpaceStmt:
			return true;
		case T_AlterDatabaseStmt:
			return find_option(((const AlterDatabaseStmt *) statement)->options, "tablespace") !=
				   NULL;
		case T_AlterSubscriptionStmt:
			return changes_publisher((const AlterSubscriptionStmt *) statement);
		case T_AlterTableStmt:
			return detaches_concurrently((const AlterTableStmt *) statement);
		case SERVER_CLUSTER_STATEMENT:
			return option_is_on(server_cluster_options(statement), "concurrently", false) ||
				   means_several_tables(server_clustered_table(statement));
		case T_CreateSubscriptionStmt:
			return creates_slot((const CreateSubscriptionStmt *) statement);
		case T_DiscardStmt:
			return ((const DiscardStmt *) statement)->target == DISCARD_ALL;
		case T_DropStmt:
			return ((const DropStmt *) statement)->concurrent;
		case T_DropSubscriptionStmt:
			return drops_slot((const DropSubscriptionStmt *) statement);
		case T_IndexStmt:
			return ((const IndexStmt *) statement)->concurrent;
		case T_ReindexStmt:
			return option_is_on(((const ReindexStmt *) statement)->params, "concurrently", false) ||
				   means_several_tables(((const ReindexStmt *) statement)->relation);
		case T_VacuumStmt:
			return ((const VacuumStmt *) statement)->is_vacuumcmd;
		default:
			return statement_is(statement, TRANS_STMT_COMMIT_PREPARED) ||
				   statement_is(statement, TRANS_STMT_ROLLBACK_PREPARED);
	}
}
