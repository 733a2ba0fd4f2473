/*
 * lookup.c
 *		Reading jobs and runs for the views.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "jobs/api/lookup.h"
#include "jobs/ipc/queue.h"
#include "jobs/store/chain.h"

static HeapTuple
fetch_row(Table *table, int64 id)
{
	RowScan scan;

	scan_init(&scan, table, NULL);
	scan_where_id(&scan, 0, id);
	scan_start(&scan, GetActiveSnapshot());
	return scan_last(&scan);
}

bool
lookup_job(int64 job_id, Job *job)
{
	HeapTuple tuple = fetch_row(&job_table, job_id);

	if (tuple != NULL)
		job_from_tuple(tuple, job);
	return tuple != NULL;
}

static int
compare_names(const ListCell *a, const ListCell *b)
{
	return strcmp(job_text(lfirst(a), JOB_NAME), job_text(lfirst(b), JOB_NAME));
}

/* The jobs at the far end of a job's links. */
static List *
list_linked(int64 job_id, const char *index, int near_column, int far_column)
{
	List *jobs = NIL;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &link_table, index);
	scan_where_id(&scan, near_column, job_id);
	scan_start(&scan, GetActiveSnapshot());
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Job *job = palloc(sizeof(Job));

		if (lookup_job(scan_id(&scan, tuple, far_column), job))
			jobs = lappend(jobs, job);
	}
	scan_end(&scan);
	list_sort(jobs, compare_names);
	return jobs;
}

List *
lookup_parents(int64 job_id)
{
	return list_linked(job_id, NULL, LINK_JOB_ID, LINK_AFTER_ID);
}

List *
lookup_followers(int64 job_id)
{
	return list_linked(job_id, "link_after_idx", LINK_AFTER_ID, LINK_JOB_ID);
}

RunIf
lookup_run_if(const Job *job)
{
	int found =
		job_has(job, JOB_RUN_IF) ? job_find_name(job_run_if_names, job_text(job, JOB_RUN_IF)) : -1;

	return found >= 0 ? (RunIf) found : RUN_IF_SUCCEEDED;
}

bool
lookup_run(int64 run_id, Run *run)
{
	HeapTuple tuple = fetch_row(&run_table, run_id);

	if (tuple != NULL)
		history_from_tuple(tuple, run);
	return tuple != NULL;
}

void
lookup_history(RowScan *scan, int64 job_id, bool succeeded)
{
	scan_init(scan, &run_table, "run_job_idx");
	scan_where_id(scan, RUN_JOB_ID, job_id);
	scan_where(scan, RUN_IS_SUCCESS, BTEqualStrategyNumber, BoolGetDatum(succeeded));
	scan_start(scan, GetActiveSnapshot());
}

/* Replaces *last with a newer run from one half of a job's history, if there is one. */
static void
find_newer_run(int64 job_id, bool succeeded, bool with_dropped, Run *last)
{
	RowScan scan;
	HeapTuple tuple;

	lookup_history(&scan, job_id, succeeded);
	while ((tuple = scan_prev(&scan)) != NULL && scan_id(&scan, tuple, RUN_ID) > last->run_id)
	{
		Run run;

		history_from_tuple(tuple, &run);
		if (run.status != RUN_RUNNING &&
			(with_dropped || (run.status != RUN_SKIPPED && run.status != RUN_MISSED)))
		{
			*last = run;
			break;
		}
	}
	scan_end(&scan);
}

bool
lookup_last_run(int64 job_id, bool with_dropped, Run *run)
{
	run->run_id = PG_INT64_MIN;
	find_newer_run(job_id, true, with_dropped, run);
	find_newer_run(job_id, false, with_dropped, run);
	return run->run_id != PG_INT64_MIN;
}

List *
lookup_started_runs(void)
{
	List *runs = NIL;

	if (qcron_shared == NULL)
		return NIL;

	/* A run that has ended still counts until its record is there. */
	shared_lock();
	foreach_ticket (ticket)
	{
		StartedRun *run;

		if ((ticket->state != TICKET_RUNNING && ticket->state != TICKET_DONE) ||
			ticket->home != MyDatabaseId || ticket->started_at == 0)
			continue;
		run = palloc(sizeof(StartedRun));
		*run = (StartedRun){.run_id = ticket->run_id,
							.job_id = ticket->job_id,
							.role = ticket->role,
							.started_at = ticket->started_at,
							.pid = ticket->pid};
		runs = lappend(runs, run);
	}
	shared_unlock();
	return runs;
}

bool
lookup_owed_run(int64 run_id, int64 job_id, const List *started, Run *run)
{
	ListCell *cell;

	if (lookup_run(run_id, run))
		return run->status == RUN_RUNNING && run->job_id == job_id;

	*run = (Run){.run_id = run_id, .job_id = job_id, .status = RUN_RUNNING};
	foreach (cell, started)
	{
		const StartedRun *ticket = lfirst(cell);

		if (ticket->run_id == run_id && ticket->job_id == job_id)
		{
			run->started_at = ticket->started_at;
			run->pid = ticket->pid;
		}
	}
	return true;
}

void
lookup_owed_begin(OwedScan *scan)
{
	scan->started = lookup_started_runs();
	scan_init(&scan->claims, &claim_table, NULL);
	scan_start(&scan->claims, GetActiveSnapshot());
}

bool
lookup_owed_next(OwedScan *scan)
{
	HeapTuple tuple;

	while ((tuple = scan_next(&scan->claims)) != NULL)
	{
		row_to_struct(&claim_table, tuple, &scan->claim);
		if (lookup_owed_run(scan->claim.run_id, scan->claim.job_id, scan->started, &scan->run))
			return true;
	}
	scan_end(&scan->claims);
	return false;
}

HTAB *
lookup_table_by_job(const char *name, Size entry_size)
{
	HASHCTL options = {
		.keysize = sizeof(int64), .entrysize = entry_size, .hcxt = CurrentMemoryContext};

	return hash_create(name, 64, &options, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
}

Datum
lookup_result(FunctionCallInfo fcinfo, TupleDesc *cache, Datum *values, bool *nulls)
{
	if (*cache == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);

		if (get_call_result_type(fcinfo, NULL, cache) != TYPEFUNC_COMPOSITE)
			elog(ERROR, "return type must be a row type");
		BlessTupleDesc(*cache);
		MemoryContextSwitchTo(caller);
	}
	return HeapTupleGetDatum(heap_form_tuple(*cache, values, nulls));
}
