/*
 * places.c
 *		Starts workers, and follows each until the server has its slot back.
 */
#include "postgres.h"

#include <signal.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "jobs/ipc/backoff.h"
#include "jobs/ipc/procs.h"
#include "jobs/ipc/worker.h"
#include "jobs/launcher/places.h"

/* A worker that waits this long for a lock is stuck. */
#define LOCK_PATIENCE (200 * ONE_MILLISECOND)

/* After a worker was found stuck, no other is sent into its database for this long. */
#define STUCK_PAUSE ONE_SECOND

/* A login that takes this long for any other reason is ended, and counts as an early death. */
#define LOGIN_LIMIT (30 * ONE_SECOND)

/* By place; NULL for the workers of an earlier launcher. */
static BackgroundWorkerHandle **handles;

static const char *
kind_name(WorkerKind kind)
{
	return kind == WORKER_RUNNER ? "runner" : "scheduler";
}

static void
free_place(Worker *worker)
{
	BackgroundWorkerHandle **handle = &handles[place_of(worker)];

	Assert(shared_is_locked() && worker->ticket == NULL);
	if (*handle != NULL)
		pfree(*handle);
	*handle = NULL;
	*worker = (Worker){.state = WORKER_FREE, .generation = worker->generation + 1};
}

void
places_start(void)
{
	handles = MemoryContextAllocZero(TopMemoryContext,
									 max_worker_processes * sizeof(BackgroundWorkerHandle *));

	/* Without its handle, there is no telling whether such a worker will ever start. */
	foreach_worker (worker)
	{
		if (worker->state == WORKER_STARTING && worker->pid == 0)
			free_place(worker);
	}
}

/* This includes a worker that died before it could take its place. */
static bool
has_stopped(const Worker *worker)
{
	BackgroundWorkerHandle *handle = handles[place_of(worker)];
	pid_t pid;

	return worker->pid == 0 &&
		   (handle == NULL || GetBackgroundWorkerPid(handle, &pid) == BGWH_STOPPED);
}

static void
bury(Worker *worker, SteadyTime now)
{
	bool has_worked = worker->state == WORKER_GONE && worker->has_worked;

	elog(DEBUG1, "qcron: %s of database %u has left%s", kind_name(worker->kind), worker->database,
		 has_worked ? "" : " without having worked");
	if (!has_worked && !worker->dismissed)
		backoff_note_death(worker, now);
	else if (has_worked && worker->kind == WORKER_RUNNER)
		backoff_forget(worker);
	free_place(worker);
}

bool
places_is_stuck(const Worker *worker, SteadyTime now)
{
	return shared_is_alive(worker) && worker->blocked_since != 0 &&
		   now - worker->blocked_since >= LOCK_PATIENCE;
}

static void
pause_logins(const Worker *stuck, SteadyTime now)
{
	Database *database = shared_find_database(stuck->database);

	if (database != NULL)
		database->stuck_until = now + STUCK_PAUSE;
}

/* For a worker that is logging in, or a scheduler in a pass.  A run's waits are its own affair. */
static void
watch(Worker *worker, SteadyTime now)
{
	if (!procs_waits_for_lock(worker->pid))
		worker->blocked_since = 0;
	else if (worker->blocked_since == 0)
		worker->blocked_since = now;

	if (places_is_stuck(worker, now))
	{
		if (worker->state == WORKER_STARTING)
			pause_logins(worker, now);

		/* One that was told to leave has had its slot promised to another. */
		if (worker->retire)
			shared_signal(worker, SIGTERM);
	}
	else if (worker->state == WORKER_STARTING && worker->blocked_since == 0 &&
			 now - worker->launched_at > LOGIN_LIMIT)
		shared_signal(worker, SIGTERM);
}

SteadyTime
places_review(SteadyTime now)
{
	SteadyTime next = TIME_NEVER;

	foreach_worker (worker)
	{
		if (worker->state == WORKER_FREE)
			continue;
		if (has_stopped(worker))
			bury(worker, now);
		else if (worker->state == WORKER_STARTING ||
				 (worker->state == WORKER_BUSY && worker->kind == WORKER_SCHEDULER))
		{
			watch(worker, now);
			next = now + LOCK_PATIENCE;
		}
		else
			worker->blocked_since = 0;
	}
	return Min(next, backoff_next_retry(now));
}

static bool
register_worker(Worker *worker, WorkerKind kind)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	BackgroundWorker description;
	bool registered;

	worker_describe(&description, kind_name(kind));
	description.bgw_main_arg = Int32GetDatum(place_of(worker));
	description.bgw_notify_pid = MyProcPid;
	memcpy(description.bgw_extra, &worker->generation, sizeof(worker->generation));
	registered = RegisterDynamicBackgroundWorker(&description, &handles[place_of(worker)]);
	MemoryContextSwitchTo(caller);
	return registered;
}

Worker *
places_launch(WorkerKind kind, Oid database, Oid role, SteadyTime now)
{
	Assert(shared_is_locked());
	foreach_worker (worker)
	{
		if (worker->state != WORKER_FREE)
			continue;
		if (!register_worker(worker, kind))
			break;
		worker->state = WORKER_STARTING;
		worker->kind = kind;
		worker->database = database;
		worker->role = role;
		worker->launched_at = now;
		elog(DEBUG1, "qcron: starting a %s in database %u", kind_name(kind), database);
		return worker;
	}
	return NULL;
}

void
places_dismiss(Worker *worker, SteadyTime now)
{
	shared_retire(worker);
	if (places_is_stuck(worker, now))
	{
		pause_logins(worker, now);
		shared_signal(worker, SIGTERM);
	}
}

int
places_count_free_slots(void)
{
	int taken = 1 + procs_count_foreign_workers();

	foreach_worker (worker)
		taken += worker->state != WORKER_FREE && !places_is_leaving(worker);
	return max_worker_processes - taken;
}

int
places_count_unattached(void)
{
	int count = 0;

	foreach_worker (worker)
		count += worker->state == WORKER_STARTING && worker->pid == 0;
	return count;
}
