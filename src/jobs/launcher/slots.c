/*
 * slots.c
 *		How the launcher shares out worker slots.
 *
 * Work that is due comes first: databases in the order they began to wait, then
 * tickets in the queue's order.  For each that finds no room, one idle worker
 * is retired.  Slots that are still spare start workers ahead of known fires.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "jobs/ipc/queue.h"
#include "jobs/ipc/worker.h"
#include "jobs/launcher/slots.h"

/* How long before a fire its scheduler starts. */
#define SCHEDULER_LEAD (500 * ONE_MILLISECOND)

/* Nobody tells us when another extension's worker exits. */
#define ROOM_POLL (50 * ONE_MILLISECOND)

typedef struct Round
{
	SteadyTime now;
	TimestampTz wall;
	int64 sleep;
	bool no_slot;
	bool lacks_runner;
	bool lacks_scheduler;

	/* By place: the runner has a ticket waiting, or the leaver's slot has an heir. */
	bool *spoken_for;
} Round;

/* By place; NULL for the workers of an earlier launcher. */
static BackgroundWorkerHandle **handles;

static int
place_of(const Worker *worker)
{
	return (int) (worker - qcron_shared->workers);
}

static int
worker_limit(WorkerKind kind)
{
	return kind == WORKER_RUNNER ? qcron_max_workers : Max(2, qcron_max_workers);
}

static void
free_place(Worker *worker)
{
	BackgroundWorkerHandle **handle = &handles[place_of(worker)];

	if (*handle != NULL)
		pfree(*handle);
	*handle = NULL;
	*worker = (Worker){.state = WORKER_FREE, .generation = worker->generation + 1};
}

void
slots_start(void)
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

/* This includes workers that died before they could attach. */
static void
free_stopped_places(void)
{
	foreach_worker (worker)
	{
		BackgroundWorkerHandle *handle = handles[place_of(worker)];
		pid_t pid;

		if (worker->state != WORKER_FREE && worker->pid == 0 &&
			(handle == NULL || GetBackgroundWorkerPid(handle, &pid) == BGWH_STOPPED))
			free_place(worker);
	}
}

static bool
register_worker(Worker *worker, WorkerKind kind)
{
	MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
	BackgroundWorker description;
	bool registered;

	worker_describe(&description, kind == WORKER_RUNNER ? "runner" : "scheduler");
	description.bgw_main_arg = Int32GetDatum(place_of(worker));
	description.bgw_notify_pid = MyProcPid;
	memcpy(description.bgw_extra, &worker->generation, sizeof(worker->generation));
	registered = RegisterDynamicBackgroundWorker(&description, &handles[place_of(worker)]);
	MemoryContextSwitchTo(caller);
	return registered;
}

/* False if there is no slot. */
static bool
start_worker(Round *round, WorkerKind kind, Oid database, Oid role)
{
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
		round->spoken_for[place_of(worker)] = true;

		/* While slots turn over, waiting for one is no trouble. */
		qcron_shared->no_slot_since = 0;
		return true;
	}
	return false;
}

static bool
is_leaving(const Worker *worker)
{
	return worker->state == WORKER_GONE || (worker->retire && worker->ticket == NULL);
}

static bool
may_retire(const Round *round, const Worker *worker, WorkerKind for_kind)
{
	if (worker->kind == WORKER_RUNNER)
		return worker->state == WORKER_IDLE;

	if (for_kind == WORKER_SCHEDULER)
		return worker->state == WORKER_IDLE ||
			   (worker->state == WORKER_BUSY && round->now - worker->started > WORKER_TURN);

	/* One scheduler stays, to account for fires while the runners are busy. */
	return worker->state == WORKER_IDLE &&
		   (shared_count_workers(WORKER_SCHEDULER) > 1 || shared_count_workers(WORKER_RUNNER) == 0);
}

/* Sees to it that a worker leaves: of the same kind, unless any slot will do. */
static bool
make_room(Round *round, WorkerKind kind, bool any_slot)
{
	Worker *chosen = NULL;

	foreach_worker (worker)
	{
		if (worker->state == WORKER_FREE || round->spoken_for[place_of(worker)] ||
			(!any_slot && worker->kind != kind))
			continue;
		if (is_leaving(worker))
		{
			chosen = worker;
			break;
		}
		if (may_retire(round, worker, kind) &&
			(chosen == NULL || worker->idle_since < chosen->idle_since))
			chosen = worker;
	}
	if (chosen == NULL)
		return false;
	round->spoken_for[place_of(chosen)] = true;
	shared_retire(chosen);
	return true;
}

/* For work that is due.  False if no more of this kind can be had in this round. */
static bool
demand_worker(Round *round, WorkerKind kind, Oid database, Oid role)
{
	bool at_limit = shared_count_workers(kind) >= worker_limit(kind);

	if (!at_limit && start_worker(round, kind, database, role))
		return true;

	if (kind == WORKER_RUNNER)
		round->lacks_runner = true;
	else
		round->lacks_scheduler = true;
	if (make_room(round, kind, !at_limit))
		return true;

	round->no_slot |= !at_limit;
	qcron_shared->wants_room_for_scheduler |= !at_limit && kind == WORKER_SCHEDULER;
	return false;
}

