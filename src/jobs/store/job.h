/*
 * job.h
 *		qcron.job: what each job is.
 */
#ifndef QCRON_JOBS_STORE_JOB_H
#define QCRON_JOBS_STORE_JOB_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"

#include "catalog/role_ref.h"
#include "catalog/table.h"
#include "jobs/rules/policy.h"

#define MAX_JOB_NAME_BYTES 200
#define MAX_COMMAND_BYTES ((Size) 1024 * 1024)

typedef enum JobColumn
{
#define JOB_COLUMN(id, ...) id,
#include "jobs/store/job_columns.h"
#undef JOB_COLUMN
	JOB_COLUMNS
} JobColumn;

/* How users give a column its value.  Options may be left out, and alter_job can reset them. */
typedef enum ColumnUse
{
	USE_INTERNAL,
	USE_ARGUMENT,
	USE_OPTION,		  /* of every job, and of run_later */
	USE_JOB_OPTION,	  /* of every job */
	USE_TIMING_OPTION /* of the jobs that have fires of their own */
} ColumnUse;

/* Which values a column takes; options.c checks that. */
typedef enum ValueRule
{
	RULE_ANY,
	RULE_ROLE,
	RULE_PERIOD,
	RULE_TIME,
	RULE_COMMAND,
	RULE_ZONE,
	RULE_CALENDAR,
	RULE_CHOICE,
	RULE_POSITIVE,
	RULE_NOT_NEGATIVE,
	RULE_SIZE
} ValueRule;

typedef struct JobColumnInfo
{
	ColumnUse use;
	const char *argument; /* its name in calls, if that is not the column's */
	ValueRule rule;
	const char *const *choices;

	/* A number or microseconds.  A choice defaults to the first, a role or zone to the session's.
	 */
	bool has_default;
	int64 default_value;

	bool retimes; /* a change of it moves the job's fires */
} JobColumnInfo;

typedef enum JobKind
{
	KIND_CRON,
	KIND_INTERVAL,
	KIND_ONCE,
	KIND_STARTUP,
	KIND_FOLLOWER, /* runs after other jobs */
	KIND_HANDLER,  /* runs when another job has failed */
	KIND_LATER,	   /* hidden: it holds an owner's run_later runs */
	KIND_UNKNOWN
} JobKind;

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

typedef struct Job
{
	ItemPointerData tid; /* invalid until stored */
	Datum values[JOB_COLUMNS];
	bool nulls[JOB_COLUMNS];
} Job;

extern Table job_table;
extern const JobColumnInfo job_column_info[JOB_COLUMNS];

/* The stored names of JobKind, OverlapPolicy, MisfirePolicy and RunIf. */
extern const char *const job_kind_names[];
extern const char *const job_overlap_names[];
extern const char *const job_misfire_names[];
extern const char *const job_run_if_names[];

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
job_copy(Job *job, const Job *from, JobColumn column)
{
	job->values[column] = from->values[column];
	job->nulls[column] = from->nulls[column];
}

static inline void
job_clear(Job *job, JobColumn column)
{
	job->values[column] = (Datum) 0;
	job->nulls[column] = true;
}

/* A bigint, timestamptz or role_ref column; 0 for NULL. */
static inline int64
job_int64(const Job *job, JobColumn column)
{
	return job_has(job, column) ? DatumGetInt64(job->values[column]) : 0;
}

static inline int32
job_int32(const Job *job, JobColumn column)
{
	return job_has(job, column) ? DatumGetInt32(job->values[column]) : 0;
}

static inline bool
job_is_removed(const Job *job)
{
	return job_int64(job, JOB_TOMBSTONE) > 0;
}

/* Whether it is the hidden job that holds an owner's run_later runs. */
static inline bool
job_is_carrier(const Job *job)
{
	return job_int64(job, JOB_TOMBSTONE) < 0;
}

/* Whether other jobs follow it, and it follows none. */
static inline bool
job_is_root(const Job *job)
{
	return job_int64(job, JOB_ROOT_ID) == job_int64(job, JOB_ID);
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

extern JobKind job_kind(const Job *job);

/* The kind that the job's schedule, every or at imply; without any, KIND_STARTUP. */
extern JobKind job_implied_kind(const Job *job);

static inline bool
job_has_fires(const Job *job)
{
	return job_kind(job) <= KIND_STARTUP;
}

extern JobPolicy job_policy(const Job *job);

/* Whether the job's runs wait for each other. */
extern bool job_is_exclusive(const Job *job);

/* Copies of an owner's jobs of one kind, unscheduled ones included.  Not for 1.0's kinds. */
extern List *job_list_of_kind(RoleRef owner, JobKind kind);

/* Why a job's fires cannot be worked out; if they can, HALT_NONE and the timing. */
extern Halt job_timing(const Job *job, TimestampTz server_start, Timing *timing);

/* The same for a backfill, in which an interval also has ticks before it was scheduled. */
extern Halt job_backfill_timing(const Job *job, Timing *timing);

#endif
