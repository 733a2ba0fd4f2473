/*
 * history.h
 *		qcron.run: what became of each fire.
 */
#ifndef QCRON_JOBS_STORE_HISTORY_H
#define QCRON_JOBS_STORE_HISTORY_H

#include "jobs/store/state.h"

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

typedef enum RunText
{
	RUN_TEXT_DETAIL,
	RUN_TEXT_HINT,
	RUN_TEXT_CONTEXT,
	RUN_TEXT_OUTPUT,
	RUN_TEXT_RESULT
} RunText;

#define RUN_TEXTS (RUN_TEXT_RESULT + 1)

/* What a run did, whether it succeeded or not. */
typedef struct RunDetails
{
	bool has_rows;
	int64 rows;
	const char *texts[RUN_TEXTS];
} RunDetails;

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
	int64 chain_id; /* these two as in its claim */
	bool has_input;
	RunDetails details;

	ItemPointerData tid; /* of a fetched run */
} Run;

typedef enum RunColumn
{
	RUN_ID,
	RUN_JOB_ID,
	RUN_SCHEDULED_AT,
	RUN_LAST_SCHEDULED_AT,
	RUN_FIRES,
	RUN_STARTED_AT,
	RUN_FINISHED_AT,
	RUN_ATTEMPT,
	RUN_PID,
	RUN_IS_SUCCESS,
	RUN_STATUS,
	RUN_SQLSTATE,
	RUN_MESSAGE,
	RUN_CHAIN_ID,
	RUN_HAS_INPUT,
	RUN_ROWS,
	RUN_DETAIL, /* this and the next four in the order of RunText */
	RUN_HINT,
	RUN_CONTEXT,
	RUN_OUTPUT,
	RUN_RESULT,
	RUN_COLUMNS
} RunColumn;

extern Table run_table;

static inline RunClass
history_class(RunStatus status)
{
	if (status == RUN_FAILED || status == RUN_TIMED_OUT || status == RUN_INTERRUPTED)
		return CLASS_FAILURE;
	return status == RUN_SUCCEEDED ? CLASS_SUCCESS : CLASS_OTHER;
}

extern const char *history_status_name(RunStatus status);

/* These read all but the error, the message and the details. */
extern void history_from_tuple(HeapTuple tuple, Run *run);
extern bool history_fetch(int64 run_id, Run *run);

/* The primary key makes a second record of a run an error. */
extern void history_insert(const Run *run);

/* Takes the place of the run's RUN_RUNNING record, if it has one. */
extern void history_replace(const Run *run);

#endif
