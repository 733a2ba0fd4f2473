/*
 * find.c
 *		Finds and locks the jobs that cron.job shows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/store/ids.h"
#include "jobs/store/tables.h"
#include "pgcron/change.h"
#include "pgcron/face.h"
#include "pgcron/find.h"

int64
pgcron_jobid(const Job *job)
{
	return job_int64(job, job_has(job, JOB_PG_CRON_ID) ? JOB_PG_CRON_ID : JOB_ID);
}

bool
pgcron_is_made(const Job *job)
{
	if (job_has(job, JOB_PG_CRON_MADE))
		return DatumGetBool(job->values[JOB_PG_CRON_MADE]);
	return job_has(job, JOB_PG_CRON_TEXT);
}

bool
pgcron_is_mine(Oid owner)
{
	return owner == GetUserId() || superuser();
}

List *
pgcron_all_jobs(void)
{
	List *jobs = NIL;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, NULL);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Job *job = palloc(sizeof(Job));

		job_from_tuple(heap_copytuple(tuple), job);
		jobs = lappend(jobs, job);
	}
	scan_end(&scan);
	return jobs;
}

/* Followers and failure handlers have no schedule that pg_cron's callers could read or keep. */
static bool
is_shown(const Job *job)
{
	return !job_is_removed(job) && job_has_fires(job);
}

static bool
find_by_pg_cron_id(int64 jobid, Job *job)
{
	bool found = false;
	RowScan scan;
	HeapTuple tuple;

	if (!tables_have_chains())
		return false;
	scan_init(&scan, &job_table, "job_pg_cron_id_idx");
	scan_where_id(&scan, JOB_PG_CRON_ID, jobid);
	while (!found && (tuple = scan_next(&scan)) != NULL)
	{
		job_from_tuple(heap_copytuple(tuple), job);
		found = is_shown(job);
	}
	scan_end(&scan);
	return found;
}

bool
pgcron_find_hidden(int64 jobid, Job *job)
{
	return job_fetch(jobid, job) && !job_is_removed(job) && !is_shown(job) &&
		   !job_is_carrier(job) && pgcron_jobid(job) == jobid;
}

bool
pgcron_find(int64 jobid, Job *job)
{
	return (job_fetch(jobid, job) && is_shown(job) && pgcron_jobid(job) == jobid) ||
		   find_by_pg_cron_id(jobid, job);
}

void
pgcron_unlock(const Job *job)
{
	job_store_unlock(job_text(job, JOB_NAME), job_int64(job, JOB_OWNER));
}

bool
pgcron_lock(int64 jobid, Job *job)
{
	Job seen;

	/* Locks go by name and owner, which may change while we wait. */
	while (pgcron_find(jobid, &seen))
	{
		if (job_store_lock(job_text(&seen, JOB_NAME), job_int64(&seen, JOB_OWNER), job) &&
			pgcron_jobid(job) == jobid && is_shown(job))
			return true;
		pgcron_unlock(&seen);
	}
	return false;
}

bool
pgcron_lock_name(const char *name, RoleRef owner, Job *job)
{
	if (!job_store_lock(name, owner, job))
		return false;
	if (!is_shown(job))
		ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
				errmsg("job \"%s\" runs after other jobs, which schema cron cannot express", name),
				errhint("Change it with the functions of schema qcron, or use another name."));
	return true;
}

void
pgcron_lock_new_name(const char *name, RoleRef owner)
{
	const char *role;
	Job clash;

	if (!job_store_lock(name, owner, &clash))
		return;
	role = GetUserNameFromId(role_ref_oid(owner), true);
	ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
			errmsg("role \"%s\" already has a job \"%s\"", role != NULL ? role : "unknown", name));
}

void
pgcron_blank_job_as(int64 jobid, Job *job)
{
	bool is_free = jobid > 0 && jobid <= PG_UINT32_MAX && !job_fetch(jobid, job);

	if (is_free)
		ids_pass(false, jobid);
	api_blank_job_as(is_free ? jobid : ids_next_job_without_twin(), job);
	if (!is_free)
		job_set(job, JOB_PG_CRON_ID, Int64GetDatum(jobid));
}

/* The stand-in counts as cron.jobid_seq says, also where qcron's own ids have come further. */
void
pgcron_blank_job(Job *job)
{
	int64 jobid = face_is_stand_in() ? ids_next_of_job_twin() : 0;

	if (jobid > 0 && !pgcron_find(jobid, job) && !pgcron_find_hidden(jobid, job))
	{
		pgcron_blank_job_as(jobid, job);
		return;
	}
	do
		api_blank_job(job);
	while (find_by_pg_cron_id(job_int64(job, JOB_ID), &(Job){0}));
}

char *
pgcron_name_of_unnamed(const Job *job)
{
	return psprintf(UNNAMED_PREFIX INT64_FORMAT ")", job_int64(job, JOB_ID));
}
