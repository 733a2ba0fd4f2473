/*
 * execute.c
 *		Runs a job's command, and commits its record with its effects.
 *
 * This follows exec_simple_query(), except that the statements share one
 * transaction without being in a transaction block whenever they could mind.
 * So a procedure can commit, and VACUUM can follow SET.
 *
 * The record is written by a pre-commit callback.  That comes after deferred
 * triggers and every other piece of the job's own code, and it sees the commits
 * that a procedure or VACUUM makes by itself.  The first of those leaves a
 * "running" record, which keeps the run from being repeated after a crash.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "parser/analyze.h"
#include "pgstat.h"
#include "storage/ipc.h"
#include "storage/proc.h"
#include "tcop/pquery.h"
#include "tcop/tcopprot.h"
#include "tcop/utility.h"
#include "utils/memutils.h"
#include "utils/ps_status.h"
#include "utils/snapmgr.h"
#include "utils/timeout.h"
#include "utils/timestamp.h"

#include "jobs/ipc/current_run.h"
#include "jobs/runner/arguments.h"
#include "jobs/runner/details.h"
#include "jobs/runner/execute.h"
#include "jobs/runner/result.h"
#include "jobs/runner/session.h"
#include "jobs/runner/statement_log.h"
#include "jobs/runner/statements.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

static struct
{
	Ticket *ticket;
	List *args;
	bool finishing; /* the next commit is the last */
	int commits;
	char tag[COMPLETION_TAG_BUFSIZE];
} execution;

RunDetails
execute_details(bool succeeded)
{
	RunDetails details = details_get(succeeded);

	details.has_rows = true;
	details.rows = result_rows();
	return details;
}

static void
write_record(const Ticket *ticket, RunStatus status)
{
	Run run = {.run_id = ticket->run_id,
			   .job_id = ticket->job_id,
			   .scheduled_at = ticket->scheduled_at,
			   .started_at = ticket->started_at,
			   .finished_at = status == RUN_SUCCEEDED ? GetCurrentTimestamp() : 0,
			   .attempt = ticket->attempt,
			   .pid = MyProcPid,
			   .chain_id = ticket->chain_id,
			   .has_input = ticket->has_input,
			   .status = status,
			   .message = status == RUN_SUCCEEDED ? execution.tag : NULL};

	if (status == RUN_SUCCEEDED)
		run.details = execute_details(true);

	/* Once locked, the table cannot be dropped and made anew. */
	table_lock(&run_table, RowExclusiveLock);
	if (tables_identity() != ticket->tables)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("extension \"qcron\" was dropped while the job ran"));

	tables_push_snapshot();
	if (ticket->committed_part)
		history_replace(&run);
	else
		history_insert(&run);
	PopActiveSnapshot();
}

/*
 * A run that was told to stop must not go on or commit, even if it has trapped the cancel.  This
 * takes no lock: an order that it misses is seen before the commit.
 */
static void
end_if_stopped(const Ticket *ticket)
{
	if (ticket->stop != STOP_NONE || session_is_unfit())
		ereport(ERROR, errcode(ERRCODE_QUERY_CANCELED), errmsg("canceling the run of a job"));
}

static void
before_commit(Ticket *ticket)
{
	SteadyTime now = shared_steady_now();

	/* The launcher enforces the deadline, but it may be restarting. */
	shared_lock();
	ticket->commit_began = now;
	if (ticket->stop == STOP_NONE && ticket->deadline != 0 && ticket->deadline <= now)
		ticket->stop = STOP_TIMEOUT;
	shared_unlock();
	end_if_stopped(ticket);

	if (ticket->database != ticket->home)
		return;
	if (execution.finishing)
		write_record(ticket, RUN_SUCCEEDED);
	else if (!ticket->committed_part)
		write_record(ticket, RUN_RUNNING);
}

static void
after_commit(Ticket *ticket)
{
	ticket->commit_began = 0;
	execution.commits++;
	result_end_transaction(true);
	if (!execution.finishing)
	{
		ticket->committed_part = true;
		return;
	}
	Assert(ticket->outcome == OUTCOME_CUT_OFF);
	if (ticket->database == ticket->home)
		ticket->outcome = OUTCOME_RECORDED;
	else
		queue_report(ticket, RUN_SUCCEEDED, 0, execution.tag);
	execution.ticket = NULL;
	current_run_end();
}

static void
follow_transaction(XactEvent event, void *argument)
{
	/*
	 * An exiting process commits to drop its temporary tables.  That is no part of a run, and
	 * nothing could end its wait for a missing standby.
	 */
	if (proc_exit_inprogress)
	{
		synchronous_commit = SYNCHRONOUS_COMMIT_OFF;
		return;
	}
	if (execution.ticket == NULL)
		return;
	if (event == XACT_EVENT_PRE_COMMIT)
		before_commit(execution.ticket);
	else if (event == XACT_EVENT_COMMIT)
		after_commit(execution.ticket);
	else if (event == XACT_EVENT_ABORT)
		result_end_transaction(false);
}

void
execute_initialize(void)
{
	RegisterXactCallback(follow_transaction, NULL);
}

void
execute_abandon(void)
{
	execution.ticket = NULL;
	current_run_end();
	result_end_transaction(false);
	debug_query_string = NULL;
}

static void
remember_tag(const QueryCompletion *completion)
{
	const char *name = GetCommandTagName(completion->commandTag);

	if (command_tag_display_rowcount(completion->commandTag))
		snprintf(execution.tag, sizeof(execution.tag), "%s%s " UINT64_FORMAT, name,
				 completion->commandTag == CMDTAG_INSERT ? " 0" : "", completion->nprocessed);
	else
		strlcpy(execution.tag, name, sizeof(execution.tag));
}

