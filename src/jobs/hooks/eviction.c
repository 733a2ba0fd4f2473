/*
 * eviction.c
 *		Gets workers out of a database that is to be dropped, renamed, moved or copied.
 *
 * The server decides whether the command is allowed: ipc/clearing.h tells how runs
 * are spared if it is not.  Runs that were stopped before they committed anything
 * are run again.  No worker is sent to the database until the transaction ends.
 */
#include "postgres.h"

#include <sys/stat.h>

#include "access/htup_details.h"
#include "access/xact.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_database.h"
#include "catalog/pg_subscription.h"
#include "catalog/pg_tablespace.h"
#include "commands/dbcommands.h"
#include "commands/defrem.h"
#include "commands/tablespace.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "replication/slot.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "jobs/hooks/hooks.h"
#include "jobs/ipc/clearing.h"
#include "jobs/ipc/procs.h"
#include "pg_version.h"

#define POLL_MILLISECONDS 5
#define EXIT_PATIENCE (5 * ONE_SECOND)

typedef struct Hold
{
	Oid database;
	SubTransactionId made_in;
} Hold;

/* This transaction's, oldest first; in TopTransactionContext. */
static List *holds = NIL;

/* Subtransaction ids only grow, so this also covers the children of the first. */
static void
release_holds(SubTransactionId first)
{
	if (holds == NIL)
		return;

	shared_lock();
	clearing_end();
	while (holds != NIL && ((Hold *) llast(holds))->made_in >= first)
	{
		/* The launcher keeps the entry of a database that is held. */
		Database *database = shared_find_database(((Hold *) llast(holds))->database);

		Assert(database->holds > 0);
		database->holds--;
		holds = list_delete_last(holds);
	}

	/* The launcher reads the list before it starts a worker, so none goes to a dropped database. */
	qcron_shared->list_databases = true;
	shared_wake_launcher();
	shared_unlock();
}

static void
follow_transaction(XactEvent event, void *argument)
{
	if (event == XACT_EVENT_COMMIT || event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE)
		release_holds(TopSubTransactionId);
}

static void
follow_subtransaction(SubXactEvent event, SubTransactionId id, SubTransactionId parent,
					  void *argument)
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		release_holds(id);
}

