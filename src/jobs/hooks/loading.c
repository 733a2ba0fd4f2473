/*
 * loading.c
 *		Notices that a session writes the scheduler's tables directly.
 *
 * qcron's own writes fire no triggers, so an INSERT or COPY that does is a
 * restore.  Its session takes a lock that it keeps until it disconnects, and
 * leaves a request to start the jobs afresh.
 */
#include "postgres.h"

#include "commands/trigger.h"
#include "miscadmin.h"
#include "replication/logicalworker.h"
#include "storage/lock.h"
#include "utils/rel.h"

#include "jobs/api/commit.h"
#include "jobs/hooks/loading.h"
#include "jobs/store/tables.h"

PG_FUNCTION_INFO_V1(qcron_note_direct_write);

void
loading_note(void)
{
	LOCKTAG tag = request_loader_lock();

	(void) LockAcquire(&tag, ShareLock, true, false);
	request_at_commit((Request){.kind = REQUEST_RESTORE});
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
		loading_note();
	else
		request_at_commit((Request){.kind = REQUEST_RECONCILE});
	return PointerGetDatum(NULL);
}
