/*
 * eviction.c
 *		Gets workers out of a database that is to be dropped, renamed, moved or copied.
 *
 * That happens only for a command that is going to succeed, as far as can be
 * told beforehand.  The hold ends with the transaction either way, and runs that
 * were stopped before they committed anything are run again.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_database.h"
#include "commands/dbcommands.h"
#include "commands/defrem.h"
#include "commands/tablespace.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/procarray.h"
#include "utils/acl.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "jobs/hooks/hooks.h"
#include "jobs/ipc/queue.h"
#include "pg_version.h"

#define POLL_MILLISECONDS 5

/* How long to wait for sessions to leave, for runs to end, and then for workers to exit. */
#define SESSION_PATIENCE (5 * ONE_SECOND)
#define RUN_PATIENCE (500 * ONE_MILLISECOND)
#define EXIT_PATIENCE (5 * ONE_SECOND)

/* The databases that this transaction holds; in TopTransactionContext. */
static List *held = NIL;

static void
release_holds(XactEvent event, void *argument)
{
	ListCell *cell;

	if (held == NIL ||
		(event != XACT_EVENT_COMMIT && event != XACT_EVENT_ABORT && event != XACT_EVENT_PREPARE))
		return;

	shared_lock();
	foreach (cell, held)
	{
		Database *database = shared_find_database(lfirst_oid(cell));

		database->holds--;
	}

	/* First, so that no worker is started for a database that is gone. */
	qcron_shared->list_databases = true;
	shared_wake_launcher();
	shared_unlock();
	held = NIL;
}

void
eviction_install(void)
{
	RegisterXactCallback(release_holds, NULL);
}

static bool
may_create_databases(void)
{
	HeapTuple role = SearchSysCache1(AUTHOID, ObjectIdGetDatum(GetUserId()));
	bool may = false;

	if (HeapTupleIsValid(role))
	{
		may = ((Form_pg_authid) GETSTRUCT(role))->rolcreatedb;
		ReleaseSysCache(role);
	}
	return may || superuser();
}

static bool
is_template(Oid oid)
{
	HeapTuple database = SearchSysCache1(DATABASEOID, ObjectIdGetDatum(oid));
	bool template = false;

	if (HeapTupleIsValid(database))
	{
		template = ((Form_pg_database) GETSTRUCT(database))->datistemplate;
		ReleaseSysCache(database);
	}
	return template;
}

/* The database of that name, if it is the caller's and not the one in use. */
static Oid
own_other_database(const char *name)
{
	Oid oid = get_database_oid(name, true);

	return OidIsValid(oid) && oid != MyDatabaseId && server_owns_database(oid, GetUserId())
			   ? oid
			   : InvalidOid;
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
may_create(const char *name)
{
	return may_create_databases() && !OidIsValid(get_database_oid(name, true));
}

static Oid
template_of(const CreatedbStmt *create)
{
	DefElem *option = find_option(create->options, "template");
	Oid oid = get_database_oid(
		option != NULL && option->arg != NULL ? defGetString(option) : "template1", true);

	return OidIsValid(oid) && may_create(create->dbname) &&
				   (is_template(oid) || server_owns_database(oid, GetUserId()))
			   ? oid
			   : InvalidOid;
}

/* The database that a statement needs to itself, after the server's own checks of rights. */
static Oid
database_to_clear(const Node *statement, bool is_top_level)
{
	const RenameStmt *rename = (const RenameStmt *) statement;
	const AlterDatabaseStmt *alter = (const AlterDatabaseStmt *) statement;
	Oid oid;

	if (IsA(statement, RenameStmt) && rename->renameType == OBJECT_DATABASE)
		return may_create(rename->newname) ? own_other_database(rename->subname) : InvalidOid;
	if (!is_top_level || IsTransactionBlock())
		return InvalidOid;

	switch (nodeTag(statement))
	{
		case T_CreatedbStmt:
			return template_of((const CreatedbStmt *) statement);
		case T_AlterDatabaseStmt:
			return find_option(alter->options, "tablespace") != NULL
					   ? own_other_database(alter->dbname)
					   : InvalidOid;
		case T_DropdbStmt:
			oid = own_other_database(((const DropdbStmt *) statement)->dbname);
			return is_template(oid) ? InvalidOid : oid;
		default:
			return InvalidOid;
	}
}

static void
pause_briefly(void)
{
	(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, POLL_MILLISECONDS,
					 PG_WAIT_EXTENSION);
	ResetLatch(MyLatch);
	CHECK_FOR_INTERRUPTS();
}

static int
count_other_sessions(Oid database)
{
	int count = 0;

	pgstat_clear_backend_activity_snapshot();
	for (int i = pgstat_fetch_stat_numbackends(); i >= 1; i--)
	{
		const PgBackendStatus *session = &server_backend_status(i)->backendStatus;

		count += session->st_databaseid == database && session->st_backendType == B_BACKEND &&
				 session->st_procpid != MyProcPid;
	}
	return count;
}

/*
 * Waits as the command itself would, but while jobs go on: if the sessions
 * stay, it fails without having disturbed any.
 */
static void
wait_for_sessions(Oid database, bool is_source)
{
	SteadyTime deadline = shared_steady_now() + SESSION_PATIENCE;
	int count;

	while ((count = count_other_sessions(database)) > 0)
	{
		if (shared_steady_now() > deadline)
			ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
					is_source ? errmsg("source database \"%s\" is being accessed by other users",
									   get_database_name(database))
							  : errmsg("database \"%s\" is being accessed by other users",
									   get_database_name(database)),
					errdetail_plural("There is %d other session using the database.",
									 "There are %d other sessions using the database.", count,
									 count));
		pause_briefly();
	}
}

static bool
may_have_jobs(Oid oid)
{
	const Database *database;
	bool may;

	shared_lock();
	database = shared_find_database(oid);
	may = database != NULL && (database->has_extension || database->wake);
	foreach_worker (worker)
		may |= shared_is_alive(worker) && worker->database == oid;
	shared_unlock();
	return may;
}

static void
hold(Oid database)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	List *longer = lappend_oid(list_copy(held), database);

	shared_lock();
	shared_add_database(database)->holds++;
	held = longer;
	shared_unlock();
	MemoryContextSwitchTo(caller);
}

/* Tells its workers to leave, and says whether any is still there. */
static bool
dismiss_workers(Oid database, bool stop_runs)
{
	bool any = false;

	shared_lock();
	foreach_worker (worker)
	{
		if (!shared_is_alive(worker) || worker->database != database || worker->pid == MyProcPid)
			continue;
		any = true;
		shared_retire(worker);
		if (stop_runs && worker->ticket != NULL)
			queue_stop(worker, STOP_EVICT);
	}
	shared_unlock();
	return any;
}

void
eviction_prepare(const Node *statement, bool is_top_level)
{
	Oid database;
	bool forced;
	SteadyTime start;

	if (qcron_shared == NULL || XactReadOnly)
		return;
	database = database_to_clear(statement, is_top_level);
	if (!OidIsValid(database))
		return;
	forced = IsA(statement, DropdbStmt) &&
			 find_option(((const DropdbStmt *) statement)->options, "force") != NULL;
	if (!forced && may_have_jobs(database))
		wait_for_sessions(database, IsA(statement, CreatedbStmt));

	hold(database);
	start = shared_steady_now();
	while (dismiss_workers(database, shared_steady_now() - start > RUN_PATIENCE) &&
		   shared_steady_now() - start < EXIT_PATIENCE)
		pause_briefly();
}
