/*
 * login.c
 *		A runner's session, and whether it still suits the next run.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_database.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/inval.h"
#include "utils/syscache.h"

#include "jobs/ipc/worker.h"
#include "jobs/runner/client.h"
#include "jobs/runner/login.h"
#include "pg_version.h"

static SteadyTime began;
static bool roles_changed = false;
static bool has_run = false;

static void
note_role_change(Datum argument, int cache, uint32 hash)
{
	roles_changed = true;
}

static bool
is_allowed(Oid role)
{
	return job_database_is_open(MyDatabaseId) && server_can_connect(MyDatabaseId, role) &&
		   server_can_set_role(role, GetUserId());
}

void
login_start(Oid database, Oid role)
{
	began = shared_steady_now();
	BackgroundWorkerInitializeConnectionByOid(database, role, 0);
	CacheRegisterSyscacheCallback(AUTHOID, note_role_change, 0);
	CacheRegisterSyscacheCallback(AUTHMEMROLEMEM, note_role_change, 0);

	StartTransactionCommand();
	client_describe();

	/* An auditing module, say, applies to a role's jobs as to its sessions. */
	process_session_preload_libraries();
	CommitTransactionCommand();
}

bool
login_suits_ticket(const Ticket *ticket)
{
	/*
	 * A login that began after the ticket was ready is new enough, whatever has changed since.
	 * Otherwise a stream of ALTER ROLE would make every runner stale before its first run.
	 */
	bool made_for_it = !has_run && ticket->ready_since <= began;

	return (made_for_it || !(roles_changed || worker_login_is_stale())) && is_allowed(ticket->role);
}

void
login_note_run(void)
{
	has_run = true;
}
