/*
 * state.h
 *		qcron.job_state: how far each job has come.  Only the scheduler writes it.
 */
#ifndef QCRON_JOBS_STORE_STATE_H
#define QCRON_JOBS_STORE_STATE_H

#include "jobs/store/job.h"

/* The history of a job is pruned in these three classes. */
typedef enum RunClass
{
	CLASS_OTHER, /* cancelled, skipped or missed */
	CLASS_SUCCESS,
	CLASS_FAILURE
} RunClass;

#define RUN_CLASSES 3

/* How many of a job's runs of one class the history has. */
typedef struct Kept
{
	int64 count;
	int64 from_run_id; /* none is older */
} Kept;

typedef struct JobState
{
	int64 job_id;
	int64 version;
	int64 revision; /* the job's revision that the rest is about */
	TimestampTz due_at;
	JobProgress progress;
	int64 stretch_run_id; /* skipped or missed fires with no run since, or 0 */
	Kept kept[RUN_CLASSES];
	int32 failures;
	int32 halt;
	int32 crashes;			  /* of the server, during its runs since one last came to an end */
	TimestampTz last_success; /* the latest fire that has succeeded, or TIME_NONE */

	ItemPointerData tid; /* invalid until stored */
} JobState;

/* The columns that scans need. */
#define STATE_DUE_AT 1

/* The due_at of start-up jobs, which lets a new server find them. */
#define DUE_AT_STARTUP TIME_END

extern Table state_table;

/* Set when a state is stored that job_state_is_broken() holds for; whoever reads it clears it. */
extern bool job_state_stored_halt;

extern void job_state_store(JobState *state);

/* A job that the scheduler has yet to see gets a blank state. */
extern void job_state_fetch(int64 job_id, JobState *state);
extern void job_state_from_tuple(HeapTuple tuple, JobState *state);

/* Whether it was halted for any reason but pause_after. */
static inline bool
job_state_is_broken(const JobState *state)
{
	return state->halt != HALT_NONE && state->halt != HALT_FAILURES;
}

/* A halt lasts until the job is next revised. */
extern Halt job_halt(const Job *job, const JobState *state);
extern const char *job_halt_reason(Halt halt);

/* Whether it is neither unscheduled, paused nor halted. */
extern bool job_is_active(const Job *job, const JobState *state);

#endif
