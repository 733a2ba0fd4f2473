/*
 * api.c
 *		The SQL functions that change jobs.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/timestamp.h"

#include "catalog/catalog.h"
#include "jobs/api/api.h"
#include "jobs/api/commit.h"
#include "jobs/api/health.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "jobs/ipc/shared.h"
#include "jobs/store/claim.h"
#include "jobs/store/ids.h"
#include "jobs/store/pruning.h"

PG_FUNCTION_INFO_V1(qcron_schedule);
PG_FUNCTION_INFO_V1(qcron_alter_job);
PG_FUNCTION_INFO_V1(qcron_unschedule);
PG_FUNCTION_INFO_V1(qcron_pause);
PG_FUNCTION_INFO_V1(qcron_resume);
PG_FUNCTION_INFO_V1(qcron_cancel);
PG_FUNCTION_INFO_V1(qcron_run_now);
PG_FUNCTION_INFO_V1(qcron_delete_run);

/* The job that a call names. */
typedef struct Target
{
	char *name;
	RoleRef owner;
	Job job;
} Target;

void
api_begin_change(void)
{
	PreventCommandIfReadOnly("a change to qcron's jobs");
	PreventCommandIfParallelMode("a change to qcron's jobs");
	if (catalog_is_newer())
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("extension \"qcron\" is version %s, but its library is of version %s",
					   catalog_version(), QCRON_VERSION),
				errhint("Install the newer package and restart the server."));
}

void
api_warn_if_not_preloaded(void)
{
	if (qcron_shared == NULL)
		ereport(WARNING, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("the job is stored but will not run: %s", NOT_PRELOADED_PROBLEM),
				errhint("%s", health_preload_fix()));
}

static void
name_target(NullableDatum name, NullableDatum owner, Target *target)
{
	api_begin_change();
	target->name = options_name(name);
	target->owner = owner.isnull ? GetUserId() : DatumGetObjectId(owner.value);
	options_check_owner(role_ref_oid(target->owner));
	if (target->owner == InvalidOid)
		target->owner = job_store_missing_owner(target->name);
}

/* find is job_store_lock or job_store_find. */
static void
need_job(NullableDatum name, NullableDatum owner, bool (*find)(const char *, RoleRef, Job *),
		 Target *target)
{
	name_target(name, owner, target);
	if (!find(target->name, target->owner, &target->job))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("job \"%s\" does not exist", target->name),
				owner.isnull ? errhint("Names are per owner. For another role's job, give owner.")
							 : 0);
}

static void
unlock_job(const Target *target)
{
	job_store_unlock(target->name, target->owner);
}

static bool
differs(const Job *a, const Job *b, JobColumn column)
{
	ColumnType type = job_table.columns[column].type;

	Assert(type == COLUMN_TIMESTAMPTZ || type >= COLUMN_INTERVAL);
	if (!job_has(a, column) || !job_has(b, column))
		return job_has(a, column) != job_has(b, column);
	if (type == COLUMN_TIMESTAMPTZ)
		return job_int64(a, column) != job_int64(b, column);
	return !datum_image_eq(a->values[column], b->values[column], false,
						   type == COLUMN_INTERVAL ? (int) sizeof(Interval) : -1);
}

static bool
is_retimed(const Job *job, const Job *old)
{
	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		if (job_column_info[column].retimes && differs(job, old, column))
			return true;
	}
	return job_int64(old, JOB_REVISION) == 0 || job_kind(job) != job_kind(old);
}

/* Running a migration again must neither drop a fire nor shift an interval. */
static void
revise_if_retimed(Job *job, const Job *old)
{
	bool new_interval = differs(job, old, JOB_EVERY);
	bool new_start = differs(job, old, JOB_STARTS_AT);
	TimestampTz now = GetCurrentTimestamp();

	/* starts_at => now() is past by the commit.  As the anchor, it is known to be owed. */
	if (!job_has(job, JOB_EVERY))
		job_clear(job, JOB_ANCHOR);
	else if (new_start && job_has(job, JOB_STARTS_AT) &&
			 job_int64(job, JOB_STARTS_AT) >= GetCurrentTransactionStartTimestamp() &&
			 job_int64(job, JOB_STARTS_AT) <= now)
		job_set(job, JOB_ANCHOR, job->values[JOB_STARTS_AT]);
	else if (new_interval)
		job_set(job, JOB_ANCHOR, TimestampTzGetDatum(now));

	if (is_retimed(job, old))
		job_store_revise(job);
}

void
api_blank_job(Job *job)
{
	api_blank_job_as(ids_next_job(), job);
}

void
api_blank_job_as(int64 job_id, Job *job)
{
	memset(job, 0, sizeof(*job));
	memset(job->nulls, true, sizeof(job->nulls));
	ItemPointerSetInvalid(&job->tid);
	job_set(job, JOB_ID, Int64GetDatum(job_id));
	job_set(job, JOB_TOMBSTONE, Int64GetDatum(0));
	job_set(job, JOB_REVISION, Int64GetDatum(0));
	job_set(job, JOB_ACTIVE, BoolGetDatum(true));
}

void
api_store_changes(const Job *old, const Job *given, const bool *changed)
{
	Job job = *old;

	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		if (changed[column])
			job_copy(&job, given, column);
	}

	/* A new schedule makes a job the kind that it implies, unless the caller names another. */
	if (changed[JOB_SCHEDULE] && !(changed[JOB_KIND] && job_has(given, JOB_KIND)))
	{
		job_set(&job, JOB_KIND, CStringGetTextDatum(job_kind_names[job_implied_kind(&job)]));
		job_clear(&job, JOB_RUN_IF);
	}

	/* "This database" stays so under another name. */
	if (!job_runs_elsewhere(&job))
		job_clear(&job, JOB_DATABASE);
	options_check_job(&job, changed);
	revise_if_retimed(&job, old);
	job_store_write(&job);
}

