/*
 * run.c
 *		Takes one run from its ticket to its outcome.
 */
#include "postgres.h"

#include "access/xact.h"
#include "jit/jit.h"
#include "libpq/pqsignal.h"
#include "miscadmin.h"
#include "storage/proc.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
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
#include "jobs/runner/run.h"
#include "jobs/runner/session.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

/* The ticket whose run's details are being collected, until they have been handed over. */
static Ticket *awaits_details = NULL;

/* Tells our own cancel from an error with its SQLSTATE, such as a remote server's. */
static volatile sig_atomic_t was_signalled = false;

static void
handle_cancel(SIGNAL_ARGS)
{
	was_signalled = true;
	server_forward_signal(StatementCancelHandler);
}

void
run_handle_cancels(void)
{
	pqsignal(SIGINT, handle_cancel);
}

void
run_report_error(Ticket *ticket, int sqlerrcode, const char *message, bool statement_timed_out)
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

/* Tries only once for each run: an error here ends the process, and that calls this again. */
static void
hand_over_details(void)
{
	Ticket *ticket = awaits_details;
	RunDetails details;

	awaits_details = NULL;
	if (ticket == NULL || ticket->outcome == OUTCOME_RECORDED)
		return;
	details =
		execute_details(ticket->outcome == OUTCOME_REPORTED && ticket->status == RUN_SUCCEEDED);
	report_attach(ticket, &details);
}

void
run_save_details_at_exit(int code, Datum argument)
{
	client_stop_listening();
	execute_abandon();
	hand_over_details();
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
		objection = job_objection(&job, ticket->role, ticket->manual);
	if (objection == NULL && ticket->has_input)
		input = input_fetch(ticket->run_id, &job);

	/*
	 * The job may have moved to another database, or qcron.enabled may have been turned off, since
	 * the ticket was made.  The scheduler decides then.  If it offers the run again, the setting is
	 * off only for this role, which does not count.
	 */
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
attempt_run(Ticket *ticket, int place)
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
		crash_notes_write(place, ticket);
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
	/* statement_timeout and pg_cancel_backend() raise the same error; only the time tells them
	 * apart. */
	TimestampTz limit = get_timeout_finish_time(STATEMENT_TIMEOUT);
	bool timed_out = StatementTimeout > 0 && ticket->started_at != 0 &&
					 limit >= ticket->started_at && limit <= GetCurrentTimestamp();
	ErrorData *error;

	HOLD_INTERRUPTS();
	disable_all_timeouts(false);
	QueryCancelPending = false;
	error = CopyErrorData();
	session_note_error(error);

	/* A run that will start again in a new process has not failed. */
	if (!session_is_unfit())
		client_emit_error();
	worker_exit_error.sqlerrcode = 0;
	execute_abandon();

	AbortOutOfAnyTransaction();
	PortalErrorCleanup();
	jit_reset_after_error();
	FlushErrorState();

	if (ticket->outcome == OUTCOME_CUT_OFF && !session_is_unfit())
		run_report_error(ticket, error->sqlerrcode, error->message != NULL ? error->message : "",
						 timed_out);
	RESUME_INTERRUPTS();
}

bool
run_try(Ticket *ticket, int place, MemoryContext run_context)
{
	volatile bool attempted = true;

	Assert(ticket->state == TICKET_RUNNING && ticket->outcome == OUTCOME_CUT_OFF);
	Assert(ticket->database == MyDatabaseId && ticket->pid == MyProcPid);
	MemoryContextSwitchTo(run_context);
	was_signalled = QueryCancelPending;
	session_begin_run(ticket);
	details_begin();
	result_begin();
	awaits_details = ticket;
	client_listen(ticket->job_id, ticket->run_id);
	PG_TRY();
	{
		attempted = attempt_run(ticket, place);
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
	awaits_details = attempted ? ticket : NULL;
	hand_over_details();
	return attempted;
}
