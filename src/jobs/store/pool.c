/*
 * pool.c
 *		qcron.pool: the sizes that owners have set for their pools.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/builtins.h"

#include "jobs/store/job.h"
#include "jobs/store/pool.h"

/* SQL's advisory locks have 1 or 2 here, so no user can take these. */
#define POOL_LOCK_CLASS 0x7170

enum
{
	POOL_OWNER,
	POOL_NAME,
	POOL_SIZE,
	POOL_COLUMNS
};

static const Column columns[POOL_COLUMNS] = {
	[POOL_OWNER] = {.name = "owner", .type = COLUMN_ROLE_REF},
	[POOL_NAME] = {.name = "name", .type = COLUMN_TEXT},
	[POOL_SIZE] = {.name = "size", .type = COLUMN_INT4},
};

Table pool_table = {.name = "pool",
					.key = "pool_pkey",
					.since = SINCE_1_1,
					.columns = columns,
					.column_count = POOL_COLUMNS};

typedef struct PoolRow
{
	Datum values[POOL_COLUMNS];
	bool nulls[POOL_COLUMNS];
} PoolRow;

static HeapTuple
fetch_pool(RoleRef owner, Datum name)
{
	RowScan scan;

	scan_init(&scan, &pool_table, NULL);
	scan_where_id(&scan, POOL_OWNER, owner);
	scan_where(&scan, POOL_NAME, BTEqualStrategyNumber, name);
	return scan_last(&scan);
}

int32
pool_size(RoleRef owner, const char *name)
{
	HeapTuple tuple = fetch_pool(owner, CStringGetTextDatum(name));
	PoolRow row;

	if (tuple == NULL)
		return DEFAULT_POOL_SIZE;
	row_deform(&pool_table, tuple, row.values, row.nulls);
	return Max(DatumGetInt32(row.values[POOL_SIZE]), 1);
}

/* Held until commit.  One lock for all of an owner's pools cannot fill the lock table. */
static void
lock_pools(RoleRef owner)
{
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, (uint32) owner, 0, POOL_LOCK_CLASS);
	(void) LockAcquire(&tag, ExclusiveLock, false, false);
}

void
pool_set_size(RoleRef owner, const char *name, int32 size)
{
	PoolRow row = {
		.values = {Int64GetDatum(owner), CStringGetTextDatum(name), Int32GetDatum(size)}};
	HeapTuple old;

	lock_pools(owner);
	old = fetch_pool(owner, row.values[POOL_NAME]);
	row_store(&pool_table, old != NULL ? &old->t_self : NULL, row.values, row.nulls);
}

/* A pool of the default size has no row, and shows only in its jobs. */
static bool
pool_exists(RoleRef owner, Datum name)
{
	bool exists = fetch_pool(owner, name) != NULL;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, "job_owner_idx");
	scan_where_id(&scan, JOB_OWNER, owner);
	while (!exists && (tuple = scan_next(&scan)) != NULL)
	{
		Job job;

		CHECK_FOR_INTERRUPTS();
		job_from_tuple(tuple, &job);
		exists = !job_is_removed(&job) && job_has(&job, JOB_POOL) &&
				 strcmp(job_text(&job, JOB_POOL), TextDatumGetCString(name)) == 0;
	}
	scan_end(&scan);
	return exists;
}

void
pool_dispose(RoleRef owner, RoleRef heir)
{
	RowScan scan;
	HeapTuple tuple;

	lock_pools(owner);
	if (heir != 0)
		lock_pools(heir);
	scan_init(&scan, &pool_table, NULL);
	scan_where_id(&scan, POOL_OWNER, owner);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		ItemPointerData tid = tuple->t_self;
		PoolRow row;

		row_deform(&pool_table, tuple, row.values, row.nulls);
		row.values[POOL_OWNER] = Int64GetDatum(heir);
		if (heir != 0 && !pool_exists(heir, row.values[POOL_NAME]))
			row_store(&pool_table, &tid, row.values, row.nulls);
		else
			row_delete(&pool_table, &tid);
	}
	scan_end(&scan);
}
