/*
 * runner.c
 *		A process that is logged in as one role in one database, and runs its jobs.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/dbcommands.h"
#include "jit/jit.h"
#include "libpq/pqsignal.h"
#include "miscadmin.h"
#include "storage/proc.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/portal.h"
#include "utils/snapmgr.h"
#include "utils/timeout.h"
#include "utils/timestamp.h"

#include "jobs/ipc/crash_notes.h"
#include "jobs/ipc/report.h"
#include "jobs/ipc/worker.h"
#include "jobs/runner/client.h"
#include "jobs/runner/details.h"
#include "jobs/runner/execute.h"
#include "jobs/runner/login.h"
#include "jobs/runner/result.h"
#include "jobs/runner/session.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

/* Long enough to bridge the fires of a frequent job. */
#define IDLE_LIMIT (5 * ONE_SECOND)

/* What jobs leave in a backend's caches is never given back, so none lasts for ever. */
#define RUN_LIMIT 100000

/* A runner that exits because a run failed lives at least this long. */
#define SHORTEST_LIFE (100 * ONE_MILLISECOND)

static Worker *me;
static bool logged_in = false;

/* Whether the details that have been collected are those of the ticket in hand, and still here. */
static bool holds_details = false;

/* Tells our own cancel from an error with its SQLSTATE, such as a remote server's. */
static volatile sig_atomic_t was_signalled = false;

static void
handle_cancel(SIGNAL_ARGS)
{
	was_signalled = true;
	server_forward_signal(StatementCancelHandler);
}

static int
my_place(void)
{
	return (int) (me - qcron_shared->workers);
}

/* Reports a run that ended with an error, by why it was stopped if it was. */
static void
report_error(Ticket *ticket, int sqlerrcode, const char *message, bool statement_timed_out)
{
	switch (ticket->stop)
	{
		case STOP_TIMEOUT:
			queue_report(ticket, RUN_TIMED_OUT, ERRCODE_QUERY_CANCELED,
						 "the run exceeded the job's timeout");
			break;
		case STOP_CANCEL:
			queue_report(ticket, RUN_CANCELLED, ERRCODE_QUERY_CANCELED, "the run was cancelled");
			break;
		case STOP_REPLACE:
			queue_report(ticket, RUN_CANCELLED, ERRCODE_QUERY_CANCELED,
						 "the run was replaced by a later one");
			break;
		case STOP_EVICT:
			ticket->outcome = OUTCOME_RETURNED;
			break;
		case STOP_NONE:
			if (sqlerrcode != ERRCODE_QUERY_CANCELED || !was_signalled)
				queue_report(ticket, RUN_FAILED, sqlerrcode, message);
			else
				queue_report(ticket, statement_timed_out ? RUN_TIMED_OUT : RUN_CANCELLED,
							 sqlerrcode, message);
			break;
	}
}

/* Else the launcher would try this login again and again. */
static void
fail_waiting_runs(void)
{
	const ExitError *error = &worker_exit_error;
	Ticket *ticket;

	while ((ticket = queue_peek(me)) != NULL)
	{
		queue_take(me, ticket);
		queue_report(ticket, RUN_FAILED, error->sqlerrcode,
					 error->sqlerrcode != 0 ? error->message : "the owner could not log in");
		queue_finish(ticket);
	}
}

/* Once for each run, since an attempt that fails ends the process, and that calls this again. */
static void
hand_over_details(Ticket *ticket)
{
	bool is_due = holds_details;
	RunDetails details;

	holds_details = false;
	if (!is_due || ticket->outcome == OUTCOME_RECORDED)
		return;
	details =
		execute_details(ticket->outcome == OUTCOME_REPORTED && ticket->status == RUN_SUCCEEDED);
	report_attach(ticket, &details);
}

/* A callback of its own, so that the ticket is finished even if this one raises an error. */
static void
on_exit_save_details(int code, Datum argument)
{
	client_stop_listening();
	execute_abandon();
	hand_over_details(me->ticket);
}

