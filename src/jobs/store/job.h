/*
 * job.h
 *		A job's definition and its state, as read from their tables.
 */
#ifndef QCRON_JOBS_STORE_JOB_H
#define QCRON_JOBS_STORE_JOB_H

#include "datatype/timestamp.h"

#include "jobs/rules/policy.h"
#include "jobs/store/tables.h"

/* The columns of qcron.job. */
typedef enum JobColumn
{
	JOB_ID,
	JOB_OWNER,
	JOB_TOMBSTONE,
	JOB_REVISION,
	JOB_REVISED_AT,
	JOB_ACTIVE,
	JOB_PAUSE_REASON,
	JOB_ANCHOR,
	JOB_NAME,
	JOB_SCHEDULE,
	JOB_EVERY,
	JOB_AT,
	JOB_PG_CRON_TEXT,
	JOB_COMMAND,
	JOB_ZONE,
	JOB_CALENDAR,
	JOB_STARTS_AT,
	JOB_ENDS_AT,
	JOB_ON_OVERLAP,
	JOB_ON_MISFIRE,
	JOB_MISFIRE_AFTER,
	JOB_TIMEOUT,
	JOB_RETRIES,
	JOB_RETRY_DELAY,
	JOB_PAUSE_AFTER,
	JOB_PRIORITY,
	JOB_JITTER,
	JOB_SETTINGS,
	JOB_DATABASE,
	JOB_KEEP_RUNS
} JobColumn;

#define JOB_COLUMNS (JOB_KEEP_RUNS + 1)

typedef struct Job
{
	ItemPointerData tid; /* invalid until stored */
	Datum values[JOB_COLUMNS];
	bool nulls[JOB_COLUMNS];
} Job;

/* Why the scheduler itself has stopped a job.  These numbers are stored. */
typedef enum Halt
{
	HALT_NONE = 0,
	HALT_FAILURES = 1,
	HALT_OWNER = 2,
	HALT_ZONE = 3,
	HALT_CALENDAR = 4,
	HALT_INVALID = 5,
	HALT_CRASHES = 6
} Halt;

/* How many of a job's successes, or of its other runs, the history has. */
typedef struct Kept
{
	int64 count;
	int64 from_run_id; /* none is older */
} Kept;

/* Up to tid, this is laid out as a row of qcron.job_state. */
typedef struct JobState
{
	int64 job_id;
	int64 version;
	int64 revision; /* the job's revision that the rest is about */
	TimestampTz due_at;
	JobProgress progress;
	int64 stretch_run_id; /* skipped or missed fires with no run since, or 0 */
	Kept kept[2];		  /* by whether they succeeded */
	int32 failures;
	int32 halt;
	int32 crashes; /* of the server, during its runs since one last came to an end */

	ItemPointerData tid; /* invalid until stored */
} JobState;

/* The due_at of start-up jobs, which lets a new server find them. */
#define DUE_AT_STARTUP TIME_END

extern const char *const job_overlap_names[OVERLAP_REPLACE + 2];
extern const char *const job_misfire_names[MISFIRE_RUN_ALL + 2];

/* The position of a name in one of those NULL-terminated lists, or -1. */
extern int job_find_name(const char *const *names, const char *name);

/* The job keeps pointers into the tuple. */
extern void job_from_tuple(HeapTuple tuple, Job *job);

/* Also finds unscheduled jobs whose history is still kept. */
extern bool job_fetch(int64 job_id, Job *job);

static inline bool
job_has(const Job *job, JobColumn column)
{
	return !job->nulls[column];
}

static inline void
job_set(Job *job, JobColumn column, Datum value)
{
	job->values[column] = value;
	job->nulls[column] = false;
}

static inline void
job_clear(Job *job, JobColumn column)
{
	job->values[column] = (Datum) 0;
	job->nulls[column] = true;
}

/* A bigint or timestamptz column. */
static inline int64
job_int64(const Job *job, JobColumn column)
{
	return DatumGetInt64(job->values[column]);
}

static inline int32
job_int32(const Job *job, JobColumn column)
{
	return job_has(job, column) ? DatumGetInt32(job->values[column]) : 0;
}

static inline bool
job_is_removed(const Job *job)
{
	return job_int64(job, JOB_TOMBSTONE) != 0;
}

/* A text column, palloc'd, or NULL. */
extern char *job_text(const Job *job, JobColumn column);

/* An interval column in microseconds, from 0 to MAX_DURATION; 0 for NULL. */
extern int64 job_duration(const Job *job, JobColumn column);

/* The same without the limits, so that they can be checked. */
extern double job_interval_length(const Interval *interval);

extern bool job_interval_is_valid(const Interval *every);

/* Text in quotes, with line ends escaped, so that it stays text in the log. */
extern char *job_quote(const char *text);

/* The id and quoted name. */
extern char *job_label(const Job *job);

extern Oid job_owner(const Job *job);

/* Whether the current user belongs to its owner. */
extern bool job_is_visible(const Job *job);

/* Why a run that was claimed for this role must not start any more, or NULL. */
extern const char *job_objection(const Job *job, Oid role, bool manual);

/* Whether its database option names a database other than this one. */
extern bool job_runs_elsewhere(const Job *job);

/* Whether a database exists and allows connections. */
extern bool job_database_is_open(Oid database);

extern TimingKind job_kind(const Job *job);
extern JobPolicy job_policy(const Job *job);

/* Why a job's fires cannot be worked out; if they can, HALT_NONE and the timing. */
extern Halt job_timing(const Job *job, TimestampTz server_start, Timing *timing);

/* A job that the scheduler has yet to see gets a blank state. */
extern void job_state_fetch(int64 job_id, JobState *state);
extern void job_state_from_tuple(HeapTuple tuple, JobState *state);

/* A halt lasts until the job is next revised. */
extern Halt job_halt(const Job *job, const JobState *state);
extern const char *job_halt_reason(Halt halt);

/* Whether it is neither unscheduled, paused nor halted. */
extern bool job_is_active(const Job *job, const JobState *state);

#endif
