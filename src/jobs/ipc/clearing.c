/*
 * clearing.c
 *		Gets qcron's workers out of a database that a command needs to itself.
 */
#include "postgres.h"

#include <signal.h>

#include "miscadmin.h"
#include "storage/proc.h"
#include "storage/shmem.h"

#include "jobs/ipc/clearing.h"
#include "jobs/ipc/procs.h"
#include "jobs/ipc/queue.h"

/* The time that the server has for its checks, and that runs have to end by themselves. */
#define RUN_PATIENCE (500 * ONE_MILLISECOND)

/* Nobody tells us when a session leaves. */
#define SESSION_POLL (10 * ONE_MILLISECOND)

typedef struct Clearing
{
	Oid database; /* or InvalidOid */
	pid_t pid;
	SteadyTime stop_runs_at;
} Clearing;

/* One for each of the server's processes. */
static Clearing *clearings;

Size
clearing_size(void)
{
	return MAXALIGN(mul_size(MaxBackends, sizeof(Clearing)));
}

void
clearing_initialize(void *place)
{
	clearings = place;
	memset(clearings, 0, clearing_size());
}

static Clearing *
my_clearing(void)
{
	Assert(shared_is_locked() && MyProc - ProcGlobal->allProcs < MaxBackends);
	return &clearings[MyProc - ProcGlobal->allProcs];
}

void
clearing_begin(Oid database, bool may_stop_runs)
{
	clearing_end();
	*my_clearing() =
		(Clearing){.database = database,
				   .pid = MyProcPid,
				   .stop_runs_at = may_stop_runs ? shared_steady_now() + RUN_PATIENCE : TIME_NEVER};
	qcron_shared->clearing_count++;
	shared_wake_launcher();
}

void
clearing_end(void)
{
	qcron_shared->clearing_count -= OidIsValid(my_clearing()->database);
	my_clearing()->database = InvalidOid;
}

bool
clearing_dismiss(Oid database, pid_t except, bool stop_runs)
{
	bool any = false;

	foreach_worker (worker)
	{
		if (!shared_is_alive(worker) || worker->database != database || worker->pid == except)
			continue;
		any = true;
		shared_retire(worker);
		if (stop_runs && worker->ticket != NULL)
			queue_stop(worker, STOP_EVICT);

		/*
		 * A run could trap a mere cancel, and the command cannot wait for that.  A worker that is
		 * logging in waits for the command's lock, and would then find its database gone.
		 */
		if (stop_runs || worker->state == WORKER_STARTING)
			shared_signal(worker, SIGTERM);
	}
	return any;
}

/* Two jobs that copy their own database would otherwise stop each other, again and again. */
static bool
is_of_stopped_run(const Clearing *clearing)
{
	foreach_worker (worker)
	{
		if (shared_is_alive(worker) && worker->pid == clearing->pid)
			return worker->ticket != NULL && worker->ticket->stop != STOP_NONE;
	}
	return false;
}

SteadyTime
clearing_advance(SteadyTime now)
{
	if (qcron_shared->clearing_count == 0)
		return TIME_NEVER;
	foreach_in_array (Clearing, clearing, clearings, MaxBackends)
	{
		Occupants occupants;

		if (!OidIsValid(clearing->database) || is_of_stopped_run(clearing))
			continue;
		occupants = procs_in_database(clearing->database, clearing->pid);
		if (occupants.roles == NIL && !occupants.has_prepared_transaction)
			clearing_dismiss(clearing->database, clearing->pid, now >= clearing->stop_runs_at);
	}
	return now + SESSION_POLL;
}
