/*
 * job.c
 *		qcron.job: what each job is.
 *
 * A superuser or a restore may have written anything there, and one bad row
 * must not stop other jobs.  So nothing here raises an error over a value.
 */
#include "postgres.h"

#include "catalog/pg_database.h"
#include "commands/dbcommands.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "calendar/calendar.h"
#include "jobs/store/job.h"
#include "pg_version.h"
#include "type/cronexpr.h"
#include "type/zone.h"

const char *const job_kind_names[] = {"cron",	  "interval", "once",  "startup",
									  "follower", "handler",  "later", NULL};
const char *const job_run_if_names[] = {"succeeded", "failed", "finished", NULL};
const char *const job_overlap_names[] = {"skip", "queue", "allow", "replace", NULL};
const char *const job_misfire_names[] = {"run_once", "skip", "run_all", NULL};

static const Column columns[JOB_COLUMNS] = {
#define JOB_COLUMN(id, column_name, column_type, version, ...)                                     \
	[id] = {.name = (column_name), .type = (column_type), .since = (version)},
#include "jobs/store/job_columns.h"
#undef JOB_COLUMN
};

const JobColumnInfo job_column_info[JOB_COLUMNS] = {
#define JOB_COLUMN(id, name, type, since, ...) [id] = {__VA_ARGS__},
#include "jobs/store/job_columns.h"
#undef JOB_COLUMN
};

Table job_table = {
	.name = "job", .key = "job_pkey", .columns = columns, .column_count = JOB_COLUMNS};

int
job_find_name(const char *const *names, const char *name)
{
	for (int i = 0; names[i] != NULL; i++)
	{
		if (pg_strcasecmp(names[i], name) == 0)
			return i;
	}
	return -1;
}

void
job_from_tuple(HeapTuple tuple, Job *job)
{
	job->tid = tuple->t_self;
	row_deform(&job_table, tuple, job->values, job->nulls);
}

bool
job_fetch(int64 job_id, Job *job)
{
	HeapTuple tuple = row_fetch(&job_table, job_id);

	if (tuple != NULL)
		job_from_tuple(tuple, job);
	return tuple != NULL;
}

char *
job_text(const Job *job, JobColumn column)
{
	return job_has(job, column) ? TextDatumGetCString(job->values[column]) : NULL;
}

double
job_interval_length(const Interval *interval)
{
	int years = interval->month / MONTHS_PER_YEAR;
	double days =
		years * DAYS_PER_YEAR + interval->month % MONTHS_PER_YEAR * DAYS_PER_MONTH + interval->day;

	return days * (double) USECS_PER_DAY + (double) interval->time;
}

int64
job_duration(const Job *job, JobColumn column)
{
	double length;

	if (!job_has(job, column))
		return 0;
	length = job_interval_length(DatumGetIntervalP(job->values[column]));
	return (int64) Max(0, Min(length, (double) MAX_DURATION));
}

bool
job_interval_is_valid(const Interval *every)
{
	double length = job_interval_length(every);

	return every->month >= 0 && every->day >= 0 && every->time >= 0 &&
		   length >= (double) MIN_INTERVAL && length <= (double) MAX_DURATION;
}

Oid
job_owner(const Job *job)
{
	return role_ref_oid(job_int64(job, JOB_OWNER));
}

char *
job_quote(const char *text)
{
	StringInfoData quoted;

	initStringInfo(&quoted);
	escape_json(&quoted, text);
	return quoted.data;
}

char *
job_label(const Job *job)
{
	return psprintf(INT64_FORMAT " (%s)", job_int64(job, JOB_ID),
					job_quote(job_text(job, JOB_NAME)));
}

bool
job_is_visible(const Job *job)
{
	return is_member_of_role(GetUserId(), job_owner(job));
}

const char *
job_objection(const Job *job, Oid role, bool manual)
{
	if (job_is_removed(job))
		return "the job was unscheduled";
	if (job_owner(job) != role)
		return "the job was given to another role";
	if (job_has(job, JOB_PG_CRON_NODEPORT))
		return "the job belongs to another server";
	return manual || DatumGetBool(job->values[JOB_ACTIVE]) ? NULL : "the job was paused";
}

bool
job_runs_elsewhere(const Job *job)
{
	return job_has(job, JOB_DATABASE) &&
		   get_database_oid(job_text(job, JOB_DATABASE), true) != MyDatabaseId;
}

bool
job_database_is_open(Oid database)
{
	HeapTuple tuple = SearchSysCache1(DATABASEOID, ObjectIdGetDatum(database));
	bool open = HeapTupleIsValid(tuple) && ((Form_pg_database) GETSTRUCT(tuple))->datallowconn;

	if (HeapTupleIsValid(tuple))
		ReleaseSysCache(tuple);
	return open;
}

JobKind
job_implied_kind(const Job *job)
{
	if (job_has(job, JOB_SCHEDULE))
		return KIND_CRON;
	if (job_has(job, JOB_EVERY))
		return KIND_INTERVAL;
	return job_has(job, JOB_AT) ? KIND_ONCE : KIND_STARTUP;
}

/* The position of a text column's value among names, or -1. */
static int
find_choice(const Job *job, JobColumn column, const char *const *names)
{
	char *name = job_text(job, column);
	int choice = job_find_name(names, name);

	pfree(name);
	return choice;
}

