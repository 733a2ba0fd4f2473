/*
 * inbox.c
 *		Acts on the requests that sessions have committed.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/snapmgr.h"

#include "jobs/scheduler/backfill.h"
#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/inbox.h"
#include "jobs/scheduler/progress.h"
#include "jobs/scheduler/settle.h"
#include "jobs/scheduler/withdraw.h"
#include "jobs/store/ids.h"
#include "jobs/store/pruning.h"
#include "jobs/store/request.h"
#include "jobs/store/tables.h"

#define REQUESTS_PER_PASS 256
#define JOBS_PER_PASS 256

typedef struct StoredRequest
{
	Request request;
	ItemPointerData tid;
} StoredRequest;

/* The unread requests of one kind.  Scans start at from, past the rows of those that were read. */
typedef struct Tray
{
	RequestKind kind;
	TimestampTz from;
} Tray;

static Tray trays[] = {
	{REQUEST_RESTORE, TIME_NEVER},	{REQUEST_POOLS, TIME_NEVER},	 {REQUEST_RUN, TIME_NEVER},
	{REQUEST_CANCEL, TIME_NEVER},	{REQUEST_JOB, TIME_NEVER},		 {REQUEST_RECOUNT, TIME_NEVER},
	{REQUEST_CALENDAR, TIME_NEVER}, {REQUEST_RECONCILE, TIME_NEVER}, {REQUEST_LATER, TIME_NEVER}};

#define foreach_tray(name) foreach_in_array (Tray, name, trays, lengthof(trays))

void
inbox_expect(TimestampTz from)
{
	foreach_tray (tray)
		tray->from = Min(tray->from, from);
}

TimestampTz
inbox_unread_from(void)
{
	TimestampTz from = TIME_NEVER;

	foreach_tray (tray)
		from = Min(from, tray->from);
	return from;
}

/* Appends a tray's requests until the list has that many, and moves its start to the first. */
static List *
read_tray(Tray *tray, Snapshot snapshot, List *requests, int limit)
{
	TimestampTz first = TIME_NEVER;
	RowScan scan;
	HeapTuple tuple;

	if (tray->from == TIME_NEVER || list_length(requests) >= limit)
		return requests;

	/* 1.0's index is not in the order of time, so it is always read from the start. */
	scan_init(&scan, &request_table, NULL);
	scan_where_id(&scan, REQUEST_KIND, tray->kind);
	if (tables_have_chains())
		scan_where(&scan, REQUEST_TIME, BTGreaterEqualStrategyNumber,
				   TimestampTzGetDatum(tray->from));
	scan_start(&scan, snapshot);
	while (list_length(requests) < limit && (tuple = scan_next(&scan)) != NULL)
	{
		StoredRequest *stored = palloc(sizeof(StoredRequest));

		*stored = (StoredRequest){.request = request_from_tuple(tuple), .tid = tuple->t_self};
		requests = lappend(requests, stored);
		first = Min(first, tables_have_chains() ? stored->request.requested_at : TIME_NONE);
	}
	scan_end(&scan);
	tray->from = first;
	return requests;
}

/* One snapshot serves all kinds, so that no request is seen without those committed before it. */
static List *
first_requests(int limit)
{
	Snapshot snapshot = RegisterSnapshot(GetCatalogSnapshot(table_relid(&request_table)));
	List *requests = NIL;

	foreach_tray (tray)
		requests = read_tray(tray, snapshot, requests, limit);
	UnregisterSnapshot(snapshot);
	return requests;
}

bool
inbox_has_restore(void)
{
	Assert(trays[0].kind == REQUEST_RESTORE);
	return read_tray(&trays[0], NULL, NIL, 1) != NIL;
}

/* Leaves the rest of a request's work to a later pass. */
static void
leave_request(Pass *pass, const Request *request)
{
	request_insert(request);
	foreach_tray (tray)
	{
		if (tray->kind == request->kind)
			tray->from = Min(tray->from, request->requested_at);
	}
	pass->requests_left = true;
}

static void
cancel_runs(Pass *pass, OpenJob *open, const Request *request)
{
	Recall cancel = {.queued_before = request->requested_at,
					 .ends_chains = true,
					 .stop = STOP_CANCEL,
					 .status = RUN_CANCELLED,
					 .message = "the run was cancelled"};
	Claim *claim = book_find(request->run_id);

	if (request->run_id == 0)
	{
		backfill_cancel(request->job_id, request->requested_at);
		ending_recall(pass, open, &cancel);
	}
	else if (claim != NULL && claim->row.job_id == request->job_id)
	{
		ending_recall_claim(pass, open, claim, &cancel);
		book_advance(request->job_id);
	}
}

/* A ready ticket has the old priority and pool, and for another database the old command. */
static void
requeue(const OpenJob *open)
{
	book_update_job(&open->job, &open->state);
	withdraw_job(open->state.job_id);
}

