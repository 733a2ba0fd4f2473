/*
 * procs.c
 *		What the server's own list of processes says.
 */
#include "postgres.h"

#include "access/twophase.h"
#include "miscadmin.h"
#include "storage/proc.h"
#include "storage/procarray.h"
#include "utils/wait_event.h"

#include "jobs/ipc/procs.h"
#include "jobs/ipc/shared.h"

#define WAIT_CLASS_MASK 0xFF000000

#define foreach_proc(name) foreach_in_array (PGPROC, name, ProcGlobal->allProcs, MaxBackends)

static bool
is_our_worker(pid_t pid)
{
	foreach_worker (worker)
	{
		if (worker->pid == pid || worker->exiting_pid == pid)
			return true;
	}
	return false;
}

/* An entry keeps its contents after its transaction has ended, so its xid must still be running. */
static bool
has_prepared_transaction(Oid database)
{
	bool found = false;

	LWLockAcquire(ProcArrayLock, LW_SHARED);
	foreach_in_array (PGPROC, proc, PreparedXactProcs, max_prepared_xacts)
	{
		found |= proc->databaseId == database && TransactionIdIsValid(proc->xid) &&
				 proc->pgxactoff >= 0 && ProcGlobal->xids[proc->pgxactoff] == proc->xid;
	}
	LWLockRelease(ProcArrayLock);
	return found;
}

Occupants
procs_in_database(Oid database, pid_t except)
{
	Occupants occupants = {.has_prepared_transaction = has_prepared_transaction(database)};

	Assert(shared_is_locked());
	foreach_proc(proc)
	{
		const PGPROC *leader = proc->lockGroupLeader;
		pid_t pid = proc->pid;

		if (proc->databaseId != database || pid == except || BackendPidGetProc(pid) != proc)
			continue;
		if (is_our_worker(pid) || (leader != NULL && is_our_worker(leader->pid)))
			occupants.workers++;
		else
			occupants.roles = lappend_oid(occupants.roles, proc->roleId);
	}
	return occupants;
}

/* The server does not tell how many slots are taken, but each worker has an entry of this pool. */
int
procs_count_foreign_workers(void)
{
	int count = 0;

	Assert(shared_is_locked());
	foreach_proc(proc)
	{
		/* An entry may keep its pid when its process exits, but its latch loses its owner. */
		pid_t pid = proc->procLatch.owner_pid;

		count += proc->procgloballist == &ProcGlobal->bgworkerFreeProcs && pid != 0 &&
				 &proc->procLatch != qcron_shared->launcher && !is_our_worker(pid);
	}
	return count;
}

uint32
procs_wait_event(pid_t pid)
{
	const volatile PGPROC *proc = BackendPidGetProc(pid);

	return proc != NULL ? proc->wait_event_info : 0;
}

bool
procs_waits_for_lock(pid_t pid)
{
	return (procs_wait_event(pid) & WAIT_CLASS_MASK) == PG_WAIT_LOCK;
}
