/*
 * nodes.c
 *		Tells the jobs of this server from those that pg_cron ran on another.
 *
 * pg_cron stores its own port in every job.  A dump does not say which port that
 * was, and is often restored on another.  So among the loaded jobs of this host,
 * one port is taken to mean "this server": ours if any job has it, and else the
 * one that most jobs have.  A dump made with --inserts brings one row at a time,
 * so during a restore the count goes on from statement to statement, and a job
 * may be judged again.  No job runs meanwhile.
 */
#include "postgres.h"

#include "access/xact.h"
#include "postmaster/postmaster.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "pgcron/face.h"
#include "pgcron/find.h"
#include "pgcron/nodes.h"
#include "pgcron/obey.h"
#include "pgcron/settings.h"

#define DEFAULT_HOST "localhost"
#define DEFAULT_PORT 5432

typedef struct LoadedJob
{
	int64 jobid;
	int port;
} LoadedJob;

typedef struct PortCount
{
	int port;
	int jobs;
} PortCount;

static struct
{
	MemoryContext memory;
	Oid view;			   /* cron.job, which is another once the extension is made anew */
	TimestampTz statement; /* or 0 in a restore */
	List *jobs;
	List *counts;
	int settled; /* how many of the jobs were judged, and against which port */
	int home_port;
} load;

bool
nodes_is_this_host(const char *name)
{
	static const char *const names[] = {"", DEFAULT_HOST, "127.0.0.1", "::1", NULL};
	const char *host = settings_text(SETTING_HOST);

	/* A folder, or an abstract name, is that of a Unix socket. */
	return job_find_name(names, name) >= 0 || name[0] == '/' || name[0] == '@' ||
		   (host != NULL && strcmp(name, host) == 0);
}

void
nodes_refuse(const char *name, int port)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("qcron cannot run a job on another server (nodename %s, nodeport %d)",
				   quote_literal_cstr(name != NULL ? name : DEFAULT_HOST), port),
			errhint("Schedule the job on that server, or have its command use dblink."));
}

void
nodes_set_name(JobChange *change, const char *name)
{
	if (strcmp(name, DEFAULT_HOST) == 0)
		pgcron_clear(change, JOB_PG_CRON_NODENAME);
	else
		pgcron_set(change, JOB_PG_CRON_NODENAME, CStringGetTextDatum(name));
}

void
nodes_set(JobChange *change, const char *name, int port)
{
	if (!nodes_is_this_host(name) || port != PostPortNumber)
		nodes_refuse(name, port);
	nodes_set_name(change, name);
	pgcron_clear(change, JOB_PG_CRON_NODEPORT);
}

void
nodes_warn(int64 jobid, const char *name, int port)
{
	ereport(WARNING, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("job %lld is kept paused: %s (nodename %s, nodeport %d)", (long long) jobid,
				   REASON_ELSEWHERE, quote_literal_cstr(name != NULL ? name : DEFAULT_HOST), port),
			errhint("If it is this server's, run UPDATE cron.job SET nodename = DEFAULT, "
					"nodeport = DEFAULT, active = true WHERE jobid = %lld.",
					(long long) jobid));
}

static void
count_port(int port)
{
	PortCount *count;
	ListCell *cell;

	foreach (cell, load.counts)
	{
		count = lfirst(cell);
		if (count->port == port)
		{
			count->jobs++;
			return;
		}
	}
	count = palloc(sizeof(PortCount));
	*count = (PortCount){.port = port, .jobs = 1};
	load.counts = lappend(load.counts, count);
}

static bool
has_jobs_of_schema_cron(void)
{
	bool found = false;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, NULL);
	while (!found && (tuple = scan_next(&scan)) != NULL)
	{
		Job job;

		job_from_tuple(tuple, &job);
		found = !job_is_removed(&job) && job_has(&job, JOB_PG_CRON_MADE) && pgcron_is_made(&job);
	}
	scan_end(&scan);
	return found;
}

void
nodes_note(int64 jobid, int port, bool is_restore)
{
	TimestampTz statement = is_restore ? 0 : GetCurrentStatementStartTimestamp();
	Oid view = face_job_view();
	bool begins = load.memory == NULL || load.view != view || load.statement != statement;

	/* Outside a restore, the jobs that are here already show which port is this server's. */
	bool knows_port = begins && !is_restore && has_jobs_of_schema_cron();
	MemoryContext caller;
	LoadedJob *job;

	if (begins)
	{
		if (load.memory != NULL)
			MemoryContextDelete(load.memory);
		memset(&load, 0, sizeof(load));
		load.memory = AllocSetContextCreate(TopMemoryContext, "qcron load", ALLOCSET_SMALL_SIZES);
		load.view = view;
		load.statement = statement;
	}

	caller = MemoryContextSwitchTo(load.memory);
	if (knows_port)
		count_port(PostPortNumber);
	count_port(port);
	job = palloc(sizeof(LoadedJob));
	*job = (LoadedJob){.jobid = jobid, .port = port};
	load.jobs = lappend(load.jobs, job);
	MemoryContextSwitchTo(caller);
}

/* A tie goes to PostgreSQL's usual port, or else to the first. */
static int
choose_home_port(void)
{
	const PortCount *best = linitial(load.counts);
	ListCell *cell;

	foreach (cell, load.counts)
	{
		const PortCount *count = lfirst(cell);

		if (count->port == PostPortNumber)
			return count->port;
		if (count->jobs > best->jobs || (count->jobs == best->jobs && count->port == DEFAULT_PORT))
			best = count;
	}
	return best->port;
}

static void
move_job(Job *job, int port, bool is_home)
{
	const char *reason = job_text(job, JOB_PAUSE_REASON);
	JobChange change = {0};

	if (is_home)
	{
		job_clear(job, JOB_PG_CRON_NODEPORT);
		if (reason != NULL && strcmp(reason, REASON_ELSEWHERE) == 0)
			api_resume_job(job);
		obey_settings(job, &change);
		ereport(WARNING,
				errmsg("job %lld belongs to this server after all, as most jobs have its port",
					   (long long) pgcron_jobid(job)));
	}
	else
	{
		job_set(job, JOB_PG_CRON_NODEPORT, Int32GetDatum(port));
		if (DatumGetBool(job->values[JOB_ACTIVE]) || obey_is_held(job))
			job_store_pause(job, REASON_ELSEWHERE);
		nodes_warn(pgcron_jobid(job), job_text(job, JOB_PG_CRON_NODENAME), port);
	}
	api_store_changes(job, &change.given, change.changed);
}

void
nodes_settle(void)
{
	int home_port;
	ListCell *cell;

	/* A statement that failed may have left jobs unjudged, but those were not stored. */
	if (load.settled == list_length(load.jobs) ||
		(load.statement != 0 && load.statement != GetCurrentStatementStartTimestamp()))
		return;
	home_port = choose_home_port();
	if (home_port != load.home_port)
		load.settled = 0;
	if (home_port != load.home_port && home_port != PostPortNumber)
		ereport(NOTICE,
				errmsg("the jobs with nodeport %d are taken to be this server's", home_port));

	for_each_from (cell, load.jobs, load.settled)
	{
		const LoadedJob *loaded = lfirst(cell);
		bool is_home = loaded->port == home_port;
		Job job;

		if (!pgcron_lock(loaded->jobid, &job))
			continue;
		if (is_home == job_has(&job, JOB_PG_CRON_NODEPORT))
			move_job(&job, loaded->port, is_home);
		pgcron_unlock(&job);
	}
	load.settled = list_length(load.jobs);
	load.home_port = home_port;
}