static void
on_exit_runner(int code, Datum argument)
{
	const ExitError *error = &worker_exit_error;
	bool terminated = error->sqlerrcode == ERRCODE_ADMIN_SHUTDOWN;
	Ticket *ticket = me->ticket;

	crash_notes_erase(my_place());

	/* A scheduler may outlive us in a shutdown, and must not count that as a crash. */
	if (ticket != NULL && ticket->outcome == OUTCOME_CUT_OFF && ticket->stop == STOP_NONE &&
		terminated && worker_server_is_stopping())
		ticket->outcome = OUTCOME_RETURNED;

	shared_lock_at_exit();
	if (ticket != NULL)
	{
		if (ticket->outcome == OUTCOME_CUT_OFF &&
			(ticket->stop != STOP_NONE || (error->sqlerrcode != 0 && !terminated)))
			report_error(ticket, error->sqlerrcode, error->message, false);
		queue_finish(ticket);
	}
	else if (!logged_in && !terminated && !me->retire)
		fail_waiting_runs();
	me->ticket = NULL;
	worker_leave(me);
	shared_unlock();
}

/* The job is read only now, so that a change holds for every run that starts after it. */
static bool
read_task(Ticket *ticket, Task *task)
{
	const char *objection = "the job was unscheduled";
	RunInput input = {0};
	Job job;

	if (DsaPointerIsValid(ticket->task))
	{
		if (!qcron_enabled)
			ereport(
				ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("qcron.enabled is off in database \"%s\"", get_database_name(MyDatabaseId)));
		task_unpack(ticket->task, task);
		return true;
	}

	if (tables_identity() == ticket->tables && job_fetch(ticket->job_id, &job))
		objection = job_objection(&job, me->role, ticket->manual);
	if (objection == NULL && ticket->has_input)
		input = input_fetch(ticket->run_id, &job);

	/* If it is offered again, qcron.enabled is off only for this role, which does not count. */
	if (objection == NULL && (job_runs_elsewhere(&job) || (!qcron_enabled && !ticket->bounced)))
	{
		ticket->outcome = OUTCOME_RETURNED;
		return false;
	}

	if (objection != NULL)
		queue_report(ticket, RUN_CANCELLED, 0, objection);
	else
		task_from_job(&job, input, task);
	return objection == NULL;
}

static void
apply_settings(const Task *task)
{
	ListCell *cell;

	SetConfigOption("application_name", psprintf("qcron: %.56s", task->name), PGC_USERSET,
					PGC_S_SESSION);
	foreach (cell, task->settings)
	{
		char *name;
		char *value;

		if (task_split_setting(lfirst(cell), &name, &value))
			SetConfigOption(name, value, superuser() ? PGC_SUSET : PGC_USERSET, PGC_S_SESSION);
	}
}

static void
start_clock(Ticket *ticket, const Task *task)
{
	shared_lock();
	ticket->started_at = GetCurrentTimestamp();
	if (task->timeout > 0 && ticket->stop == STOP_NONE)
	{
		ticket->deadline = shared_steady_now() + task->timeout;
		if (ticket->deadline < qcron_shared->launcher_wakes_at)
			shared_wake_launcher();
	}
	shared_unlock();
}

static void
describe_run(void *argument)
{
	const Ticket *ticket = argument;

	errcontext(CLIENT_RUN_CONTEXT, ticket->job_id, ticket->run_id);
}

static void
log_step(const Task *task, const char *step)
{
	if (task->log_label[0] != '\0')
		ereport(LOG_SERVER_ONLY, errmsg_internal("%s %s: %s", task->log_label, step, task->command),
				errhidestmt(true), errhidecontext(true));
}

