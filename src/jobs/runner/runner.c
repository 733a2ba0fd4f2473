/*
 * runner.c
 *		A process that is logged in as one role in one database, and runs its jobs.
 *
 * This file is the life of the process: it takes tickets, gives them back, and
 * exits.  In between, run.c takes one run from its job to its outcome,
 * execute.c runs the command, and session.c clears up after it.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "jobs/ipc/crash_notes.h"
#include "jobs/ipc/worker.h"
#include "jobs/runner/execute.h"
#include "jobs/runner/login.h"
#include "jobs/runner/run.h"
#include "jobs/runner/session.h"
#include "jobs/store/tables.h"

/* Long enough to bridge the fires of a frequent job. */
#define IDLE_LIMIT (5 * ONE_SECOND)

/* What jobs leave in a backend's caches is never given back, so none lasts for ever. */
#define RUN_LIMIT 100000

/* A runner that exits because a run failed lives at least this long. */
#define SHORTEST_LIFE (100 * ONE_MILLISECOND)

static Worker *me;
static bool logged_in = false;

static int
my_place(void)
{
	return (int) (me - qcron_shared->workers);
}

/*
 * The login was refused, and would be for every run that waits for it.  Failing
 * them keeps the launcher from starting one runner after another.
 */
static void
fail_waiting_runs(void)
{
	const ExitError *error = &worker_exit_error;
	Ticket *ticket;

	Assert(shared_is_locked());
	while ((ticket = queue_peek(me)) != NULL)
	{
		queue_take(me, ticket);
		queue_report(ticket, RUN_FAILED, error->sqlerrcode,
					 error->sqlerrcode != 0 ? error->message : "the owner could not log in");
		queue_finish(ticket);
	}
}

static void
on_exit_runner(int code, Datum argument)
{
	const ExitError *error = &worker_exit_error;
	bool terminated = error->sqlerrcode == ERRCODE_ADMIN_SHUTDOWN;
	Ticket *ticket = me->ticket;

	crash_notes_erase(my_place());

	/*
	 * A run that a shutdown cuts off is not at fault.  The scheduler may still be there to settle
	 * its ticket, and would count a ticket that was cut off towards the run's limit of crashes.
	 */
	if (ticket != NULL && ticket->outcome == OUTCOME_CUT_OFF && ticket->stop == STOP_NONE &&
		terminated && worker_server_is_stopping())
		ticket->outcome = OUTCOME_RETURNED;

	shared_lock_at_exit();
	if (ticket != NULL)
	{
		/* Only pg_terminate_backend() leaves it cut off; a FATAL error is its own failure. */
		if (ticket->outcome == OUTCOME_CUT_OFF &&
			(ticket->stop != STOP_NONE || (error->sqlerrcode != 0 && !terminated)))
			run_report_error(ticket, error->sqlerrcode, error->message, false);
		queue_finish(ticket);
	}
	else if (!logged_in && !terminated && !me->retire)
		fail_waiting_runs();
	me->ticket = NULL;
	worker_leave(me);
	shared_unlock();
}

/* Hands the ticket to its scheduler, or puts it back for another runner. */
static void
release_ticket(Ticket *ticket, bool attempted)
{
	Assert(shared_is_locked() && me->ticket == ticket);
	if (!attempted && ticket->stop == STOP_NONE)
	{
		Assert(!ticket->committed_part && ticket->outcome == OUTCOME_CUT_OFF);
		ticket->started_at = 0;
		ticket->deadline = 0;
		ticket->commit_began = 0;
		queue_put_back(me);
		return;
	}
	if (!attempted)
		run_report_error(ticket, 0, "", false);
	queue_finish(ticket);
	me->ticket = NULL;
}

/*
 * A job that always fails would have a process forked for each attempt, as fast
 * as the server can.  Keeping the slot a little longer sets a limit to that.
 */
static void
outlast_shortest_life(SteadyTime born)
{
	int64 remaining;

	while ((remaining = born + SHORTEST_LIFE - shared_steady_now()) > 0)
	{
		worker_handle_signals();
		worker_sleep(remaining);
	}
}

static const char *
outcome_name(const Ticket *ticket)
{
	if (ticket->outcome == OUTCOME_RETURNED)
		return "handed back";
	return history_status_name(ticket->outcome == OUTCOME_RECORDED ? RUN_SUCCEEDED
																   : ticket->status);
}

static void
run_ticket(Ticket *ticket, MemoryContext run_context, SteadyTime born)
{
	bool attempted = run_try(ticket, my_place(), run_context);
	bool failed = ticket->outcome == OUTCOME_REPORTED && ticket->status != RUN_SUCCEEDED;

	/* Before the ticket is released, so that the job's next run cannot meet this one's locks. */
	bool is_clean = session_reset(!failed);

	/* Most such errors are the job's own, so a young runner goes on instead of waiting to exit. */
	bool gives_up = session_is_suspect() && shared_steady_now() - born >= SHORTEST_LIFE;

	elog(DEBUG1, "qcron: run " INT64_FORMAT " leaves its runner: %s", ticket->run_id,
		 attempted ? outcome_name(ticket) : "it needs a new process");
	shared_lock();
	me->retire |= !attempted || !is_clean || gives_up;
	release_ticket(ticket, attempted);
	shared_unlock();

	MemoryContextSwitchTo(TopMemoryContext);
	MemoryContextReset(run_context);
	if (failed && !is_clean)
		outlast_shortest_life(born);
}

/* Waits for a ticket.  NULL when it is time to exit. */
static Ticket *
next_ticket(void)
{
	for (;;)
	{
		SteadyTime now;
		Ticket *ticket;
		int64 patience;
		bool leave;

		worker_handle_signals();
		now = shared_steady_now();

		shared_lock();
		ticket = me->retire ? NULL : queue_peek(me);
		if (ticket == NULL)
			worker_go_idle(me, now);
		else if (me->state == WORKER_STARTING)
			me->started = now;
		patience = me->idle_since + IDLE_LIMIT - now;

		me->retire |= ticket != NULL ? queue_should_yield(me, ticket, now) : patience <= 0;
		leave = me->retire;
		if (ticket != NULL && !leave)
			queue_take(me, ticket);
		shared_unlock();

		if (leave)
			return NULL;
		if (ticket != NULL)
			return ticket;
		worker_sleep(patience);
	}
}

/*
 * A runner is often started just before a fire.  Loading these caches takes
 * about as long as a fire is late otherwise, so it is done while waiting.
 */
static void
warm_caches(void)
{
	StartTransactionCommand();
	if (OidIsValid(tables_identity()))
		tables_warm();
	CommitTransactionCommand();
}

void
qcron_runner_main(Datum argument)
{
	SteadyTime born = shared_steady_now();
	MemoryContext run_context;
	Ticket *ticket;

	run_handle_cancels();
	me = worker_attach(argument, on_exit_runner);

	/* A callback of its own, so that the ticket is finished even if this one raises an error. */
	before_shmem_exit(run_save_details_at_exit, 0);
	login_start(me->database, me->role);
	logged_in = true;

	/* Other code expects this context to exist in a process that runs statements. */
	run_context = AllocSetContextCreate(TopMemoryContext, "qcron run", ALLOCSET_DEFAULT_SIZES);
	MessageContext = run_context;
	execute_initialize();
	session_initialize();
	warm_caches();

	for (int runs = 0; runs < RUN_LIMIT && (ticket = next_ticket()) != NULL; runs++)
		run_ticket(ticket, run_context, born);
}
