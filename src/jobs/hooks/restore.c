/*
 * restore.c
 *		Keeps jobs from firing into a database that is still being restored.
 *
 * qcron's own writes fire no triggers, so an INSERT or COPY that does is a
 * restore.  Its session takes a lock that it keeps until it disconnects, and
 * leaves a request to start the jobs afresh.
 */
#include "postgres.h"

#include "commands/trigger.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "replication/logicalworker.h"
#include "storage/lock.h"
#include "utils/rel.h"

#include "jobs/hooks/restore.h"
#include "jobs/store/request.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

/* SQL's advisory locks have 1 or 2 here, so no user can take this one. */
#define LOADER_LOCK_CLASS 0x7163

PG_FUNCTION_INFO_V1(qcron_note_direct_write);

/* An advisory lock, since a failed statement would release any other kind. */
static LOCKTAG
loader_lock(void)
{
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, 0, 0, LOADER_LOCK_CLASS);
	return tag;
}

void
restore_note_loading(void)
{
	LOCKTAG tag = loader_lock();

	(void) LockAcquire(&tag, ShareLock, true, false);
	request_at_commit((Request){.kind = REQUEST_RESTORE});
}

bool
restore_lock_out_loaders(void)
{
	LOCKTAG tag = loader_lock();

	return LockAcquire(&tag, ExclusiveLock, false, true) != LOCKACQUIRE_NOT_AVAIL;
}

bool
restore_program_is_connected(void)
{
	int count = pgstat_fetch_stat_numbackends();

	for (int i = 1; i <= count; i++)
	{
		const PgBackendStatus *session = &server_backend_status(i)->backendStatus;

		/* Anyone can take the name, but only a superuser can be restoring jobs. */
		if (session->st_databaseid == MyDatabaseId &&
			strcmp(session->st_appname, "pg_restore") == 0 && superuser_arg(session->st_userid))
			return true;
	}
	return false;
}

Datum
qcron_note_direct_write(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = (TriggerData *) fcinfo->context;

	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("function \"%s\" must be called as a trigger", "note_direct_write"));

	/* Anyone can attach this function to a table of their own. */
	if (!tables_include(RelationGetRelid(trigger->tg_relation)))
		return PointerGetDatum(NULL);

	/* A subscriber takes over as a standby does, with its fires still owed. */
	if (IsLogicalWorker())
		return PointerGetDatum(NULL);

	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
		restore_note_loading();
	else
		request_at_commit((Request){.kind = REQUEST_RECONCILE});
	return PointerGetDatum(NULL);
}
