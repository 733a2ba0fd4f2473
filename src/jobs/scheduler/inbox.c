/*
 * inbox.c
 *		Acts on the requests that sessions have committed.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "jobs/scheduler/ending.h"
#include "jobs/scheduler/inbox.h"
#include "jobs/scheduler/progress.h"
#include "jobs/scheduler/settle.h"
#include "jobs/scheduler/withdraw.h"
#include "jobs/store/ids.h"
#include "jobs/store/pruning.h"
#include "jobs/store/request.h"

#define REQUESTS_PER_PASS 256
#define JOBS_PER_PASS 256

typedef struct StoredRequest
{
	Request request;
	ItemPointerData tid;
} StoredRequest;

static List *
first_requests(int limit)
{
	List *requests = NIL;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &request_table, NULL);
	while (list_length(requests) < limit && (tuple = scan_next(&scan)) != NULL)
	{
		StoredRequest *stored = palloc(sizeof(StoredRequest));

		*stored = (StoredRequest){.request = request_from_tuple(tuple), .tid = tuple->t_self};
		requests = lappend(requests, stored);
	}
	scan_end(&scan);
	return requests;
}

bool
inbox_has_restore(void)
{
	List *first = first_requests(1);

	return first != NIL && ((StoredRequest *) linitial(first))->request.kind == REQUEST_RESTORE;
}

static void
apply_to_job(Pass *pass, const Request *request, int64 job_id)
{
	Recall cancel = {.queued_before = request->requested_at,
					 .stop = STOP_CANCEL,
					 .status = RUN_CANCELLED,
					 .message = "the run was cancelled"};
	OpenJob open;
	Timing timing;

	pass_next_item(pass);
	if (!open_job(job_id, &open))
		return;

	if (request->kind == REQUEST_RECOUNT || request->kind == REQUEST_RECONCILE ||
		request->kind == REQUEST_RESTORE)
		pruning_recount(&open.state, book_has);

	if (request->kind == REQUEST_CANCEL)
		ending_recall(pass, &open, &cancel);
	else if (request->kind == REQUEST_RESTORE)
		progress_restart(pass, &open, request->requested_at);
	else if (request->kind != REQUEST_RECOUNT)
	{
		/* A ready ticket has the old priority, and for another database the old command. */
		book_update_job(&open.job);
		withdraw_job(job_id);
		progress_follow(pass, &open, request->requested_at, &timing);
		if (!open_job_prune(&open))
		{
			request_insert(&(Request){
				.kind = REQUEST_JOB, .job_id = job_id, .requested_at = request->requested_at});
			pass->requests_left = true;
		}
	}
	open_job_save(pass, &open);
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
		settle_load_claims(pass);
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
		request_insert(&request);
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
		!(request->kind == REQUEST_RECOUNT || (is_about_many(request) && !request->calendar)))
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
		if (request->kind == REQUEST_RUN)
			settle_load_claim(pass, request->run_id);
		else
			apply_to_job(pass, request, request->job_id);
	}
	return list_length(requests) < REQUESTS_PER_PASS && !pass->requests_left;
}