/* A row from 1.0 has no stored kind. */
JobKind
job_kind(const Job *job)
{
	int kind;

	if (!job_has(job, JOB_KIND))
		return job_implied_kind(job);
	kind = find_choice(job, JOB_KIND, job_kind_names);
	return kind >= 0 ? (JobKind) kind : KIND_UNKNOWN;
}

JobPolicy
job_policy(const Job *job)
{
	int on_overlap = find_choice(job, JOB_ON_OVERLAP, job_overlap_names);
	int on_misfire = find_choice(job, JOB_ON_MISFIRE, job_misfire_names);

	return (JobPolicy){
		.on_overlap = (OverlapPolicy) Max(on_overlap, 0),
		.on_misfire = (MisfirePolicy) Max(on_misfire, 0),
		.misfire_after = job_duration(job, JOB_MISFIRE_AFTER),
		.offset = policy_offset(job_int64(job, JOB_ID), job_duration(job, JOB_JITTER)),
		.retries = job_int32(job, JOB_RETRIES),
		.retry_delay = job_duration(job, JOB_RETRY_DELAY),
		.pause_after = job_int32(job, JOB_PAUSE_AFTER),
	};
}

bool
job_is_exclusive(const Job *job)
{
	return find_choice(job, JOB_ON_OVERLAP, job_overlap_names) != OVERLAP_ALLOW;
}

List *
job_list_of_kind(RoleRef owner, JobKind kind)
{
	List *jobs = NIL;
	RowScan scan;
	HeapTuple tuple;

	Assert(kind > KIND_STARTUP && kind < KIND_UNKNOWN);
	scan_init(&scan, &job_table, "job_owner_idx");
	scan_where_id(&scan, JOB_OWNER, owner);
	scan_where(&scan, JOB_KIND, BTEqualStrategyNumber, CStringGetTextDatum(job_kind_names[kind]));
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Job *job = palloc(sizeof(Job));

		job_from_tuple(heap_copytuple(tuple), job);
		jobs = lappend(jobs, job);
	}
	scan_end(&scan);
	return jobs;
}

static JobTime
time_or(const Job *job, JobColumn column, JobTime otherwise)
{
	return job_has(job, column) ? job_int64(job, column) : otherwise;
}

static bool
read_fires(const Job *job, TimestampTz server_start, Timing *timing)
{
	JobKind kind = job_kind(job);
	const Interval *every;

	if (kind == KIND_UNKNOWN || (kind <= KIND_STARTUP && kind != job_implied_kind(job)))
		return false;
	switch (kind)
	{
		case KIND_CRON:
			timing->kind = TIMING_CRON;
			cronexpr_unpack(job->values[JOB_SCHEDULE], &timing->expr);
			return true;
		case KIND_INTERVAL:
			timing->kind = TIMING_INTERVAL;
			every = DatumGetIntervalP(job->values[JOB_EVERY]);
			if (!job_interval_is_valid(every))
				return false;
			timing->months = every->month;
			timing->days = every->day;
			timing->microseconds = every->time;
			timing->origin = time_or(job, JOB_STARTS_AT, time_or(job, JOB_ANCHOR, TIME_NONE));

			/* The moment of scheduling is not itself a fire. */
			if (!job_has(job, JOB_STARTS_AT) && timing->origin < TIME_END)
				timing->starts_at = timing->origin + 1;
			break;
		case KIND_ONCE:
			timing->kind = TIMING_ONCE;
			timing->origin = job_int64(job, JOB_AT);
			break;
		case KIND_STARTUP:
			timing->kind = TIMING_STARTUP;
			timing->origin = server_start;
			break;
		default:
			return true;
	}
	return timing->origin >= TIME_MIN && timing->origin < TIME_END;
}

static void
check_interrupts(void)
{
	CHECK_FOR_INTERRUPTS();
}

Halt
job_timing(const Job *job, TimestampTz server_start, Timing *timing)
{
	const char *calendar = job_text(job, JOB_CALENDAR);

	*timing = (Timing){
		.kind = TIMING_NONE,
		.zone = cronexpr_zone_lookup(job_text(job, JOB_ZONE)),
		.starts_at = time_or(job, JOB_STARTS_AT, TIME_NONE),
		.ends_at = time_or(job, JOB_ENDS_AT, TIME_NEVER),
		.check_interrupts = check_interrupts,
	};

	if (!SearchSysCacheExists1(AUTHOID, ObjectIdGetDatum(job_owner(job))))
		return HALT_OWNER;
	if (timing->zone == NULL)
		return HALT_ZONE;
	if (calendar != NULL)
	{
		if (!calendar_exists(calendar))
			return HALT_CALENDAR;
		timing->calendar = calendar_get_latest(calendar);
	}
	return read_fires(job, server_start, timing) ? HALT_NONE : HALT_INVALID;
}

Halt
job_backfill_timing(const Job *job, Timing *timing)
{
	Halt halt = job_timing(job, TIME_MIN, timing);

	if (halt == HALT_NONE && timing->kind == TIMING_INTERVAL && !job_has(job, JOB_STARTS_AT))
		timing_reach_back(timing);
	return halt;
}
