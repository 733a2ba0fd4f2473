/*
 * commands.c
 *		Commands that work on pg_cron, and that need help to work on its stand-in.
 *
 * The server creates a required extension only with CASCADE, truncates no view,
 * and sets the triggers of none to fire always.  Nor does it know that jobs go
 * with the extension, or that pg_cron's tables can be taken over.
 */
#include "postgres.h"

#include "access/relation.h"
#include "catalog/namespace.h"
#include "commands/extension.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "jobs/api/api.h"
#include "jobs/store/tables.h"
#include "pg_version.h"
#include "pgcron/commands.h"
#include "pgcron/face.h"
#include "pgcron/runs.h"
#include "pgcron/store.h"

PG_FUNCTION_INFO_V1(qcron_pgcron_execute_as);

#define REAL_COMMENT "Job scheduler for PostgreSQL"

/* The real pg_cron requires nothing. */
#define FIND_STAND_IN                                                                              \
	"SELECT FROM pg_available_extension_versions WHERE name = 'pg_cron' AND requires = '{qcron}'"

/* The type goes where CREATE EXTENSION qcron would put it, unless that would fail. */
#define CREATE_QCRON                                                                               \
	"DO $$ BEGIN CREATE EXTENSION qcron SCHEMA public; "                                           \
	"EXCEPTION WHEN invalid_schema_name OR duplicate_function OR duplicate_object OR "             \
	"duplicate_table THEN CREATE SCHEMA qcron_types; CREATE EXTENSION qcron SCHEMA qcron_types; "  \
	"GRANT USAGE ON SCHEMA qcron_types TO PUBLIC; END $$"

static ProcessUtility_hook_type next_utility_hook;

/* Gives the number of rows.  As in an install script, no name can resolve to a user's object. */
static uint64
run_sql(const char *sql)
{
	int nesting = NewGUCNestLevel();
	uint64 rows;

	(void) set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
							 GUC_ACTION_SAVE, true, 0, false);
	SPI_connect();
	if (SPI_execute(sql, false, 0) < 0)
		elog(ERROR, "could not run: %s", sql);
	rows = SPI_processed;
	SPI_finish();
	AtEOXact_GUC(true, nesting);
	return rows;
}

/*
 * For the take-over.  Merely to parse a definition can run its owner's code, such
 * as the CHECK of a domain in a constant array.  As in REFRESH MATERIALIZED VIEW,
 * that code can neither regain the caller's rights nor leave a setting or a
 * deferred trigger behind.  An abort restores the user.
 */
Datum
qcron_pgcron_execute_as(PG_FUNCTION_ARGS)
{
	const char *sql = text_to_cstring(PG_GETARG_TEXT_PP(1));
	int nesting;
	int context;
	Oid user;

	if (!superuser())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("must be superuser to run a statement as another role"));
	GetUserIdAndSecContext(&user, &context);
	SetUserIdAndSecContext(PG_GETARG_OID(0),
						   context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION);
	nesting = NewGUCNestLevel();
	run_sql(sql);
	AtEOXact_GUC(false, nesting);
	SetUserIdAndSecContext(user, context);
	PG_RETURN_VOID();
}

static void
need_qcron(const char *action)
{
	if (!superuser())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied to %s extension \"pg_cron\"", action),
				errhint("Must be superuser to %s this extension.", action));
	if (!OidIsValid(get_extension_oid("qcron", true)))
		run_sql(CREATE_QCRON);
}

static bool
has_option(const List *options, const char *name)
{
	ListCell *cell;

	foreach (cell, options)
	{
		if (strcmp(lfirst_node(DefElem, cell)->defname, name) == 0)
			return true;
	}
	return false;
}

/* Like pg_cron 1.6, it goes into pg_catalog by default, and so needs no search_path. */
static Node *
prepare_creation(CreateExtensionStmt *create)
{
	if (strcmp(create->extname, "pg_cron") != 0 || creating_extension ||
		OidIsValid(get_extension_oid("pg_cron", true)) || run_sql(FIND_STAND_IN) == 0)
		return (Node *) create;

	need_qcron("create");
	create = copyObject(create);
	if (!has_option(create->options, "schema"))
		create->options =
			lappend(create->options, makeDefElem("schema", (Node *) makeString("pg_catalog"), -1));
	return (Node *) create;
}

static bool
take_over(const AlterExtensionStmt *update)
{
	if (strcmp(update->extname, "pg_cron") != 0 || !face_has_real_tables() ||
		run_sql(FIND_STAND_IN) == 0)
		return false;

	need_qcron("update");
	if (!tables_have_chains())
		run_sql("ALTER EXTENSION qcron UPDATE");
	run_sql("SELECT qcron.take_over_pg_cron()");
	return true;
}

