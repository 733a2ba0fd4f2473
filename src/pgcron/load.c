/*
 * load.c
 *		Takes in a job that pg_cron has stored, under its own id and whatever it holds.
 *
 * A dump brings all jobs in one COPY, where an error would lose them all.  So a
 * job that qcron would refuse is stored as it is, paused, with a WARNING.  Only
 * what pg_cron's own table refuses is an error: an id or a name that it has twice.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "jobs/hooks/loading.h"
#include "jobs/api/attempt.h"
#include "jobs/store/ids.h"
#include "pgcron/face.h"
#include "pgcron/find.h"
#include "pgcron/import.h"
#include "pgcron/load.h"
#include "pgcron/nodes.h"
#include "pgcron/settings.h"
#include "pgcron/store.h"
#include "type/cronexpr.h"

/* Takes the place of a schedule that does not parse, so that nothing can make the job fire. */
#define NEVER "0 0 30 2 *"

typedef struct Load
{
	const NullableDatum *row;
	int64 jobid;
	RoleRef owner;
	const char *name; /* NULL if the job has none */
	bool name_is_taken;
	PgCronSchedule schedule;
	JobChange change;
} Load;

/* A role that is missing gets the number that a restore of qcron's own tables would give it. */
static RoleRef
find_owner(Datum username)
{
	const char *name = TextDatumGetCString(username);
	Oid role = get_role_oid(name, true);

	return OidIsValid(role) ? (RoleRef) role : role_ref_of_missing(name);
}

/*
 * Deals with the job that has the name already.  An imported copy gives way,
 * unless someone has resumed it: then it is the job now, and this gives false.
 */
static bool
free_name(Load *load, Job *holder)
{
	const char *name = load->name != NULL ? load->name : import_name_of_unnamed(load->jobid);

	if (!job_store_lock(name, load->owner, holder))
		job_store_unlock(name, load->owner);
	else if (import_is_waiting_copy(holder))
		pgcron_remove(holder, false);
	else
	{
		job_store_unlock(name, load->owner);
		if (job_has(holder, JOB_PG_CRON_TEXT) && !job_has(holder, JOB_PG_CRON_MADE))
			return false;
		load->name_is_taken = !pgcron_is_made(holder);
	}
	return true;
}

static bool
lock_hidden(int64 jobid, Job *job)
{
	Job seen;

	if (!pgcron_find_hidden(jobid, &seen))
		return false;
	if (job_store_lock(job_text(&seen, JOB_NAME), job_int64(&seen, JOB_OWNER), job) &&
		pgcron_jobid(job) == jobid)
		return true;
	pgcron_unlock(&seen);
	return false;
}

/* qcron's own functions go by name, so its jobs lose nothing by another jobid. */
static void
free_jobid(int64 jobid)
{
	Job holder;

	if (!pgcron_lock(jobid, &holder) && !lock_hidden(jobid, &holder))
		return;
	if (job_has(&holder, JOB_PG_CRON_MADE) && pgcron_is_made(&holder))
		ereport(ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
				errmsg("cron.job already has a job with jobid %lld", (long long) jobid));
	job_set(&holder, JOB_PG_CRON_ID, Int64GetDatum(-job_int64(&holder, JOB_ID)));
	job_store_write(&holder);
	pgcron_unlock(&holder);
}

static void
adopt_copy(const Job *copy, int64 jobid)
{
	JobChange change = {0};
	Job job;

	if (pgcron_jobid(copy) != jobid)
		free_jobid(jobid);
	if (!pgcron_lock(pgcron_jobid(copy), &job))
		return;
	if (pgcron_jobid(copy) != jobid)
		job_set(&job, JOB_PG_CRON_ID, Int64GetDatum(jobid));

	/* Or a later job of qcron's own would show under the same jobid. */
	if (jobid > 0 && jobid <= PG_UINT32_MAX)
		ids_pass(false, jobid);
	pgcron_store(&job, &change);
	pgcron_unlock(&job);
}

static void
check_job(void *argument)
{
	static const bool changed[JOB_COLUMNS] = {[JOB_OWNER] = true};
	Load *load = argument;
	const NullableDatum *row = load->row;
	Job job;

	load->schedule = pgcron_set_schedule(&load->change, row[ROW_SCHEDULE].value);
	memset(job.nulls, true, sizeof(job.nulls));
	job_set(&job, JOB_COMMAND, row[ROW_COMMAND].value);
	job_set(&job, JOB_DATABASE, row[ROW_DATABASE].value);
	job_set(&job, JOB_OWNER,
			Int64GetDatum(get_role_oid(TextDatumGetCString(row[ROW_USERNAME].value), false)));
	options_check_value(&job, JOB_COMMAND);
	options_check_job(&job, changed);
	if (load->name != NULL)
		(void) pgcron_read_name(row[ROW_JOBNAME]);
}

