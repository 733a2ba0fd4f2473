/*
 * remedy.c
 *		Sentences that tell a DBA how to mend a problem, with the statements to run.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/varlena.h"
#include "utils/wait_event.h"

#include "jobs/api/remedy.h"
#include "jobs/ipc/procs.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

#define RELOAD "SELECT pg_reload_conf();"

/* Runs that wait this long suggest more than twice the workers. */
#define LONG_WAIT (6 * ONE_SECOND)

char *
remedy_preload(void)
{
	bool may_read = has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_SETTINGS);
	StringInfoData fix;
	List *libraries;
	ListCell *cell;

	if (!may_read ||
		!SplitDirectoriesString(pstrdup(shared_preload_libraries_string), ',', &libraries))
		return pstrdup("Have a superuser add qcron to shared_preload_libraries and restart the "
					   "server.");

	initStringInfo(&fix);
	appendStringInfoString(&fix, "Run ALTER SYSTEM SET shared_preload_libraries = ");
	foreach (cell, libraries)
		appendStringInfo(&fix, "%s, ", quote_literal_cstr(lfirst(cell)));
	appendStringInfoString(&fix, "'qcron'; and restart the server.");
	return fix.data;
}

char *
remedy_setting(const char *name, const char *value, GucSource source)
{
	const char *database = quote_identifier(get_database_name(MyDatabaseId));

	/* The scheduler is logged in as this role. */
	const char *role = quote_identifier(GetUserNameFromId(BOOTSTRAP_SUPERUSERID, false));

	switch (source)
	{
		case PGC_S_DATABASE_USER:
			return psprintf("Run ALTER ROLE %s IN DATABASE %s RESET %s;", role, database, name);
		case PGC_S_USER:
			return psprintf("Run ALTER ROLE %s RESET %s;", role, name);
		case PGC_S_DATABASE:
			return psprintf("Run ALTER DATABASE %s RESET %s;", database, name);
		case PGC_S_GLOBAL:
			return psprintf("Run ALTER ROLE ALL RESET %s;", name);
		case PGC_S_ARGV:
			return psprintf("Restart the server without %s on its command line.", name);
		default:
			return psprintf("Run ALTER SYSTEM SET %s = %s; " RELOAD, name, value);
	}
}

static int
slots_needed(const Survey *survey, int runners)
{
	return survey->foreign_workers + 1 + Max(survey->schedulers, 1) + runners + qcron_spare_slots;
}

static char *
set_slots(int slots)
{
	return psprintf("ALTER SYSTEM SET max_worker_processes = %d; and restart the server, after "
					"doing the same on each standby.",
					slots);
}

char *
remedy_slots(const Survey *survey)
{
	int slots = Max(slots_needed(survey, qcron_max_workers), max_worker_processes + 1);

	return psprintf("Raise max_worker_processes: run %s", set_slots(slots));
}

char *
remedy_more_workers(const Survey *survey)
{
	int workers = Min(qcron_max_workers * (survey->longest_wait > LONG_WAIT ? 4 : 2), MAX_RUNNERS);
	int slots = slots_needed(survey, workers);
	StringInfoData fix;

	/* With runners to spare but no slots for them, a higher limit would change nothing. */
	if (slots_needed(survey, qcron_max_workers) - qcron_spare_slots > max_worker_processes &&
		survey->runners < qcron_max_workers)
		return remedy_slots(survey);
	if (workers == qcron_max_workers)
		return pstrdup("Schedule less work.");

	initStringInfo(&fix);
	appendStringInfo(
		&fix, "Raise qcron.max_workers: run ALTER SYSTEM SET qcron.max_workers = %d; " RELOAD,
		workers);
	if (workers > qcron_worker_ceiling)
		appendStringInfo(&fix,
						 " That is capped until you run ALTER SYSTEM SET cron.max_running_jobs = "
						 "%d; and restart the server.",
						 workers);
	if (slots > max_worker_processes)
		appendStringInfo(&fix, " To have slots for them, also run %s", set_slots(slots));
	return fix.data;
}

/* A prepared transaction has no process, which shows as 0. */
static char *
end_holder(int pid)
{
	if (pid == 0)
		return pstrdup("a prepared transaction holds. Find that in pg_prepared_xacts, and commit "
					   "it or roll it back.");
	return psprintf("process %d holds. Wait for that, or run SELECT pg_terminate_backend(%d);", pid,
					pid);
}

char *
remedy_wait(pid_t pid)
{
	uint32 event = procs_wait_event(pid);
	ArrayType *blockers;

	if (event == WAIT_EVENT_SYNC_REP)
		return pstrdup("waits for a synchronous standby. Bring that back, or give up its guarantee "
					   "with ALTER SYSTEM SET synchronous_standby_names = ''; " RELOAD);
	if (!procs_waits_for_lock(pid))
		return NULL;
	blockers = DatumGetArrayTypeP(DirectFunctionCall1(pg_blocking_pids, Int32GetDatum(pid)));
	if (ArrayGetNItems(ARR_NDIM(blockers), ARR_DIMS(blockers)) == 0)
		return NULL;
	return psprintf("waits for a lock that %s", end_holder(*(int32 *) ARR_DATA_PTR(blockers)));
}

char *
remedy_locked_tables(void)
{
	const LOCKMASK against_writes = LOCKBIT_ON(ShareLock) | LOCKBIT_ON(ShareRowExclusiveLock) |
									LOCKBIT_ON(ExclusiveLock) | LOCKBIT_ON(AccessExclusiveLock);
	const LockData *data = GetLockStatusData();

	/* The scheduler does not queue for these locks, so pg_blocking_pids() knows nothing of it. */
	foreach_in_array (const LockInstanceData, lock, data->locks, data->nelements)
	{
		bool is_waiting = lock->waitLockMode != NoLock;

		if (lock->locktag.locktag_type != LOCKTAG_RELATION ||
			lock->locktag.locktag_field1 != MyDatabaseId ||
			!((lock->holdMask | (is_waiting ? LOCKBIT_ON(lock->waitLockMode) : 0)) &
			  against_writes) ||
			!tables_include(lock->locktag.locktag_field2))
			continue;
		if (!is_waiting)
			return psprintf("waits for a lock on qcron's tables that %s", end_holder(lock->pid));
		return psprintf("waits behind process %d, which has asked for a lock on qcron's tables. "
						"Wait for that, or run SELECT pg_cancel_backend(%d);",
						lock->pid, lock->pid);
	}
	return NULL;
}