Datum
qcron_schedule(PG_FUNCTION_ARGS)
{
	Arguments arguments;
	bool changed[JOB_COLUMNS];
	Target target;

	api_begin_change();
	target.name = options_name(fcinfo->args[0]);
	options_read(fcinfo, &arguments);
	options_refuse_nulls(&arguments);
	options_add_defaults(&arguments.given);
	target.owner = job_int64(&arguments.given, JOB_OWNER);
	for (int column = 0; column < JOB_COLUMNS; column++)
		changed[column] = column == JOB_OWNER || column >= JOB_NAME;

	if (job_store_lock(target.name, target.owner, &target.job))
		job_store_adopt_halt(&target.job);
	else
		api_blank_job(&target.job);
	api_store_changes(&target.job, &arguments.given, changed);
	unlock_job(&target);

	if (!DatumGetBool(target.job.values[JOB_ACTIVE]))
		ereport(NOTICE, errmsg("job \"%s\" was replaced, and stays paused", target.name),
				errhint("Call qcron.resume() to let it fire."));
	api_warn_if_not_preloaded();
	PG_RETURN_INT64(job_int64(&target.job, JOB_ID));
}

/* Giving one of schedule, every and at clears the other two. */
static void
mark_kind_change(bool *changed)
{
	int given = changed[JOB_SCHEDULE] + changed[JOB_EVERY] + changed[JOB_AT];

	if (given > 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("only one of schedule, every and at can be given"));
	changed[JOB_SCHEDULE] = changed[JOB_EVERY] = changed[JOB_AT] = given == 1;
	changed[JOB_PG_CRON_TEXT] = given == 1;
}

Datum
qcron_alter_job(PG_FUNCTION_ARGS)
{
	Arguments arguments;
	bool changed[JOB_COLUMNS];
	Target target;
	RoleRef heir;
	Job clash;

	api_begin_change();
	options_read(fcinfo, &arguments);
	options_reset(&arguments, changed);
	mark_kind_change(changed);
	need_job(fcinfo->args[0], arguments.extra[EXTRA_OWNER], job_store_lock, &target);

	heir = changed[JOB_OWNER] ? job_int64(&arguments.given, JOB_OWNER) : target.owner;
	if (heir != target.owner && job_store_lock(target.name, heir, &clash))
		ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
				errmsg("role \"%s\" already has a job \"%s\"",
					   GetUserNameFromId(role_ref_oid(heir), false), target.name));

	job_store_adopt_halt(&target.job);
	api_store_changes(&target.job, &arguments.given, changed);
	if (heir != target.owner)
		job_store_unlock(target.name, heir);
	unlock_job(&target);
	PG_RETURN_VOID();
}

Datum
qcron_unschedule(PG_FUNCTION_ARGS)
{
	Target target;
	bool found;

	name_target(fcinfo->args[0], fcinfo->args[1], &target);
	found = job_store_lock(target.name, target.owner, &target.job);
	if (found)
		job_store_remove(&target.job, true);
	unlock_job(&target);
	PG_RETURN_BOOL(found);
}

Datum
qcron_pause(PG_FUNCTION_ARGS)
{
	Target target;

	need_job(fcinfo->args[0], fcinfo->args[1], job_store_lock, &target);
	job_store_adopt_halt(&target.job);
	job_store_pause(&target.job, NULL);
	job_store_write(&target.job);
	unlock_job(&target);
	PG_RETURN_VOID();
}

void
api_resume_job(Job *job)
{
	static const bool owner_changed[JOB_COLUMNS] = {[JOB_OWNER] = true};

	if (DatumGetBool(job->values[JOB_ACTIVE]))
		return;
	options_check_job(job, owner_changed);
	job_set(job, JOB_ACTIVE, BoolGetDatum(true));
	job_clear(job, JOB_PAUSE_REASON);
	job_store_revise(job);
}

Datum
qcron_resume(PG_FUNCTION_ARGS)
{
	Target target;

	need_job(fcinfo->args[0], fcinfo->args[1], job_store_lock, &target);
	job_store_adopt_halt(&target.job);
	api_resume_job(&target.job);
	job_store_write(&target.job);
	unlock_job(&target);
	PG_RETURN_VOID();
}

/* This takes no lock, since the run to be cancelled may itself have changed the job. */
Datum
qcron_cancel(PG_FUNCTION_ARGS)
{
	Target target;

	need_job(fcinfo->args[0], fcinfo->args[1], job_store_find, &target);
	request_at_commit((Request){.kind = REQUEST_CANCEL,
								.job_id = job_int64(&target.job, JOB_ID),
								.requested_at = GetCurrentTimestamp()});
	PG_RETURN_VOID();
}

Datum
qcron_run_now(PG_FUNCTION_ARGS)
{
	Target target;
	ClaimRow claim;

	need_job(fcinfo->args[0], fcinfo->args[1], job_store_find, &target);
	claim = claim_new(&target.job, GetCurrentTimestamp(),
					  job_policy(&target.job).on_overlap != OVERLAP_ALLOW);
	claim.manual = true;
	claim_insert(&claim, ids_next_run());
	request_at_commit(
		(Request){.kind = REQUEST_RUN, .job_id = claim.job_id, .run_id = claim.run_id});
	api_warn_if_not_preloaded();
	PG_RETURN_INT64(claim.run_id);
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
		!job_fetch(run.job_id, &job) || !job_is_visible(&job))
		PG_RETURN_BOOL(false);
	options_check_owner(job_owner(&job));
	request_at_commit((Request){.kind = REQUEST_RECOUNT, .job_id = run.job_id});
	PG_RETURN_BOOL(pruning_remove(&run));
}
