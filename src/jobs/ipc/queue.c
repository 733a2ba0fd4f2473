/*
 * queue.c
 *		Tickets: how a scheduler hands a claimed run to a runner, and hears back.
 *
 * Ready tickets of all databases are in one list, by priority and then by turn.
 * Each ticket of a role gets the turn after that role's last, and a role with none
 * gets the turn after the present one.  So roles alternate, however many runs each has.
 * A runner can take only those of its own database and role.
 */
#include "postgres.h"

#include <signal.h>

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "postmaster/bgworker.h"
#include "utils/timestamp.h"

#include "jobs/ipc/backoff.h"
#include "jobs/ipc/queue.h"

/* How long a stopped run has to end before its process is ended. */
#define STOP_GRACE ONE_SECOND

/* A ticket that has waited this long may go first, one every RELIEF_INTERVAL. */
#define STARVING ONE_MINUTE
#define RELIEF_INTERVAL (10 * ONE_SECOND)

static Ticket *tickets;

#define STATE_BIT(state) (1U << (state))

/* The states that can follow each. */
PG_USED_FOR_ASSERTS_ONLY static const unsigned int next_states[] = {
	[TICKET_FREE] = STATE_BIT(TICKET_RESERVED),
	[TICKET_RESERVED] = STATE_BIT(TICKET_READY) | STATE_BIT(TICKET_DONE) | STATE_BIT(TICKET_FREE),
	[TICKET_READY] = STATE_BIT(TICKET_RUNNING) | STATE_BIT(TICKET_DONE) | STATE_BIT(TICKET_FREE),
	[TICKET_RUNNING] = STATE_BIT(TICKET_DONE) | STATE_BIT(TICKET_READY),
	[TICKET_DONE] = STATE_BIT(TICKET_FREE),
};

static const char *const state_names[] = {
	[TICKET_FREE] = "free",		  [TICKET_RESERVED] = "reserved", [TICKET_READY] = "ready",
	[TICKET_RUNNING] = "running", [TICKET_DONE] = "done",
};

/* The postmaster makes tickets without the lock, but only while there is no other process. */
static void
change_state(Ticket *ticket, TicketState state)
{
	Assert(!IsUnderPostmaster || shared_is_locked());
	Assert(next_states[ticket->state] & STATE_BIT(state));
	ticket->state = state;

	/* A session would send this to its client, and might wait for that while it has the lock. */
	if (state != TICKET_RESERVED && MyBgworkerEntry != NULL)
		ereport(DEBUG1,
				errmsg_internal("qcron: the ticket of run " INT64_FORMAT " of database %u is %s",
								ticket->run_id, ticket->home, state_names[state]),
				errhidestmt(true), errhidecontext(true));
}

Size
queue_size(void)
{
	return QUEUE_TICKETS * sizeof(Ticket);
}

void
queue_initialize(void *place)
{
	tickets = place;
	dlist_init(&qcron_shared->free_tickets);
	dlist_init(&qcron_shared->ready_tickets);
	dlist_init(&qcron_shared->done_tickets);
	foreach_ticket (ticket)
	{
		ticket->state = TICKET_FREE;
		dlist_push_tail(&qcron_shared->free_tickets, &ticket->node);
	}
	qcron_shared->free_ticket_count = QUEUE_TICKETS;
}

Ticket *
queue_tickets(void)
{
	return tickets;
}

Ticket *
queue_allocate(void)
{
	Ticket *ticket;

	if (qcron_shared->free_ticket_count == 0)
		return NULL;
	ticket = ticket_of(dlist_pop_head_node(&qcron_shared->free_tickets));
	qcron_shared->free_ticket_count--;
	memset(ticket, 0, offsetof(Ticket, message) + 1);
	change_state(ticket, TICKET_RESERVED);
	return ticket;
}

static bool
goes_before(const Ticket *ticket, const Ticket *other)
{
	return ticket->priority != other->priority ? ticket->priority > other->priority
											   : ticket->turn < other->turn;
}

/* The search from the end stops at the role's own last ticket, or else at the first of all. */
static int64
next_turn(const Ticket *ticket)
{
	int64 turn = 0;
	dlist_iter iter;

	dlist_reverse_foreach (iter, &qcron_shared->ready_tickets)
	{
		const Ticket *other = ticket_of(iter.cur);

		if (other->priority < ticket->priority)
			continue;
		if (other->priority > ticket->priority)
			break;
		turn = other->turn;
		if (other->home == ticket->home && other->role == ticket->role)
			break;
	}
	return turn + 1;
}

static void
insert_ready(Ticket *ticket)
{
	dlist_node *ahead = &qcron_shared->ready_tickets.head;
	dlist_iter iter;

	dlist_reverse_foreach (iter, &qcron_shared->ready_tickets)
	{
		if (!goes_before(ticket, ticket_of(iter.cur)))
		{
			ahead = iter.cur;
			break;
		}
	}
	change_state(ticket, TICKET_READY);
	dlist_insert_after(ahead, &ticket->node);
}

