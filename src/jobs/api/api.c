/*
 * api.c
 *		The steps of changing a job, which pg_cron's functions take as well.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/timestamp.h"

#include "catalog/catalog.h"
#include "jobs/api/advice.h"
#include "jobs/api/api.h"
#include "jobs/api/health.h"
#include "jobs/api/job_store.h"
#include "jobs/api/links.h"
#include "jobs/api/options.h"
#include "jobs/ipc/shared.h"
#include "jobs/store/ids.h"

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
	health_warn_if_unserved();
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

	if (job_kind(old) == KIND_FOLLOWER && job_kind(&job) != KIND_FOLLOWER)
		links_detach(&job);
	if (job_int64(&job, JOB_OWNER) != job_int64(old, JOB_OWNER) && ItemPointerIsValid(&job.tid))
		links_refuse_new_owner(&job);

	/* "This database" stays so under another name. */
	if (!job_runs_elsewhere(&job))
		job_clear(&job, JOB_DATABASE);
	options_check_job(&job, changed);
	revise_if_retimed(&job, old);
	job_store_write(&job);
	advice_on_fires(&job, changed);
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

void
api_remove_job(Job *job, bool keep_history)
{
	links_remove(job);
	job_store_remove(job, keep_history);
}
