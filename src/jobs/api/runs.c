/*
 * runs.c
 *		The SQL functions that ask for single runs, stop them and forget them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "jobs/api/api.h"
#include "jobs/api/carrier.h"
#include "jobs/api/commit.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "jobs/api/owed.h"
#include "jobs/api/target.h"
#include "jobs/ipc/current_run.h"
#include "jobs/ipc/queue.h"
#include "jobs/store/chain.h"
#include "jobs/store/claim.h"
#include "jobs/store/ids.h"
#include "jobs/store/pruning.h"

PG_FUNCTION_INFO_V1(qcron_run_now);
PG_FUNCTION_INFO_V1(qcron_run_later);
PG_FUNCTION_INFO_V1(qcron_rerun);
PG_FUNCTION_INFO_V1(qcron_cancel);
PG_FUNCTION_INFO_V1(qcron_cancel_run);
PG_FUNCTION_INFO_V1(qcron_delete_run);

/* Stores a claim that a user has asked for.  Its input, if it has any, is the caller's to store. */
static int64
ask_for_run(const Job *job, ClaimRow *claim, int64 run_id)
{
	owed_check(claim->owner, run_id);
	claim->manual = true;

	claim->for_handler = current_run_is_for_handler();
	claim_insert(claim, run_id);
	request_at_commit((Request){.kind = job_is_carrier(job) ? REQUEST_LATER : REQUEST_RUN,
								.job_id = claim->job_id,
								.run_id = run_id});
	api_warn_if_not_preloaded();
	return run_id;
}

Datum
qcron_run_now(PG_FUNCTION_ARGS)
{
	Target target;
	ClaimRow claim;

	target_need(fcinfo->args[0], fcinfo->args[1], job_store_find, &target);
	claim = claim_new(&target.job, GetCurrentTimestamp(), job_is_exclusive(&target.job));
	PG_RETURN_INT64(ask_for_run(&target.job, &claim, ids_next_run()));
}

Datum
qcron_run_later(PG_FUNCTION_ARGS)
{
	static const bool checked[JOB_COLUMNS] = {
		[JOB_OWNER] = true, [JOB_DATABASE] = true, [JOB_SETTINGS] = true};
	Arguments arguments;
	Job *own = &arguments.given;
	Job carrier;
	ClaimRow claim;

	api_begin_change();
	options_read(fcinfo, &arguments);
	arguments.null_given[JOB_AT] = false;
	options_refuse_nulls(&arguments);
	options_refuse_for_kind(own, KIND_LATER);
	if (!job_has(own, JOB_OWNER))
		job_set(own, JOB_OWNER, Int64GetDatum(GetUserId()));
	if (!job_runs_elsewhere(own))
		job_clear(own, JOB_DATABASE);
	options_check_job(own, checked);

	carrier_of(job_int64(own, JOB_OWNER), &carrier);
	claim = claim_new(&carrier, GetCurrentTimestamp(), false);
	if (job_has(own, JOB_AT))
		claim.scheduled_at = claim.not_before = job_int64(own, JOB_AT);
	claim.has_input = true;
	ask_for_run(&carrier, &claim, ids_next_run());
	input_insert(claim.run_id, &(RunInput){.args = options_args(arguments.extra[EXTRA_ARGS])}, own);
	PG_RETURN_INT64(claim.run_id);
}

/* False also for a job that the caller may not see. */
static bool
fetch_own_job(int64 job_id, Job *job)
{
	if (!job_fetch(job_id, job) || !job_is_visible(job))
		return false;
	options_check_owner(job_owner(job));
	return true;
}

static void
need_ended_run(int64 run_id, Run *run, Job *job)
{
	ClaimRow claim;

	/* In this order, since a run's record is there before its claim goes. */
	bool is_owed = claim_fetch(run_id, &claim);
	bool has_record = history_fetch(run_id, run);

	if (!(is_owed || has_record) || !fetch_own_job(has_record ? run->job_id : claim.job_id, job))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("run " INT64_FORMAT " does not exist", run_id));
	if (!has_record || run->status == RUN_RUNNING)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("run " INT64_FORMAT " has not ended", run_id));
	if (job_is_removed(job))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("run " INT64_FORMAT " is of job \"%s\", which was unscheduled", run_id,
					   job_text(job, JOB_NAME)));
	if (run->fires > 1)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("run " INT64_FORMAT " stands for " INT64_FORMAT " fires", run_id, run->fires),
			errhint("Use qcron.backfill() to run them."));
}

/* The root of one of the chain's runs, which may since have been put after another job; or 0. */
static int64
root_of_run(int64 present_root_id, int64 chain_id)
{
	int64 root_id = 0;
	ChainRunRow chain_run;
	RowScan scan;
	HeapTuple tuple;

	if (chain_run_fetch(present_root_id, chain_id, &chain_run))
		return present_root_id;

	scan_init(&scan, &job_table, "job_root_idx");
	scan_where_id(&scan, JOB_ROOT_ID, present_root_id);
	while (root_id == 0 && (tuple = scan_next(&scan)) != NULL)
	{
		Job member;

		job_from_tuple(tuple, &member);
		if (chain_run_fetch(job_int64(&member, JOB_ID), chain_id, &chain_run))
			root_id = job_int64(&member, JOB_ID);
	}
	scan_end(&scan);
	return root_id;
}

