/*
 * store.c
 *		Stores and removes jobs for schema cron.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "pgcron/face.h"
#include "pgcron/find.h"
#include "pgcron/nodes.h"
#include "pgcron/obey.h"
#include "pgcron/store.h"

static const Job *
source_of(JobColumn column, const Job *job, const JobChange *change)
{
	return change->changed[column] ? &change->given : job;
}

/* A job that was loaded paused may have what no call would have taken. */
static void
check_loaded_job(const Job *job, JobChange *change)
{
	const Job *node = source_of(JOB_PG_CRON_NODEPORT, job, change);

	if (job_has(node, JOB_PG_CRON_NODEPORT))
		nodes_refuse(job_text(node, JOB_PG_CRON_NODENAME), job_int32(node, JOB_PG_CRON_NODEPORT));
	if (!change->changed[JOB_SCHEDULE] && job_has(job, JOB_PG_CRON_TEXT))
		(void) pgcron_read_schedule(job_text(job, JOB_PG_CRON_TEXT));
	if (!change->changed[JOB_OWNER] && !OidIsValid(job_owner(job)) &&
		job_has(job, JOB_PG_CRON_USERNAME))
		pgcron_set(change, JOB_OWNER,
				   ObjectIdGetDatum(get_role_oid(job_text(job, JOB_PG_CRON_USERNAME), false)));
}

void
pgcron_resume(Job *job, JobChange *change)
{
	if (DatumGetBool(job->values[JOB_ACTIVE]))
		return;
	check_loaded_job(job, change);

	/* The job may have stopped for want of the owner or database that is being replaced. */
	job_copy(job, source_of(JOB_OWNER, job, change), JOB_OWNER);
	job_copy(job, source_of(JOB_DATABASE, job, change), JOB_DATABASE);
	api_resume_job(job);
}

static void
pause_job(Job *job)
{
	if (obey_is_held(job))
		job_clear(job, JOB_PAUSE_REASON);
	job_store_pause(job, NULL);
}

void
pgcron_store(Job *job, JobChange *change)
{
	/* A job of qcron's own stays so, though it is given a schedule in pg_cron's words. */
	bool is_made = !ItemPointerIsValid(&job->tid) || pgcron_is_made(job);

	pgcron_set(change, JOB_PG_CRON_MADE, BoolGetDatum(is_made));
	if (is_made)
		obey_settings(job, change);
	api_store_changes(job, &change->given, change->changed);
}

/* pg_cron raises these two without a code. */
static void
check_owner_and_database(const Job *job, const JobChange *change)
{
	MemoryContext caller = CurrentMemoryContext;
	bool changed[JOB_COLUMNS] = {
		[JOB_OWNER] = change->changed[JOB_OWNER], [JOB_DATABASE] = change->changed[JOB_DATABASE]};
	bool is_stand_in = face_is_stand_in();
	Job altered = *job;

	job_copy(&altered, source_of(JOB_OWNER, job, change), JOB_OWNER);
	job_copy(&altered, source_of(JOB_DATABASE, job, change), JOB_DATABASE);
	PG_TRY();
	{
		options_check_job(&altered, changed);
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(caller);
		error = CopyErrorData();
		FlushErrorState();
		if (is_stand_in && (error->sqlerrcode == ERRCODE_INSUFFICIENT_PRIVILEGE ||
							error->sqlerrcode == ERRCODE_INVALID_AUTHORIZATION_SPECIFICATION))
			error->sqlerrcode = ERRCODE_INTERNAL_ERROR;
		ReThrowError(error);
	}
	PG_END_TRY();
}

int64
pgcron_store_new(const char *name, JobChange *change, bool active)
{
	RoleRef owner = job_int64(&change->given, JOB_OWNER);
	Job job;

	/* Before the id is drawn, so that a call that fails leaves no gap that pg_cron would not. */
	pgcron_add_defaults(change);
	check_owner_and_database(&change->given, change);

	pgcron_blank_job(&job);
	if (name == NULL)
		name = pgcron_name_of_unnamed(&job);
	pgcron_set(change, JOB_NAME, CStringGetTextDatum(name));
	pgcron_lock_new_name(name, owner);
	if (!active)
		pause_job(&job);
	pgcron_store(&job, change);
	job_store_unlock(name, owner);
	api_warn_if_not_preloaded();
	return pgcron_jobid(&job);
}

void
pgcron_store_altered(const Job *job, JobChange *change, NullableDatum active)
{
	Job altered = *job;
	char *name = job_text(source_of(JOB_NAME, job, change), JOB_NAME);
	RoleRef owner;
	bool moves;

	check_owner_and_database(job, change);
	job_store_adopt_halt(&altered);
	if (!active.isnull && DatumGetBool(active.value))
		pgcron_resume(&altered, change);
	else if (!active.isnull)
		pause_job(&altered);

	owner = job_int64(source_of(JOB_OWNER, job, change), JOB_OWNER);
	moves = owner != job_int64(job, JOB_OWNER) || strcmp(name, job_text(job, JOB_NAME)) != 0;
	if (moves)
		pgcron_lock_new_name(name, owner);

	/* The store must see the owner that the job had, to know that it changes. */
	job_copy(&altered, job, JOB_OWNER);
	pgcron_store(&altered, change);
	if (moves)
		job_store_unlock(name, owner);
	pgcron_unlock(job);
}

/* In qcron_compat everyone may delete from cron.job, so there that privilege shows no trust. */
bool
pgcron_may_remove(const Job *job)
{
	return pgcron_is_mine(job_owner(job)) ||
		   (face_sees_all() && face_is_stand_in() &&
			pg_class_aclcheck(face_job_view(), GetUserId(), ACL_DELETE) == ACLCHECK_OK);
}

void
pgcron_remove(Job *job, bool keep_history)
{
	job_clear(job, JOB_PG_CRON_SETTINGS);
	api_remove_job(job, keep_history);
	pgcron_unlock(job);
}

void
pgcron_remove_all(bool keep_history)
{
	ListCell *cell;

	foreach (cell, pgcron_all_jobs())
	{
		Job *job = lfirst(cell);

		if (!pgcron_is_made(job))
			continue;
		if (job_is_removed(job) && !keep_history)
			api_remove_job(job, false);
		else if (!job_is_removed(job) && pgcron_lock(pgcron_jobid(job), job))
			pgcron_remove(job, keep_history);
	}
}