/* Why the job cannot run, or NULL. */
static const char *
find_problem(Load *load)
{
	const char *problem = attempt_check(check_job, load);

	if (!load->change.changed[JOB_SCHEDULE])
	{
		pgcron_set(&load->change, JOB_SCHEDULE, cronexpr_from_cstring(NEVER));
		pgcron_set(&load->change, JOB_PG_CRON_TEXT, load->row[ROW_SCHEDULE].value);
	}
	if (load->name_is_taken)
		return "its owner has a job of this name that was scheduled with qcron";
	if (problem == NULL && load->schedule.has_backward_range)
		return pgcron_schedule_caveat(&load->schedule);
	return problem;
}

static void
set_pause(const Load *load, const char *problem, Job *job)
{
	const char *caveat = pgcron_schedule_caveat(&load->schedule);
	const char *host = TextDatumGetCString(load->row[ROW_NODENAME].value);

	if (!nodes_is_this_host(host))
	{
		nodes_warn(load->jobid, host, DatumGetInt32(load->row[ROW_NODEPORT].value));
		job_store_pause(job, REASON_ELSEWHERE);
	}
	else if (problem != NULL)
	{
		ereport(WARNING, errmsg("job %lld is kept paused: %s", (long long) load->jobid, problem),
				errhint("Once that is mended, call cron.alter_job(%lld, active => true).",
						(long long) load->jobid));
		job_store_pause(job, problem);
	}
	else if (!DatumGetBool(load->row[ROW_ACTIVE].value))
		job_store_pause(job, NULL);
	else if (!settings_are_defined() && !settings_flag(SETTING_LAUNCH))
		job_store_pause(job, REASON_NOT_LAUNCHED);

	if (problem == NULL && caveat != NULL)
		ereport(WARNING, errmsg("job %lld: %s", (long long) load->jobid, caveat));
}

/* These go straight into the job, since a change of them would be checked again. */
static void
set_owner_and_database(Load *load, Job *job)
{
	job_set(job, JOB_OWNER, Int64GetDatum(load->owner));
	job_set(job, JOB_DATABASE, load->row[ROW_DATABASE].value);
	load->change.changed[JOB_DATABASE] = load->change.changed[JOB_SETTINGS] = false;
	if (load->owner < 0)
		pgcron_set(&load->change, JOB_PG_CRON_USERNAME, load->row[ROW_USERNAME].value);
}

static void
store_job(Load *load)
{
	const NullableDatum *row = load->row;
	const char *host = TextDatumGetCString(row[ROW_NODENAME].value);
	const char *problem = find_problem(load);
	JobChange *change = &load->change;
	const char *name = load->name;
	Job job;

	pgcron_blank_job_as(load->jobid, &job);
	if (name == NULL)
		name = pgcron_name_of_unnamed(&job);
	else if (load->name_is_taken)
		name = psprintf("%s (pg_cron " INT64_FORMAT ")", name, load->jobid);

	pgcron_add_defaults(change);
	pgcron_set(change, JOB_NAME, CStringGetTextDatum(name));
	pgcron_set_unchecked(change, JOB_COMMAND, row[ROW_COMMAND].value);
	nodes_set_name(change, host);
	if (!nodes_is_this_host(host))
		pgcron_set(change, JOB_PG_CRON_NODEPORT, row[ROW_NODEPORT].value);
	set_owner_and_database(load, &job);
	set_pause(load, problem, &job);

	pgcron_lock_new_name(name, load->owner);
	pgcron_store(&job, change);
	job_store_unlock(name, load->owner);
}

void
load_job(const NullableDatum *row)
{
	/* Every dump turns this off.  Other sessions may live long, and must not hold jobs up. */
	bool is_restore = !check_function_bodies;
	Load load = {.row = row,
				 .jobid = DatumGetInt64(row[ROW_JOBID].value),
				 .owner = find_owner(row[ROW_USERNAME].value)};
	Job copy;

	Assert(superuser());
	face_need_update();
	if (is_restore)
		loading_note();
	if (!row[ROW_JOBNAME].isnull)
		load.name = TextDatumGetCString(row[ROW_JOBNAME].value);

	if (nodes_is_this_host(TextDatumGetCString(row[ROW_NODENAME].value)))
		nodes_note(load.jobid, DatumGetInt32(row[ROW_NODEPORT].value), is_restore);
	if (!free_name(&load, &copy))
	{
		adopt_copy(&copy, load.jobid);
		return;
	}
	free_jobid(load.jobid);
	store_job(&load);
}
