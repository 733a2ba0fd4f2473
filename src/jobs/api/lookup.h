/*
 * lookup.h
 *		Reading jobs and runs for the views.
 *
 * These functions see the tables as the calling query does, so that what they
 * give agrees with the rows that the query reads itself.
 */
#ifndef QCRON_JOBS_API_LOOKUP_H
#define QCRON_JOBS_API_LOOKUP_H

#include "fmgr.h"
#include "utils/hsearch.h"

#include "jobs/rules/chain.h"
#include "jobs/store/claim.h"
#include "jobs/store/history.h"

/* A run that a runner has begun. */
typedef struct StartedRun
{
	int64 run_id;
	int64 job_id;
	Oid role;
	TimestampTz started_at;
	pid_t pid;
} StartedRun;

/* A pass over the runs of all jobs that are queued or running. */
typedef struct OwedScan
{
	RowScan claims;
	List *started;

	/* The present one; see lookup_owed_run. */
	ClaimRow claim;
	Run run;
} OwedScan;

/* No function here checks who may see a job. */
extern bool lookup_job(int64 job_id, Job *job);

/* These give Jobs, in the order of their names. */
extern List *lookup_parents(int64 job_id);
extern List *lookup_followers(int64 job_id);

extern RunIf lookup_run_if(const Job *job);

extern bool lookup_run(int64 run_id, Run *run);

/* Starts a scan of a job's successes, or of its other records, in the order of their ids. */
extern void lookup_history(RowScan *scan, int64 job_id, bool succeeded);

/* A job's newest run that has ended.  Skipped and missed fires count only if asked for. */
extern bool lookup_last_run(int64 job_id, bool with_dropped, Run *run);

/* The StartedRuns of this database, of all roles. */
extern List *lookup_started_runs(void);

/*
 * False if a claimed run has ended.  Otherwise *run is RUN_RUNNING, with no started_at
 * if it is queued.
 */
extern bool lookup_owed_run(int64 run_id, int64 job_id, const List *started, Run *run);

/* The scan ends itself when it gives false. */
extern void lookup_owed_begin(OwedScan *scan);
extern bool lookup_owed_next(OwedScan *scan);

/* A hash table in the current memory context, whose entries start with a job's id. */
extern HTAB *lookup_table_by_job(const char *name, Size entry_size);

/* Forms the result of a function with OUT parameters. */
extern Datum lookup_result(FunctionCallInfo fcinfo, TupleDesc *cache, Datum *values, bool *nulls);

#endif