void
queue_offer(Ticket *ticket)
{
	ticket->ready_since = shared_steady_now();
	ticket->turn = next_turn(ticket);
	insert_ready(ticket);
}

void
queue_free(Ticket *ticket)
{
	if (ticket->state != TICKET_RESERVED)
		dlist_delete(&ticket->node);
	if (DsaPointerIsValid(ticket->task))
		dsa_free(shared_area(), ticket->task);
	if (DsaPointerIsValid(ticket->texts))
		dsa_free(shared_area(), ticket->texts);
	change_state(ticket, TICKET_FREE);
	dlist_push_head(&qcron_shared->free_tickets, &ticket->node);
	qcron_shared->free_ticket_count++;
}

static bool
can_run(const Worker *runner, const Ticket *ticket)
{
	return runner->database == ticket->database && runner->role == ticket->role;
}

static bool
is_available(const Worker *worker)
{
	return worker->kind == WORKER_RUNNER && !worker->retire &&
		   (worker->state == WORKER_STARTING || worker->state == WORKER_IDLE);
}

static bool
pair_with_runner(const Ticket *ticket, bool *spoken_for)
{
	foreach_worker (worker)
	{
		bool *taken = &spoken_for[worker - qcron_shared->workers];

		if (!*taken && is_available(worker) && can_run(worker, ticket))
		{
			*taken = true;
			shared_wake_worker(worker);
			return true;
		}
	}
	return false;
}

int
queue_find_unserved(bool *spoken_for, Ticket **unserved, int limit)
{
	SteadyTime now = shared_steady_now();
	int available = 0;
	int count = 0;
	dlist_iter iter;

	memset(spoken_for, 0, max_worker_processes * sizeof(bool));
	foreach_worker (worker)
		available += is_available(worker);

	dlist_foreach (iter, &qcron_shared->ready_tickets)
	{
		Ticket *ticket = ticket_of(iter.cur);

		if (available > 0 && pair_with_runner(ticket, spoken_for))
			available--;
		else if (count < limit && backoff_allows_runner(ticket->database, ticket->role, now))
			unserved[count++] = ticket;
		else if (count == limit && available == 0)
			break;
	}
	return count;
}

static Ticket *
first_unserved(void)
{
	bool *spoken_for = palloc(max_worker_processes * sizeof(bool));
	Ticket *unserved = NULL;

	queue_find_unserved(spoken_for, &unserved, 1);
	pfree(spoken_for);
	return unserved;
}

void
queue_announce(void)
{
	if (first_unserved() != NULL)
		shared_wake_launcher();
}

Ticket *
queue_peek(const Worker *runner)
{
	dlist_iter iter;

	dlist_foreach (iter, &qcron_shared->ready_tickets)
	{
		if (can_run(runner, ticket_of(iter.cur)))
			return ticket_of(iter.cur);
	}
	return NULL;
}

bool
queue_should_yield(const Worker *runner, const Ticket *ticket, SteadyTime now)
{
	bool had_turn = now - runner->started > WORKER_TURN;
	int runners = shared_count_workers(WORKER_RUNNER);
	const Ticket *other;

	if (runners > qcron_max_workers)
		return true;

	/* Every runner does one run, or logins could be all that ever happens. */
	if (runner->state == WORKER_STARTING)
		return false;
	if (qcron_shared->wants_room_for_scheduler && had_turn)
		return true;

	/* If there is room for another runner, or no ticket is ahead of this one, nobody loses. */
	if ((runners < qcron_max_workers && qcron_shared->no_slot_since == 0) ||
		!dlist_has_prev(&qcron_shared->ready_tickets, unconstify(dlist_node *, &ticket->node)))
		return false;

	other = first_unserved();
	return other != NULL && !can_run(runner, other) &&
		   (other->priority > ticket->priority || (had_turn && !goes_before(ticket, other)));
}

void
queue_take(Worker *runner, Ticket *ticket)
{
	dlist_delete(&ticket->node);
	change_state(ticket, TICKET_RUNNING);
	ticket->pid = runner->pid;
	runner->ticket = ticket;
	runner->state = WORKER_BUSY;
	runner->runs_taken++;
}

void
queue_put_back(Worker *runner)
{
	insert_ready(runner->ticket);
	runner->runs_taken--;
	runner->ticket = NULL;
}

void
queue_finish(Ticket *ticket)
{
	Worker *scheduler = shared_find_scheduler(ticket->home);

	change_state(ticket, TICKET_DONE);
	dlist_push_tail(&qcron_shared->done_tickets, &ticket->node);

	if (scheduler != NULL)
	{
		scheduler->has_news = true;
		if (!scheduler->napping)
			shared_wake_worker(scheduler);
	}
	else if (IsUnderPostmaster)
	{
		Database *home = shared_find_database(ticket->home);

		if (home != NULL)
			shared_wake_database(home);
		else
			queue_free(ticket);
	}
}