/* Deletes row by row, since a lock that empties the history at once would stop every job. */
static bool
truncate_view(const RangeVar *name)
{
	Oid relid = RangeVarGetRelid(name, NoLock, true);
	bool of_jobs = face_is_view(relid, JOB_VIEW);

	if (!of_jobs && !face_is_view(relid, RUN_VIEW))
		return false;
	if (pg_class_aclcheck(relid, GetUserId(), ACL_TRUNCATE) != ACLCHECK_OK)
		aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, name->relname);

	/* In qcron_compat 1.0 the privilege gave nothing, so a grant of it shows no trust. */
	if (!superuser() && !face_is_stand_in())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("must be superuser to truncate cron.%s", name->relname),
				errhint("DELETE removes your own rows."));
	api_begin_change();
	if (of_jobs)
		pgcron_remove_all(true);
	else
		runs_delete_all();
	return true;
}

static Node *
truncate_views(TruncateStmt *truncate)
{
	List *others = NIL;
	ListCell *cell;

	foreach (cell, truncate->relations)
	{
		if (!truncate_view(lfirst(cell)))
			others = lappend(others, copyObject(lfirst_node(RangeVar, cell)));
	}
	if (others == NIL)
		return NULL;
	if (list_length(others) < list_length(truncate->relations))
	{
		truncate = copyObject(truncate);
		truncate->relations = others;
	}
	return (Node *) truncate;
}

/*
 * The install script and pg_upgrade make the views' triggers fire always.
 * pg_restore --disable-triggers is passed over, since without its triggers a
 * view would take no rows.
 */
static bool
set_triggers(const AlterTableStmt *alter)
{
	const AlterTableCmd *command = list_length(alter->cmds) == 1 ? linitial(alter->cmds) : NULL;
	Relation view;
	Oid relid;

	if (command == NULL || !superuser() ||
		(command->subtype != AT_EnableAlwaysTrig && command->subtype != AT_DisableTrigAll &&
		 command->subtype != AT_EnableTrigAll))
		return false;
	relid = RangeVarGetRelid(alter->relation, NoLock, true);
	if (!face_is_view(relid, JOB_VIEW) && !face_is_view(relid, RUN_VIEW))
		return false;
	if (command->subtype != AT_EnableAlwaysTrig)
		return true;

	PreventCommandIfReadOnly("ALTER TABLE");
	view = relation_open(relid, ShareRowExclusiveLock);
	server_enable_trigger(view, command->name, TRIGGER_FIRES_ALWAYS, ShareRowExclusiveLock);
	relation_close(view, NoLock);
	return true;
}

/* A dump of the real pg_cron would make the stand-in claim to be that. */
static bool
is_real_comment(const CommentStmt *comment)
{
	return comment->objtype == OBJECT_EXTENSION &&
		   strcmp(strVal(comment->object), "pg_cron") == 0 && comment->comment != NULL &&
		   strcmp(comment->comment, REAL_COMMENT) == 0 && face_is_stand_in();
}

/* Does our part of a statement, and gives what is left for the server, or NULL. */
static Node *
do_our_part(Node *statement)
{
	switch (nodeTag(statement))
	{
		case T_CreateExtensionStmt:
			return prepare_creation((CreateExtensionStmt *) statement);
		case T_AlterExtensionStmt:
			return take_over((AlterExtensionStmt *) statement) ? NULL : statement;
		case T_TruncateStmt:
			return truncate_views((TruncateStmt *) statement);
		case T_AlterTableStmt:
			return set_triggers((AlterTableStmt *) statement) ? NULL : statement;
		case T_CommentStmt:
			return is_real_comment((CommentStmt *) statement) ? NULL : statement;
		default:
			return statement;
	}
}

static bool
can_drop_extensions(const Node *statement)
{
	const DropStmt *drop = IsA(statement, DropStmt) ? (const DropStmt *) statement : NULL;

	return IsA(statement, DropOwnedStmt) ||
		   (drop != NULL &&
			(drop->removeType == OBJECT_EXTENSION || drop->removeType == OBJECT_SCHEMA));
}

static void
process_utility(PlannedStmt *plan, const char *text, bool read_only_tree,
				ProcessUtilityContext context, ParamListInfo parameters,
				QueryEnvironment *environment, DestReceiver *receiver, QueryCompletion *completion)
{
	bool had_stand_in = can_drop_extensions(plan->utilityStmt) && face_is_stand_in();
	PlannedStmt rest = *plan;

	rest.utilityStmt = do_our_part(plan->utilityStmt);
	if (rest.utilityStmt != NULL)
		(next_utility_hook != NULL ? next_utility_hook : standard_ProcessUtility)(
			rest.utilityStmt == plan->utilityStmt ? plan : &rest, text, read_only_tree, context,
			parameters, environment, receiver, completion);

	/* While the statement waited, another session may have renamed schema cron or made it anew. */
	if (had_stand_in && !OidIsValid(get_extension_oid("pg_cron", true)) &&
		!OidIsValid(face_job_view()) && OidIsValid(tables_identity()))
	{
		pgcron_remove_all(false);
		runs_delete_loaded();
	}
}

void
commands_install(void)
{
	next_utility_hook = ProcessUtility_hook;
	ProcessUtility_hook = process_utility;
}
