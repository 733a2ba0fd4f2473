/*
 * slots.c
 *		How the launcher shares out worker slots.
 *
 * Work that is due comes first: databases in the order they began to wait, then
 * tickets in the queue's order.  For each that finds no room, one idle worker
 * is retired.
 *
 * Parallel queries and subscriptions draw on the same slots, and cannot ask for
 * one back.  So workers start ahead of known fires, and stay when idle, only as
 * far as qcron.spare_slots are left free.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "jobs/ipc/backoff.h"
#include "jobs/ipc/queue.h"
#include "jobs/ipc/worker.h"
#include "jobs/launcher/places.h"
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

static int
worker_limit(WorkerKind kind)
{
	return kind == WORKER_RUNNER ? qcron_max_workers : Max(2, qcron_max_workers);
}

/* False if there is no slot. */
static bool
start_worker(Round *round, WorkerKind kind, Oid database, Oid role)
{
	const Worker *worker = places_launch(kind, database, role, round->now);

	if (worker == NULL)
		return false;
	round->spoken_for[place_of(worker)] = true;

	/* While slots turn over, waiting for one is no trouble. */
	qcron_shared->no_slot_since = 0;
	return true;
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
		bool stuck = places_is_stuck(worker, round->now) && !worker->retire;

		if (worker->state == WORKER_FREE || (round->spoken_for[place_of(worker)] && !stuck) ||
			(!any_slot && worker->kind != kind))
			continue;
		if (places_is_leaving(worker) || stuck)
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
	places_dismiss(chosen, round->now);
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
	return shared_allows_login(database, round->now) && !database->closed &&
		   database->retry_at <= round->now && shared_find_scheduler(database->oid) == NULL;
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
		   places_count_free_slots() > qcron_spare_slots &&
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
		if (database->stuck_until > round->now)
			round->sleep = Min(round->sleep, database->stuck_until - round->now);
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

			if (backoff_allows_runner(scheduler->database, role, round->now) &&
				!reserve_runner(round, scheduler->database, role))
				offer_worker(round, WORKER_RUNNER, scheduler->database, role);
		}
		scheduler->expected_count = 0;
	}
}

/* Whether an idle scheduler is about to be needed, and would only have to be started again. */
static bool
is_needed_soon(const Round *round, const Worker *scheduler)
{
	const Database *database = shared_find_database(scheduler->database);
	dlist_iter iter;

	dlist_foreach (iter, &qcron_shared->ready_tickets)
	{
		if (ticket_of(iter.cur)->home == scheduler->database)
			return true;
	}
	return database != NULL && database->next_due <= round->wall + IDLE_GRACE;
}

/* A fire needs a worker of each kind, so the commoner kind goes first. */
static Worker *
choose_idle_worker(Round *round)
{
	WorkerKind commoner;
	Worker *chosen = NULL;
	int surplus_of_runners = 0;

	foreach_worker (worker)
	{
		if (shared_is_alive(worker) && !worker->retire)
			surplus_of_runners += worker->kind == WORKER_RUNNER ? 1 : -1;
	}
	commoner = surplus_of_runners > 0 ? WORKER_RUNNER : WORKER_SCHEDULER;

	foreach_worker (worker)
	{
		int64 grace_left = worker->idle_since + IDLE_GRACE - round->now;

		if (worker->state != WORKER_IDLE || worker->retire || worker->slow_to_restart)
			continue;
		if (grace_left > 0 || round->spoken_for[place_of(worker)])
			round->sleep = Min(round->sleep, grace_left > 0 ? grace_left : IDLE_GRACE);
		else if (worker->kind == WORKER_SCHEDULER && is_needed_soon(round, worker))
			continue;
		else if (chosen == NULL ||
				 (worker->kind == chosen->kind ? worker->idle_since < chosen->idle_since
											   : worker->kind == commoner))
			chosen = worker;
	}
	return chosen;
}

static void
keep_slots_spare(Round *round)
{
	int lacking = qcron_spare_slots - places_count_free_slots();
	int in_doubt = places_count_unattached();
	Worker *idle;

	for (; lacking > in_doubt && (idle = choose_idle_worker(round)) != NULL; lacking--)
		places_dismiss(idle, round->now);
	qcron_shared->lacks_spare_slots = lacking > 0;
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

	places_review(now);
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
	keep_slots_spare(&round);

	/* A worker that was started just now may get stuck, and would not say so. */
	round.sleep = Min(round.sleep, places_review(now) - now);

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