void
queue_report(Ticket *ticket, RunStatus status, int sqlerrcode, const char *message)
{
	int length =
		pg_mbcliplen(message, (int) strnlen(message, TICKET_MESSAGE_SIZE), TICKET_MESSAGE_SIZE - 1);

	memcpy(ticket->message, message, length);
	ticket->message[length] = '\0';
	ticket->encoding = GetDatabaseEncoding();
	ticket->status = status;
	ticket->sqlerrcode = sqlerrcode;
	ticket->finished_at = GetCurrentTimestamp();
	ticket->outcome = OUTCOME_REPORTED;
}

void
queue_stop(Worker *runner, StopReason reason)
{
	Ticket *ticket = runner->ticket;

	Assert(shared_is_locked() && ticket->state == TICKET_RUNNING);
	if (ticket->stop != STOP_NONE)
		return;
	ticket->stop = reason;
	ticket->deadline = shared_steady_now() + STOP_GRACE;

	/* It exits afterwards, so a signal that comes late cannot hit another run. */
	runner->retire = true;
	shared_signal(runner, SIGINT);
	shared_wake_launcher();
}

static void
hand_back(Ticket *ticket)
{
	dlist_delete(&ticket->node);
	ticket->outcome = OUTCOME_RETURNED;
	queue_finish(ticket);
}

bool
queue_has_tasks(void)
{
	dlist_iter iter;

	dlist_foreach (iter, &qcron_shared->ready_tickets)
	{
		if (ticket_of(iter.cur)->home == MyDatabaseId &&
			DsaPointerIsValid(ticket_of(iter.cur)->task))
			return true;
	}
	return false;
}

void
queue_return_tasks(int64 job_id)
{
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &qcron_shared->ready_tickets)
	{
		Ticket *ticket = ticket_of(iter.cur);

		if (ticket->home == MyDatabaseId && ticket->job_id == job_id &&
			DsaPointerIsValid(ticket->task))
			hand_back(ticket);
	}
}

static bool
is_for(const Ticket *ticket, int64 job_id, int64 run_id, SteadyTime ready_by)
{
	if (ticket == NULL || ticket->home != MyDatabaseId || ticket->ready_since > ready_by)
		return false;
	if (run_id != 0)
		return ticket->run_id == run_id;
	return ticket->job_id == job_id || ticket->root_id == job_id;
}

void
queue_cancel_job(int64 job_id, int64 run_id, SteadyTime commit_began)
{
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &qcron_shared->ready_tickets)
	{
		if (is_for(ticket_of(iter.cur), job_id, run_id, commit_began))
			hand_back(ticket_of(iter.cur));
	}
	foreach_worker (worker)
	{
		if (is_for(worker->ticket, job_id, run_id, commit_began))
			queue_stop(worker, STOP_CANCEL);
	}
}

bool
queue_job_is_running(int64 job_id)
{
	foreach_worker (worker)
	{
		if (is_for(worker->ticket, job_id, 0, TIME_NEVER))
			return true;
	}
	return false;
}

static void
discard_from(dlist_head *list, Oid home, Oid keep_tables)
{
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, list)
	{
		Ticket *ticket = ticket_of(iter.cur);

		if (ticket->home == home && ticket->tables != keep_tables)
			queue_free(ticket);
	}
}

void
queue_discard(Oid home, Oid keep_tables)
{
	discard_from(&qcron_shared->ready_tickets, home, keep_tables);
	discard_from(&qcron_shared->done_tickets, home, keep_tables);
	foreach_worker (worker)
	{
		const Ticket *ticket = worker->ticket;

		if (ticket != NULL && ticket->home == home && ticket->tables != keep_tables)
			queue_stop(worker, STOP_CANCEL);
	}
}

void
queue_discard_ready(Oid home)
{
	dlist_mutable_iter iter;

	dlist_foreach_modify (iter, &qcron_shared->ready_tickets)
	{
		Ticket *ticket = ticket_of(iter.cur);

		/* Only its ticket shows that a run for another database has not started. */
		if (ticket->home == home && DsaPointerIsValid(ticket->task))
			hand_back(ticket);
		else if (ticket->home == home)
			queue_free(ticket);
	}
}

void
queue_relieve_oldest(SteadyTime now)
{
	static SteadyTime next_look = 0;
	Ticket *oldest = NULL;
	dlist_iter iter;

	if (now < next_look)
		return;
	next_look = now + RELIEF_INTERVAL;

	dlist_foreach (iter, &qcron_shared->ready_tickets)
	{
		Ticket *ticket = ticket_of(iter.cur);

		if (oldest == NULL || ticket->ready_since < oldest->ready_since)
			oldest = ticket;
	}
	if (oldest != NULL && now - oldest->ready_since > STARVING)
	{
		oldest->priority = PG_INT32_MAX;
		dlist_move_head(&qcron_shared->ready_tickets, &oldest->node);
	}
}
