/*
 * shared.c
 *		The lock on shared memory, and its lists of databases and workers.
 */
#include "postgres.h"

#include <signal.h>
#include <time.h>

#include "miscadmin.h"
#include "storage/ipc.h"
#include "utils/memutils.h"

#include "jobs/ipc/shared.h"

Shared *qcron_shared = NULL;
bool qcron_enabled = true;
int qcron_max_workers = 4;
int qcron_spare_slots = 3;
bool qcron_launcher_has_slot = false;
int qcron_worker_ceiling = PG_INT32_MAX;

void *shared_area_place;
static dsa_area *area;

/* Not instr_time: since PostgreSQL 19 its rate is a guess, and each process picks its source. */
SteadyTime
shared_steady_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * ONE_SECOND + now.tv_nsec / 1000;
}

dsa_area *
shared_area(void)
{
	if (area == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);

		area = dsa_attach_in_place(shared_area_place, NULL);
		dsa_pin_mapping(area);
		on_shmem_exit(dsa_on_shmem_exit_release_in_place, PointerGetDatum(shared_area_place));
		MemoryContextSwitchTo(caller);
	}
	return area;
}

void
shared_lock(void)
{
	Assert(!shared_is_locked());
	shared_area();
	LWLockAcquire(qcron_shared->lock, LW_EXCLUSIVE);
}

/*
 * A FATAL error can come while this process has the lock.  Outside a transaction, older minor
 * releases do not release it before they call exit callbacks, which would then wait for ever.
 */
void
shared_lock_at_exit(void)
{
	LWLockReleaseAll();
	shared_lock();
}

void
shared_unlock(void)
{
	LWLockRelease(qcron_shared->lock);
}

Database *
shared_databases(void)
{
	Assert(shared_is_locked());
	return dsa_get_address(area, qcron_shared->databases);
}

Database *
shared_find_database(Oid oid)
{
	foreach_database (database)
	{
		if (database->oid == oid)
			return database;
	}
	return NULL;
}

static void
grow_databases(void)
{
	int capacity = Max(16, 2 * qcron_shared->database_capacity);
	dsa_pointer grown = dsa_allocate(area, capacity * sizeof(Database));

	if (DsaPointerIsValid(qcron_shared->databases))
	{
		memcpy(dsa_get_address(area, grown), shared_databases(),
			   qcron_shared->database_count * sizeof(Database));
		dsa_free(area, qcron_shared->databases);
	}
	qcron_shared->databases = grown;
	qcron_shared->database_capacity = capacity;
}

/* A database is woken once when first seen, to learn whether it has jobs. */
Database *
shared_add_database(Oid oid)
{
	Database *database = shared_find_database(oid);

	if (database != NULL)
		return database;
	if (qcron_shared->database_count == qcron_shared->database_capacity)
		grow_databases();
	database = shared_databases() + qcron_shared->database_count++;
	*database = (Database){.oid = oid,
						   .wake = true,
						   .next_due = TIME_NEVER,
						   .waiting_since = TIME_NEVER,
						   .halts_changed = 1};
	return database;
}

bool
shared_is_held(Oid oid)
{
	const Database *database = shared_find_database(oid);

	return database != NULL && database->holds > 0;
}

Worker *
shared_find_scheduler(Oid database)
{
	Assert(!IsUnderPostmaster || shared_is_locked());
	foreach_worker (worker)
	{
		if (shared_is_alive(worker) && worker->kind == WORKER_SCHEDULER &&
			worker->database == database)
			return worker;
	}
	return NULL;
}

int
shared_count_workers(WorkerKind kind)
{
	int count = 0;

	Assert(shared_is_locked());
	foreach_worker (worker)
		count += shared_is_alive(worker) && worker->kind == kind;
	return count;
}

void
shared_wake_launcher(void)
{
	if (qcron_shared->launcher != NULL)
		SetLatch(qcron_shared->launcher);
}

void
shared_wake_worker(const Worker *worker)
{
	if (worker->latch != NULL)
		SetLatch(worker->latch);
}

void
shared_wake_database(Database *database)
{
	const Worker *scheduler = shared_find_scheduler(database->oid);

	database->wake = true;
	if (scheduler != NULL)
		shared_wake_worker(scheduler);
	else
		shared_wake_launcher();
}

void
shared_retire(Worker *worker)
{
	Assert(shared_is_locked());
	worker->retire = true;
	worker->dismissed = true;
	shared_wake_worker(worker);
}

void
shared_signal(const Worker *worker, int signal)
{
	/* The lock keeps the worker from leaving, so the pid cannot be another process's by now. */
	Assert(shared_is_locked());
	if (worker->pid == 0)
		return;
#ifdef HAVE_SETSID
	(void) kill(-worker->pid, signal);
#else
	(void) kill(worker->pid, signal);
#endif
}
