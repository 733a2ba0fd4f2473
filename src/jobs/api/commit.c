/*
 * commit.c
 *		How a session tells the scheduler of a change: at commit, or never.
 *
 * Requests are written only at commit, because a job's fires count from then.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/resowner.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "jobs/api/commit.h"
#include "jobs/ipc/queue.h"
#include "jobs/store/tables.h"

typedef struct Pending
{
	Request request;
	SubTransactionId made_in;
} Pending;

/* In TopTransactionContext, oldest first. */
static List *pending = NIL;
static int pending_alerts = 0;
static bool committed = false;
static SteadyTime commit_began;
static TimestampTz oldest_written; /* among the pending, once they are rows */

static bool
repeats_last(const Request *request)
{
	const Request *last = pending != NIL ? &((Pending *) llast(pending))->request : NULL;

	return last != NULL && last->kind == request->kind && last->job_id == request->job_id &&
		   last->run_id == request->run_id && last->requested_at == request->requested_at &&
		   (request->calendar == NULL || strcmp(last->calendar, request->calendar) == 0);
}

void
request_at_commit(Request request)
{
	MemoryContext caller;
	Pending *entry;

	if (repeats_last(&request))
		return;
	caller = MemoryContextSwitchTo(TopTransactionContext);
	entry = palloc(sizeof(Pending));
	*entry = (Pending){.request = request, .made_in = GetCurrentSubTransactionId()};
	if (request.calendar != NULL)
		entry->request.calendar = pstrdup(request.calendar);
	pending = lappend(pending, entry);
	MemoryContextSwitchTo(caller);
	request_alert_at_commit(ALERT_DATABASE);
}

void
request_alert_at_commit(int alerts)
{
	if (qcron_shared == NULL)
		return;

	/* Attaching can fail, so it must not be left until after the commit. */
	shared_area();
	pending_alerts |= alerts;
}

/* The databases may lie in a further segment, which must be attached before the commit too. */
static void
prepare_alerts(void)
{
	if (pending_alerts == 0)
		return;
	shared_lock();
	(void) shared_databases();
	shared_unlock();
	commit_began = shared_steady_now();
}

static void
write_pending(void)
{
	TimestampTz now;
	MemoryContext scratch;
	MemoryContext caller;
	ListCell *cell;

	if (pending == NIL || !OidIsValid(tables_identity()))
		return;

	oldest_written = now = GetCurrentTimestamp();
	scratch = AllocSetContextCreate(TopTransactionContext, "qcron request", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);
	tables_push_snapshot();
	foreach (cell, pending)
	{
		Request request = ((Pending *) lfirst(cell))->request;

		CHECK_FOR_INTERRUPTS();
		if (request.requested_at == 0)
			request.requested_at = now;

		/* Loaded rows may include requests of any age. */
		if (request.kind == REQUEST_RESTORE || request.kind == REQUEST_RECONCILE)
			oldest_written = TIME_NONE;
		oldest_written = Min(oldest_written, request.requested_at);
		request_insert(&request);
		MemoryContextReset(scratch);
	}
	PopActiveSnapshot();
	MemoryContextSwitchTo(caller);
}

static void
follow_transaction(XactEvent event, void *argument)
{
	if (event == XACT_EVENT_PRE_COMMIT)
	{
		write_pending();
		prepare_alerts();
	}
	else if (event == XACT_EVENT_COMMIT)
		committed = true;
	else if (event == XACT_EVENT_PRE_PREPARE && pending != NIL)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot PREPARE a transaction that has changed qcron's jobs or calendars"));
	else if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE)
	{
		pending = NIL;
		pending_alerts = 0;
	}
}

static void
follow_subtransaction(SubXactEvent event, SubTransactionId id, SubTransactionId parent,
					  void *argument)
{
	/* Ids only grow, so all that it and its children asked for is at the end. */
	while (event == SUBXACT_EVENT_ABORT_SUB && pending != NIL &&
		   ((Pending *) llast(pending))->made_in >= id)
		pending = list_delete_last(pending);
}

/* A superuser may have written any state, so qcron.status must look at them again. */
static void
note_direct_write(void)
{
	Database *database = shared_find_database(MyDatabaseId);

	if (database != NULL)
		database->halts_changed++;
}

/* A wake-up that comes with no request may be for rows that were loaded, of any age. */
static void
move_bookmark(Bookmarks *bookmarks)
{
	if (pending == NIL || bookmarks->requests_from == 0)
		bookmarks->requests_from = 0;
	else
		bookmarks->requests_from = Min(bookmarks->requests_from, oldest_written);
}

static void
send_alerts(void)
{
	bool has_tasks;
	ListCell *cell;

	if (pending_alerts & ALERT_LOGINS)
		pg_atomic_fetch_add_u32(&qcron_shared->login_epoch, 1);

	shared_lock();

	/* Runs are stopped from here, since they may hold every worker slot. */
	has_tasks = queue_has_tasks();
	foreach (cell, pending)
	{
		const Request *request = &((Pending *) lfirst(cell))->request;

		if (request->kind == REQUEST_CANCEL)
			queue_cancel_job(request->job_id, request->run_id, commit_began);
		else if (request->kind == REQUEST_JOB && has_tasks)
			queue_return_tasks(request->job_id);
		else if (request->kind == REQUEST_RESTORE || request->kind == REQUEST_RECONCILE)
			note_direct_write();
	}
	foreach_database (database)
	{
		if (database->oid == MyDatabaseId && (pending_alerts & ALERT_DATABASE))
			move_bookmark(&database->bookmarks);
		if ((database->oid == MyDatabaseId && (pending_alerts & ALERT_DATABASE)) ||
			(database->has_extension && (pending_alerts & ALERT_LOGINS)))
			shared_wake_database(database);
	}
	if ((pending_alerts & ALERT_DATABASE_LIST) || shared_find_database(MyDatabaseId) == NULL)
	{
		qcron_shared->list_databases = true;
		shared_wake_launcher();
	}
	shared_unlock();
}

/* Commit callbacks run before invalidations are sent: a worker woken there could miss them. */
static void
follow_release(ResourceReleasePhase phase, bool is_commit, bool is_top_level, void *argument)
{
	if (phase != RESOURCE_RELEASE_AFTER_LOCKS || !committed)
		return;
	committed = false;
	if (pending_alerts != 0)
		send_alerts();
	pending = NIL;
	pending_alerts = 0;
}

void
request_install(void)
{
	RegisterXactCallback(follow_transaction, NULL);
	RegisterSubXactCallback(follow_subtransaction, NULL);
	RegisterResourceReleaseCallback(follow_release, NULL);
}
