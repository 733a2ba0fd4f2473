/*
 * job_store.c
 *		How sessions find and change the rows of qcron.job.
 *
 * A lock on the name is held only from finding a job to writing it.  After that
 * the uncommitted row itself makes others wait, so one transaction can schedule
 * any number of jobs without filling the lock table.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "jobs/api/commit.h"
#include "jobs/api/job_store.h"
#include "jobs/store/chain.h"
#include "jobs/store/state.h"

/* SQL's advisory locks have 1 or 2 here, so no user can take these. */
#define NAME_LOCK_CLASS 0x716E
#define CHAIN_LOCK_CLASS 0x716C

static LOCKTAG
name_lock(const char *name, RoleRef owner)
{
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, (uint32) owner,
						 hash_bytes((const unsigned char *) name, (int) strlen(name)),
						 NAME_LOCK_CLASS);
	return tag;
}

static void
scan_by_name(RowScan *scan, const char *name)
{
	scan_init(scan, &job_table, "job_name_key");
	scan_where(scan, JOB_NAME, BTEqualStrategyNumber, CStringGetTextDatum(name));
}

static HeapTuple
fetch_by_name(const char *name, RoleRef owner, Snapshot snapshot)
{
	RowScan scan;
	HeapTuple tuple;

	scan_by_name(&scan, name);
	scan_where_id(&scan, JOB_OWNER, owner);
	scan_where_id(&scan, JOB_TOMBSTONE, 0);
	scan_start(&scan, snapshot);
	tuple = heap_copytuple(scan_next(&scan));
	scan_end(&scan);
	return tuple;
}

bool
job_store_find(const char *name, RoleRef owner, Job *job)
{
	HeapTuple tuple = fetch_by_name(name, owner, NULL);

	if (tuple != NULL)
		job_from_tuple(tuple, job);
	return tuple != NULL;
}

List *
job_store_find_removed(const char *name, RoleRef owner)
{
	List *jobs = NIL;
	RowScan scan;
	HeapTuple tuple;

	scan_by_name(&scan, name);
	scan_where_id(&scan, JOB_OWNER, owner);
	scan_where(&scan, JOB_TOMBSTONE, BTGreaterEqualStrategyNumber, Int64GetDatum(1));
	while ((tuple = scan_next(&scan)) != NULL)
	{
		jobs = lappend(jobs, palloc(sizeof(Job)));
		job_from_tuple(heap_copytuple(tuple), llast(jobs));
	}
	scan_end(&scan);
	return jobs;
}

static LOCKTAG
chain_lock(RoleRef owner)
{
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, (uint32) owner, 0, CHAIN_LOCK_CLASS);
	return tag;
}

void
job_store_lock_chains(RoleRef owner)
{
	LOCKTAG tag = chain_lock(owner);

	(void) LockAcquire(&tag, ExclusiveLock, false, false);
}

/* Also gives the other transaction that is changing the row, if there is one. */
static HeapTuple
fetch_latest(const char *name, RoleRef owner, TransactionId *writer)
{
	SnapshotData dirty;
	HeapTuple tuple;

	InitDirtySnapshot(dirty);
	tuple = fetch_by_name(name, owner, &dirty);
	if (tuple != NULL)
		*writer = TransactionIdIsValid(dirty.xmin) ? dirty.xmin : dirty.xmax;
	return tuple;
}

static bool
lock_name(const char *name, RoleRef owner, Job *job)
{
	LOCKTAG tag = name_lock(name, owner);

	for (;;)
	{
		HeapTuple tuple;
		TransactionId writer;

		CHECK_FOR_INTERRUPTS();
		(void) LockAcquire(&tag, ExclusiveLock, false, false);

		tuple = fetch_latest(name, owner, &writer);
		if (tuple == NULL)
			return false;
		if (!TransactionIdIsValid(writer))
		{
			job_from_tuple(tuple, job);
			return true;
		}
		job_store_unlock(name, owner);
		XactLockTableWait(writer, NULL, NULL, XLTW_None);
	}
}

bool
job_store_lock(const char *name, RoleRef owner, Job *job)
{
	table_lock(&job_table, RowExclusiveLock);
	if (!lock_name(name, owner, job))
		return false;
	if (!job_has(job, JOB_ROOT_ID))
		return true;

	/* Whoever has the chains' lock may need this name, so it is not held while waiting. */
	job_store_unlock(name, owner);
	job_store_lock_chains(owner);
	return lock_name(name, owner, job);
}

static bool
try_lock(LOCKTAG tag)
{
	return LockAcquire(&tag, ExclusiveLock, false, true) != LOCKACQUIRE_NOT_AVAIL;
}

bool
job_store_try_lock(const char *name, RoleRef owner, Job *job)
{
	TransactionId writer;
	HeapTuple tuple;

	if (!try_lock(name_lock(name, owner)))
		return false;
	tuple = fetch_latest(name, owner, &writer);
	if (tuple != NULL && !TransactionIdIsValid(writer))
	{
		job_from_tuple(tuple, job);
		if (!job_has(job, JOB_ROOT_ID))
			return true;

		/* Whoever had the chains' lock may have changed the row without its name's lock. */
		if (try_lock(chain_lock(owner)) && job_store_find(name, owner, job))
			return true;
	}
	job_store_unlock(name, owner);
	return false;
}

void
job_store_unlock(const char *name, RoleRef owner)
{
	LOCKTAG tag = name_lock(name, owner);

	LockRelease(&tag, ExclusiveLock, false);
}

RoleRef
job_store_missing_owner(const char *name)
{
	RoleRef owner = 0;
	RowScan scan;
	HeapTuple tuple;

	scan_by_name(&scan, name);
	while (owner == 0 && (tuple = scan_next(&scan)) != NULL)
	{
		Job job;

		job_from_tuple(tuple, &job);
		if (job_int64(&job, JOB_TOMBSTONE) == 0 && job_int64(&job, JOB_OWNER) < 0)
			owner = job_int64(&job, JOB_OWNER);
	}
	scan_end(&scan);
	return owner;
}

void
job_store_write(Job *job)
{
	row_store(&job_table, &job->tid, job->values, job->nulls);
	request_at_commit((Request){.kind = REQUEST_JOB, .job_id = job_int64(job, JOB_ID)});
}

void
job_store_revise(Job *job)
{
	job_set(job, JOB_REVISION, Int64GetDatum(job_int64(job, JOB_REVISION) + 1));
	job_set(job, JOB_REVISED_AT, TimestampTzGetDatum(GetCurrentTimestamp()));
}

void
job_store_pause(Job *job, const char *reason)
{
	job_set(job, JOB_ACTIVE, BoolGetDatum(false));
	if (reason != NULL)
		job_set(job, JOB_PAUSE_REASON, CStringGetTextDatum(reason));
}

void
job_store_adopt_halt(Job *job)
{
	JobState state;

	job_state_fetch(job_int64(job, JOB_ID), &state);
	if (job_halt(job, &state) != HALT_NONE)
		job_store_pause(job, job_halt_reason(job_halt(job, &state)));
}

void
job_store_remove(Job *job, bool keep_history)
{
	job_store_revise(job);
	if (!keep_history)
		job_set(job, JOB_REVISED_AT, TimestampTzGetDatum(TIME_MIN));
	job_set(job, JOB_TOMBSTONE, job->values[JOB_ID]);
	job_clear(job, JOB_CALENDAR);
	if (job_has(job, JOB_ROOT_ID))
		link_replace(job_int64(job, JOB_ID), (JobIds){0});
	job_clear(job, JOB_ROOT_ID);
	job_store_write(job);
}