void
eviction_install(void)
{
	RegisterXactCallback(follow_transaction, NULL);
	RegisterSubXactCallback(follow_subtransaction, NULL);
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

/* The name of the database that a statement needs to itself, or NULL. */
static const char *
database_to_clear(const Node *statement, bool is_top_level)
{
	const RenameStmt *rename = (const RenameStmt *) statement;
	const AlterDatabaseStmt *alter = (const AlterDatabaseStmt *) statement;
	DefElem *template;

	if (IsA(statement, RenameStmt) && rename->renameType == OBJECT_DATABASE)
		return rename->subname;
	if (IsInTransactionBlock(is_top_level))
		return NULL;

	switch (nodeTag(statement))
	{
		case T_CreatedbStmt:
			template = find_option(((const CreatedbStmt *) statement)->options, "template");
			if (!may_create_databases())
				return NULL;
			return template != NULL && template->arg != NULL ? defGetString(template) : "template1";
		case T_AlterDatabaseStmt:
			return find_option(alter->options, "tablespace") != NULL ? alter->dbname : NULL;
		case T_DropdbStmt:
			return ((const DropdbStmt *) statement)->dbname;
		default:
			return NULL;
	}
}

/*
 * Takes the lock that the command itself would take first, so that a wait for it does not pass for
 * a wait for our workers.  InvalidOid if the command is sure to be refused.
 */
static Oid
lock_database(const char *name, bool to_copy)
{
	LOCKMODE mode = to_copy ? ShareLock : AccessExclusiveLock;
	Oid oid;

	while (OidIsValid(oid = get_database_oid(name, true)))
	{
		if (!to_copy && oid == MyDatabaseId)
			break;
		LockSharedObject(DatabaseRelationId, oid, 0, mode);

		/* The name may have passed to another database during the wait. */
		if (oid != get_database_oid(name, true))
			UnlockSharedObject(DatabaseRelationId, oid, 0, mode);
		else if ((to_copy && is_template(oid)) || server_owns_database(oid, GetUserId()))
			return oid;
		else
			break;
	}
	return InvalidOid;
}

/* The server makes these two checks only once it has the database to itself. */
static bool
is_refused_late(const Node *statement, Oid database)
{
	DefElem *option;
	struct stat status;
	Oid tablespace;
	char *path;

	if (IsA(statement, CreatedbStmt))
	{
		option = find_option(((const CreatedbStmt *) statement)->options, "oid");
		return option != NULL && get_database_name(defGetObjectId(option)) != NULL;
	}
	if (!IsA(statement, AlterDatabaseStmt))
		return false;

	option = find_option(((const AlterDatabaseStmt *) statement)->options, "tablespace");
	tablespace = option->arg != NULL ? get_tablespace_oid(defGetString(option), true) : InvalidOid;
	if (!OidIsValid(tablespace) || tablespace == GLOBALTABLESPACE_OID)
		return false;
	path = GetDatabasePath(database, tablespace);
	return stat(path, &status) == 0 && !directory_is_empty(path);
}

static void
hold(Oid database, bool may_stop_runs)
{
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	Hold *entry = palloc(sizeof(Hold));
	List *longer = lappend(list_copy(holds), entry);

	*entry = (Hold){.database = database, .made_in = GetCurrentSubTransactionId()};
	shared_lock();
	shared_add_database(database)->holds++;
	holds = longer;
	clearing_begin(database, may_stop_runs);
	shared_unlock();
	MemoryContextSwitchTo(caller);
}

static bool
may_terminate(Oid role)
{
	return (superuser() || !superuser_arg(role)) &&
		   (has_privs_of_role(GetUserId(), role) ||
			has_privs_of_role(GetUserId(), ROLE_PG_SIGNAL_BACKEND));
}

/* The checks of dropdb() and TerminateOtherDBBackends() that follow the one of ownership. */
static bool
force_is_allowed(Oid database)
{
	Occupants occupants;
	int slots;
	int active_slots;
	ListCell *cell;

	(void) ReplicationSlotsCountDBSlots(database, &slots, &active_slots);
	if (is_template(database) || active_slots > 0 || CountDBSubscriptions(database) > 0)
		return false;

	shared_lock();
	occupants = procs_in_database(database, MyProcPid);
	shared_unlock();
	foreach (cell, occupants.roles)
	{
		if (!may_terminate(lfirst_oid(cell)))
			return false;
	}
	return !occupants.has_prepared_transaction;
}

/*
 * DROP DATABASE WITH (FORCE) does not wait: it fails at once on a process that the caller may not
 * terminate, such as a superuser's runner.  So our workers must be gone before it starts.
 */
static void
clear_before_force(Oid database)
{
	SteadyTime deadline = shared_steady_now() + EXIT_PATIENCE;

	while (shared_steady_now() < deadline)
	{
		bool any;

		shared_lock();
		any = clearing_dismiss(database, MyProcPid, true) ||
			  procs_in_database(database, MyProcPid).workers > 0;
		shared_unlock();
		if (!any)
			break;
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
						 POLL_MILLISECONDS, PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
}

bool
eviction_begin(const Node *statement, bool is_top_level)
{
	const char *name =
		qcron_shared != NULL && !XactReadOnly ? database_to_clear(statement, is_top_level) : NULL;
	Oid database = name != NULL ? lock_database(name, IsA(statement, CreatedbStmt)) : InvalidOid;

	if (!OidIsValid(database))
		return false;
	hold(database, !is_refused_late(statement, database));
	if (IsA(statement, DropdbStmt) &&
		find_option(((const DropdbStmt *) statement)->options, "force") != NULL &&
		force_is_allowed(database))
		clear_before_force(database);
	return true;
}

void
eviction_end(void)
{
	shared_lock();
	clearing_end();
	shared_unlock();
}