/* Makes the claim take the run's place in its chain, so that what it held back can go on. */
static void
rejoin_chain(const Run *run, const Job *job, ClaimRow *claim)
{
	int64 root_id = job_int64(job, JOB_ROOT_ID);
	int64 chain_id = run->chain_id != 0 ? run->chain_id : run->run_id;
	Job root;

	/* A root's fire that was dropped has had no run of the chain, and gets its first. */
	if (run->chain_id == 0 && (run->status == RUN_SKIPPED || run->status == RUN_MISSED))
		return;

	claim->cause = CAUSE_RERUN;
	if (root_id != 0 && !job_is_root(job))
		root_id = root_of_run(root_id, chain_id);
	if (root_id == job_int64(job, JOB_ID))
		claim->chain_id = chain_id;
	else if (root_id != 0 && job_fetch(root_id, &root))
	{
		claim->root_id = root_id;
		claim->chain_id = chain_id;
		claim->exclusive = job_is_exclusive(&root);
	}
}

/* False if the new run has none. */
static bool
repeat_input(const Run *run, const ClaimRow *claim, int64 run_id)
{
	if (run->has_input)
		return input_copy(run->run_id, run_id);
	if (!claim_is_follower(claim))
		return false;

	/* A follower that was skipped has never been given its parents. */
	input_insert(
		run_id,
		&(RunInput){.parents = chain_step_runs(claim->chain_id, link_parents(claim->job_id))},
		NULL);
	return true;
}

Datum
qcron_rerun(PG_FUNCTION_ARGS)
{
	int64 run_id;
	ClaimRow claim;
	Run run;
	Job job;

	api_begin_change();
	if (PG_ARGISNULL(0))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("run_id must not be null"));
	need_ended_run(PG_GETARG_INT64(0), &run, &job);
	claim = claim_new(&job, run.scheduled_at, !job_is_carrier(&job) && job_is_exclusive(&job));
	rejoin_chain(&run, &job, &claim);

	run_id = ids_next_run();
	claim.has_input = repeat_input(&run, &claim, run_id);
	if (job_is_carrier(&job) && !claim.has_input)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("run " INT64_FORMAT " does not exist", run.run_id));
	PG_RETURN_INT64(ask_for_run(&job, &claim, run_id));
}

static void
request_cancel(int64 job_id, int64 run_id)
{
	request_at_commit((Request){.kind = REQUEST_CANCEL,
								.job_id = job_id,
								.run_id = run_id,
								.requested_at = GetCurrentTimestamp()});
}

/* A run goes on when its job is unscheduled, so the name must still reach it. */
static bool
cancel_unscheduled(const Target *target)
{
	bool found = false;
	ListCell *cell;

	if (qcron_shared == NULL)
		return false;
	foreach (cell, job_store_find_removed(target->name, target->owner))
	{
		int64 job_id = job_int64(lfirst(cell), JOB_ID);
		bool running;

		shared_lock();
		running = queue_job_is_running(job_id);
		shared_unlock();
		if (running)
			request_cancel(job_id, 0);
		found |= running;
	}
	return found;
}

/* This takes no lock, since the run to be cancelled may itself have changed the job. */
Datum
qcron_cancel(PG_FUNCTION_ARGS)
{
	Target target;
	bool found_run;

	target_name(fcinfo->args[0], fcinfo->args[1], &target);
	found_run = cancel_unscheduled(&target);
	if (job_store_find(target.name, target.owner, &target.job))
		request_cancel(job_int64(&target.job, JOB_ID), 0);
	else if (!found_run)
		target_is_missing(&target, PG_ARGISNULL(1));
	PG_RETURN_VOID();
}

Datum
qcron_cancel_run(PG_FUNCTION_ARGS)
{
	ClaimRow claim;
	Run run;
	Job job;

	api_begin_change();
	if (!claim_fetch(PG_GETARG_INT64(0), &claim) || !fetch_own_job(claim.job_id, &job) ||
		(history_fetch(claim.run_id, &run) && run.status != RUN_RUNNING))
		PG_RETURN_BOOL(false);
	request_cancel(claim.job_id, claim.run_id);
	PG_RETURN_BOOL(true);
}

Datum
qcron_delete_run(PG_FUNCTION_ARGS)
{
	ClaimRow claim;
	Run run;
	Job job;

	api_begin_change();

	/* While a claim stands, its record is what keeps the run from being repeated. */
	if (claim_fetch(PG_GETARG_INT64(0), &claim) || !history_fetch(PG_GETARG_INT64(0), &run) ||
		!fetch_own_job(run.job_id, &job))
		PG_RETURN_BOOL(false);
	request_at_commit((Request){.kind = REQUEST_RECOUNT, .job_id = run.job_id});
	PG_RETURN_BOOL(pruning_remove(&run));
}