/* False, with nothing done, if the run needs a fresh login. */
static bool
attempt_run(Ticket *ticket)
{
	MemoryContext run_context = CurrentMemoryContext;
	ErrorContextCallback context = {
		.previous = error_context_stack, .callback = describe_run, .arg = ticket};
	bool login_holds;
	bool go = false;
	Task task;

	/* A transaction of its own, so that the job can still choose its isolation level. */
	StartTransactionCommand();
	MemoryContextSwitchTo(run_context);
	error_context_stack = &context;
	login_holds = login_suits_ticket(ticket);
	if (login_holds)
	{
		tables_push_snapshot();
		go = read_task(ticket, &task);
		if (go)
			apply_settings(&task);
		PopActiveSnapshot();
	}
	CommitTransactionCommand();
	MemoryContextSwitchTo(run_context);

	if (go)
	{
		crash_notes_write(my_place(), ticket);
		start_clock(ticket, &task);
		elog(DEBUG1, "qcron: the run starts, as attempt %d", ticket->attempt);
		log_step(&task, "starting");
		execute_command(ticket, &task);
		log_step(&task, "completed");
	}
	error_context_stack = context.previous;
	return login_holds;
}

/* The part of PostgresMain's error recovery that applies without a client. */
static void
recover_from_error(Ticket *ticket)
{
	TimestampTz limit = get_timeout_finish_time(STATEMENT_TIMEOUT);
	bool timed_out = StatementTimeout > 0 && ticket->started_at != 0 &&
					 limit >= ticket->started_at && limit <= GetCurrentTimestamp();
	ErrorData *error;

	HOLD_INTERRUPTS();
	disable_all_timeouts(false);
	QueryCancelPending = false;
	error = CopyErrorData();
	if (!session_is_unfit())
		client_emit_error();
	worker_exit_error.sqlerrcode = 0;
	execute_abandon();

	AbortOutOfAnyTransaction();
	PortalErrorCleanup();
	jit_reset_after_error();
	FlushErrorState();

	if (ticket->outcome == OUTCOME_CUT_OFF && !session_is_unfit())
		report_error(ticket, error->sqlerrcode, error->message != NULL ? error->message : "",
					 timed_out);
	RESUME_INTERRUPTS();
}

/* False if the run has yet to take place, in a new process. */
static bool
try_run(Ticket *ticket, MemoryContext run_context)
{
	volatile bool attempted = true;

	MemoryContextSwitchTo(run_context);
	was_signalled = QueryCancelPending;
	session_begin_run(ticket);
	details_begin();
	result_begin();
	holds_details = true;
	client_listen(ticket->job_id, ticket->run_id);
	PG_TRY();
	{
		attempted = attempt_run(ticket);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(run_context);
		recover_from_error(ticket);
	}
	PG_END_TRY();
	client_stop_listening();
	login_note_run();

	MemoryContextSwitchTo(run_context);
	attempted = attempted && !session_is_unfit();
	holds_details = attempted;
	hand_over_details(ticket);
	return attempted;
}

static void
release_ticket(Ticket *ticket, bool attempted)
{
	Assert(LWLockHeldByMe(qcron_shared->lock) && me->ticket == ticket);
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
		report_error(ticket, 0, "", false);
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
	bool attempted = try_run(ticket, run_context);
	bool failed = ticket->outcome == OUTCOME_REPORTED && ticket->status != RUN_SUCCEEDED;

	/* Before the ticket is released, so that the job's next run cannot meet this one's locks. */
	bool is_clean = session_reset(!failed);

	elog(DEBUG1, "qcron: run " INT64_FORMAT " leaves its runner: %s", ticket->run_id,
		 attempted ? outcome_name(ticket) : "it needs a new process");
	shared_lock();
	me->retire |= !attempted || !is_clean;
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

/* The first run would otherwise be late by the time it takes to load these. */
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

	pqsignal(SIGINT, handle_cancel);
	me = worker_attach(argument, on_exit_runner);
	before_shmem_exit(on_exit_save_details, 0);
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