static bool
lacks_scheduler(const Round *round, const Database *database)
{
	return database->holds == 0 && !database->closed && database->retry_at <= round->now &&
		   shared_find_scheduler(database->oid) == NULL;
}

static int
compare_waits(const ListCell *a, const ListCell *b)
{
	TimestampTz first = ((const Database *) lfirst(a))->waiting_since;
	TimestampTz second = ((const Database *) lfirst(b))->waiting_since;

	return (first > second) - (first < second);
}

static void
start_due_schedulers(Round *round)
{
	List *waiting = NIL;
	ListCell *cell;

	foreach_database (database)
	{
		if (!(database->wake || database->next_due <= round->wall) ||
			!lacks_scheduler(round, database))
			continue;
		database->waiting_since = Min(database->waiting_since, round->wall);
		waiting = lappend(waiting, database);
	}

	list_sort(waiting, compare_waits);
	foreach (cell, waiting)
	{
		if (!demand_worker(round, WORKER_SCHEDULER, ((Database *) lfirst(cell))->oid, InvalidOid))
			break;
	}
}

static bool
offer_worker(Round *round, WorkerKind kind, Oid database, Oid role)
{
	return !round->lacks_runner && !round->lacks_scheduler &&
		   shared_count_workers(kind) < worker_limit(kind) &&
		   start_worker(round, kind, database, role);
}

static void
start_schedulers_early(Round *round)
{
	foreach_database (database)
	{
		int64 until_due = Min(database->next_due, round->wall + ONE_HOUR) - round->wall;

		if (database->retry_at > round->now)
			round->sleep = Min(round->sleep, database->retry_at - round->now);
		if (until_due <= 0 || !lacks_scheduler(round, database))
			continue;

		if (until_due > SCHEDULER_LEAD)
			round->sleep = Min(round->sleep, until_due - SCHEDULER_LEAD);
		else if (!offer_worker(round, WORKER_SCHEDULER, database->oid, InvalidOid))
			round->sleep = Min(round->sleep, until_due);
	}
}

/* Keeps an idle runner for an imminent run, if there is one to keep. */
static bool
reserve_runner(Round *round, Oid database, Oid role)
{
	foreach_worker (worker)
	{
		if (shared_is_alive(worker) && worker->kind == WORKER_RUNNER && !worker->retire &&
			worker->ticket == NULL && worker->database == database && worker->role == role &&
			!round->spoken_for[place_of(worker)])
		{
			round->spoken_for[place_of(worker)] = true;
			worker->idle_since = round->now;
			return true;
		}
	}
	return false;
}

static void
start_runners_early(Round *round)
{
	foreach_worker (scheduler)
	{
		for (int i = 0; i < scheduler->expected_count; i++)
		{
			Oid role = scheduler->expected_roles[i];

			if (!shared_is_held(scheduler->database) &&
				!reserve_runner(round, scheduler->database, role))
				offer_worker(round, WORKER_RUNNER, scheduler->database, role);
		}
		scheduler->expected_count = 0;
	}
}

int64
slots_round(SteadyTime now, TimestampTz wall)
{
	Round round = {.now = now,
				   .wall = wall,
				   .sleep = ONE_HOUR,
				   .spoken_for = palloc(max_worker_processes * sizeof(bool))};
	int limit = Min(qcron_max_workers, max_worker_processes);
	Ticket **unserved = palloc(limit * sizeof(Ticket *));
	int count;
	int next = 0;

	free_stopped_places();
	qcron_shared->wants_room_for_scheduler = false;
	count = queue_find_unserved(round.spoken_for, unserved, limit);

	/* With very few slots, schedulers would otherwise take them all in turn. */
	if (count > 0 && shared_count_workers(WORKER_RUNNER) == 0)
	{
		demand_worker(&round, WORKER_RUNNER, unserved[0]->database, unserved[0]->role);
		next = 1;
	}
	start_due_schedulers(&round);
	while (next < count &&
		   demand_worker(&round, WORKER_RUNNER, unserved[next]->database, unserved[next]->role))
		next++;

	start_runners_early(&round);
	start_schedulers_early(&round);

	qcron_shared->wants_room = round.lacks_runner || round.lacks_scheduler;
	if (!round.no_slot)
		qcron_shared->no_slot_since = 0;
	else if (qcron_shared->no_slot_since == 0)
		qcron_shared->no_slot_since = now;
	return round.no_slot || round.lacks_scheduler ? Min(round.sleep, ROOM_POLL) : round.sleep;
}

void
slots_complain(SteadyTime now)
{
	static SteadyTime last_logged = 0;
	SteadyTime since = qcron_shared->no_slot_since;

	if (since != 0 && now - since > NO_SLOT_PATIENCE && worker_may_complain(&last_logged))
		ereport(WARNING, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
				errmsg("qcron's jobs are waiting: %s", NO_SLOT_PROBLEM),
				errhint("%s", NO_SLOT_FIX));
}