static List *
plan_statement(RawStmt *statement, const char *command)
{
	bool needs_snapshot = analyze_requires_snapshot(statement);
	List *queries;
	List *plans;

	if (needs_snapshot)
		PushActiveSnapshot(GetTransactionSnapshot());
	queries =
		pg_analyze_and_rewrite_withcb(statement, command, arguments_bind, execution.args, NULL);
	plans = pg_plan_queries(queries, command, CURSOR_OPT_PARALLEL_OK, NULL);
	if (needs_snapshot)
		PopActiveSnapshot();
	return plans;
}

static QueryCompletion
run_statement(RawStmt *statement, const char *command, MemoryContext plan_context,
			  DestReceiver *receiver)
{
	CommandTag tag = CreateCommandTag(statement->stmt);
	QueryCompletion completion;
	List *plans;
	Portal portal;

	pgstat_report_query_id(0, true);
	set_ps_display(GetCommandTagName(tag));
	if (StatementTimeout > 0)
		enable_timeout_after(STATEMENT_TIMEOUT, StatementTimeout);

	MemoryContextSwitchTo(plan_context);
	plans = plan_statement(statement, command);
	portal = CreatePortal("", true, true);
	portal->visible = false;
	PortalDefineQuery(portal, NULL, command, tag, plans, NULL);
	PortalStart(portal, NULL, 0, InvalidSnapshot);

	/* The other strategies would store all the rows, of RETURNING say, before sending any. */
	if (portal->strategy != PORTAL_ONE_SELECT)
		portal->strategy = PORTAL_MULTI_QUERY;

	MemoryContextSwitchTo(CurTransactionContext);
	server_portal_run(portal, receiver, &completion);
	PortalDrop(portal, false);

	if (get_timeout_active(STATEMENT_TIMEOUT))
		disable_timeout(STATEMENT_TIMEOUT, false);
	return completion;
}

/* Commits, unless the job has begun a transaction block of its own. */
static void
next_transaction_command(void)
{
	CommitTransactionCommand();
	StartTransactionCommand();
}

static void
execute_statement(List *statements, const ListCell *cell, const char *command,
				  MemoryContext plan_context)
{
	RawStmt *statement = lfirst_node(RawStmt, cell);
	const Node *node = statement->stmt;
	bool is_commit = statement_is(node, TRANS_STMT_COMMIT);
	bool is_last = lnext(statements, cell) == NULL;
	QueryCompletion completion;
	int commits;

	CHECK_FOR_INTERRUPTS();
	statement_refuse_impossible(node);
	session_begin_statement(node);
	if (cell != list_head(statements) && statement_refuses_block(node))
		next_transaction_command();

	/* The statements are in a transaction, so ending it deserves no warning. */
	if ((is_commit || statement_is(node, TRANS_STMT_ROLLBACK)) && !IsTransactionBlock())
	{
		BeginTransactionBlock();
		next_transaction_command();
	}

	commits = execution.commits;
	if (statement_wants_block(node, list_length(statements) == 1))
		BeginImplicitTransactionBlock();
	completion = run_statement(statement, command, plan_context,
							   is_last ? result_receiver() : None_Receiver);
	EndImplicitTransactionBlock();
	remember_tag(&completion);

	/* Our pre-commit callback is too late for postgres_fdw, which commits in an earlier one. */
	end_if_stopped(execution.ticket);

	if (IsA(node, TransactionStmt))
	{
		/* BEGIN; ...; COMMIT is one transaction, and its record belongs in it. */
		execution.finishing = is_last && is_commit && !((const TransactionStmt *) node)->chain;
		next_transaction_command();
	}
	else if (!is_last &&
			 ((MyXactFlags & XACT_FLAGS_NEEDIMMEDIATECOMMIT) != 0 || execution.commits != commits))
		next_transaction_command();
	else
		CommandCounterIncrement();
	result_count_rows(node, &completion);
}

void
execute_command(Ticket *ticket, const Task *task)
{
	const char *command = task->command;
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext plan_context =
		AllocSetContextCreate(caller, "qcron statement", ALLOCSET_DEFAULT_SIZES);
	List *statements;
	ListCell *cell;
	bool was_logged;

	Assert(!IsTransactionOrTransactionBlock() && execution.ticket == NULL);
	memset(&execution, 0, sizeof(execution));
	execution.ticket = ticket;
	execution.args = task->args;
	current_run_begin(ticket, task);
	debug_query_string = command;
	SetCurrentStatementStartTimestamp();
	pgstat_report_activity(STATE_RUNNING, command);

	StartTransactionCommand();
	MemoryContextSwitchTo(caller);
	statements = pg_parse_query(command);
	was_logged = statement_log_start(task, statements);
	foreach (cell, statements)
	{
		execute_statement(statements, cell, command, plan_context);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(plan_context);
	}

	if (IsTransactionBlock())
		ereport(ERROR, errcode(ERRCODE_ACTIVE_SQL_TRANSACTION),
				errmsg("the job left a transaction open"),
				errhint("End the command with COMMIT, or leave out BEGIN."));
	execution.finishing = true;
	CommitTransactionCommand();
	MemoryContextSwitchTo(caller);
	Assert(ticket->outcome != OUTCOME_CUT_OFF);
	statement_log_end(task, was_logged);
	debug_query_string = NULL;
}
