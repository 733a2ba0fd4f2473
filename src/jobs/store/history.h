/*
 * history.h
 *		qcron.run: what became of each fire.
 */
#ifndef QCRON_JOBS_STORE_HISTORY_H
#define QCRON_JOBS_STORE_HISTORY_H

#include "jobs/store/job.h"

typedef enum RunStatus
{
	RUN_RUNNING, /* has committed part of its work */
	RUN_SUCCEEDED,
	RUN_FAILED,
	RUN_TIMED_OUT,
	RUN_CANCELLED,
	RUN_INTERRUPTED,
	RUN_SKIPPED,
	RUN_MISSED
} RunStatus;

/* Zero and NULL are stored as NULL, apart from the ids and scheduled times. */
typedef struct Run
{
	int64 run_id;
	int64 job_id;
	TimestampTz scheduled_at;
	TimestampTz last_scheduled_at;
	int64 fires;
	TimestampTz started_at;
	TimestampTz finished_at;
	int32 attempt;
	int32 pid;
	RunStatus status;
	int sqlerrcode;
	const char *message;

	ItemPointerData tid; /* of a fetched run */
} Run;

/* Tells which runs are not yet counted in their job's state, and must stay. */
typedef bool (*RunFilter)(int64 run_id);

extern const char *history_status_name(RunStatus status);

/* Reads all but the error and the message. */
extern bool history_fetch(int64 run_id, Run *run);

/* The primary key makes a second record of a run an error. */
extern void history_insert(const Run *run);

/* Takes the place of the run's RUN_RUNNING record, if it has one. */
extern void history_replace(const Run *run);

/* Counts a new record in its job's state. */
extern void history_count(JobState *state, int64 run_id, bool succeeded);

/* Counts afresh, after records were removed by hand. */
extern void history_recount(JobState *state, RunFilter is_open);

/* Removes the oldest records beyond keep of each kind.  False if more is left to do. */
extern bool history_prune(JobState *state, int64 keep, RunFilter is_open);

#endif