static void
follow_change(Pass *pass, OpenJob *open, const Request *request)
{
	Timing timing;

	requeue(open);
	progress_follow(pass, open, request->requested_at, &timing);
	if (!open_job_prune(open))
		leave_request(pass, &(Request){.kind = REQUEST_JOB,
									   .job_id = open->state.job_id,
									   .requested_at = request->requested_at});
}

static void
apply_to_job(Pass *pass, const Request *request, int64 job_id)
{
	OpenJob open;

	pass_next_item(pass);
	if (!open_job(job_id, &open))
		return;

	if (request->kind == REQUEST_RECOUNT || request->kind == REQUEST_RECONCILE ||
		request->kind == REQUEST_RESTORE)
		pruning_recount(&open.state, book_has);

	if (request->kind == REQUEST_CANCEL)
		cancel_runs(pass, &open, request);
	else if (request->kind == REQUEST_RESTORE)
		progress_restart(pass, &open, request->requested_at);
	else if (request->kind != REQUEST_RECOUNT)
		follow_change(pass, &open, request);
	backfill_continue(pass, &open);
	open_job_save(pass, &open);
}

/* Runs that have a place but have not started must ask again, since a pool may have shrunk. */
static void
requeue_pooled_jobs(Pass *pass)
{
	ListCell *cell;

	MemoryContextSwitchTo(pass->memory);
	foreach (cell, book_pooled_jobs())
	{
		OpenJob open;

		pass_next_item(pass);
		if (open_job(*(int64 *) lfirst(cell), &open))
			requeue(&open);
	}
}

/* Does a part of a request about many jobs, and leaves a request for the rest. */
static void
apply_to_jobs(Pass *pass, Request request)
{
	int64 ids[JOBS_PER_PASS];
	int count = 0;
	RowScan scan;
	HeapTuple tuple;

	if (request.job_id == 0 && request.kind != REQUEST_CALENDAR)
	{
		ids_repair();
		settle_load_claims(pass, 0);
		open_job_earliest_due = TIME_NONE;
	}

	scan_init(&scan, &job_table, request.calendar != NULL ? "job_calendar_idx" : NULL);
	if (request.calendar != NULL)
		scan_where(&scan, JOB_CALENDAR, BTEqualStrategyNumber,
				   CStringGetTextDatum(request.calendar));
	scan_where(&scan, JOB_ID, BTGreaterEqualStrategyNumber, Int64GetDatum(request.job_id + 1));
	while (count < JOBS_PER_PASS && (tuple = scan_next(&scan)) != NULL)
		ids[count++] = scan_id(&scan, tuple, JOB_ID);
	scan_end(&scan);

	for (int i = 0; i < count; i++)
		apply_to_job(pass, &request, ids[i]);
	if (count == JOBS_PER_PASS)
	{
		request.job_id = ids[count - 1];
		leave_request(pass, &request);
	}
}

static bool
is_about_many(const Request *request)
{
	return request->kind == REQUEST_RESTORE || request->kind == REQUEST_RECONCILE ||
		   request->kind == REQUEST_CALENDAR;
}

/* Whether acting on the next request does all that this one asks. */
static bool
is_covered(const Request *request, Request *next)
{
	if (next->kind != request->kind || next->job_id != request->job_id ||
		!(request->kind == REQUEST_RECOUNT || request->kind == REQUEST_POOLS ||
		  (is_about_many(request) && !request->calendar)))
		return false;
	next->requested_at = Min(next->requested_at, request->requested_at);
	return true;
}

bool
inbox_read(Pass *pass)
{
	List *requests;
	ListCell *cell;

	MemoryContextSwitchTo(pass->memory);
	requests = first_requests(REQUESTS_PER_PASS);
	foreach (cell, requests)
	{
		StoredRequest *stored = lfirst(cell);
		const Request *request = &stored->request;
		const ListCell *next = lnext(requests, cell);

		pass_next_item(pass);
		pass->worked = true;
		row_delete(&request_table, &stored->tid);
		if (next != NULL && is_covered(request, &((StoredRequest *) lfirst(next))->request))
			continue;

		if (is_about_many(request))
		{
			apply_to_jobs(pass, *request);
			return false;
		}

		/* A run that is to be cancelled may be one of run_later whose own request comes later. */
		if (request->run_id != 0)
			settle_load_claim(pass, request->run_id);
		if (request->kind == REQUEST_POOLS)
			requeue_pooled_jobs(pass);
		else if (request->kind != REQUEST_RUN && request->kind != REQUEST_LATER)
			apply_to_job(pass, request, request->job_id);
	}
	if (list_length(requests) == REQUESTS_PER_PASS || pass->requests_left)
		return false;
	foreach_tray (tray)
		tray->from = TIME_NEVER;
	return true;
}
