/*
 * ids.c
 *		The ids of jobs and runs.
 */
#include "postgres.h"

#include "access/tableam.h"
#include "catalog/pg_authid.h"
#include "commands/sequence.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/fmgrprotos.h"
#include "utils/snapmgr.h"

#include "catalog/catalog.h"
#include "jobs/store/claim.h"
#include "jobs/store/history.h"
#include "jobs/store/ids.h"

#define JOB_ID_SEQUENCE "job_id_seq"
#define RUN_ID_SEQUENCE "run_id_seq"

/* Only setval() can have taken a sequence this far. */
#define IMPOSSIBLE_ID (PG_INT64_MAX / 2)

/* SQL's advisory locks have 1 or 2 here, so no user can take this one. */
#define SEQUENCE_LOCK_CLASS 0x7173

bool ids_without_caller = false;

/* Everyone holds this from reading a sequence to moving it, and waits for nothing meanwhile. */
static LOCKTAG
sequence_lock(Oid sequence)
{
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, sequence, 0, SEQUENCE_LOCK_CLASS);
	return tag;
}

/* Takes the lock that nextval() and setval() need first, since that one can take long. */
static Relation
lock_sequence(const char *name)
{
	Relation sequence = table_open(catalog_relid(name, false), RowExclusiveLock);
	LOCKTAG tag = sequence_lock(RelationGetRelid(sequence));

	(void) LockAcquire(&tag, ExclusiveLock, false, false);
	return sequence;
}

static void
unlock_sequence(Relation sequence)
{
	LOCKTAG tag = sequence_lock(RelationGetRelid(sequence));

	LockRelease(&tag, ExclusiveLock, false);
	table_close(sequence, NoLock);
}

/* The value before the one that the sequence would give next. */
static int64
read_position(Relation sequence)
{
	TableScanDesc scan = table_beginscan_strat(sequence, SnapshotAny, 0, NULL, false, false);
	TupleTableSlot *slot = table_slot_create(sequence, NULL);
	int64 position = 0;
	bool isnull;

	if (table_scan_getnextslot(scan, ForwardScanDirection, slot))
		position = DatumGetInt64(slot_getattr(slot, SEQ_COL_LASTVAL, &isnull)) -
				   !DatumGetBool(slot_getattr(slot, SEQ_COL_CALLED, &isnull));
	ExecDropSingleTupleTableSlot(slot);
	table_endscan(scan);
	return position;
}

static void
set_position(Relation sequence, int64 position)
{
	Oid user;
	int context;

	/* The caller may have no privilege on the sequence.  An abort restores the user. */
	GetUserIdAndSecContext(&user, &context);
	SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID, context | SECURITY_LOCAL_USERID_CHANGE);
	DirectFunctionCall2(setval_oid, ObjectIdGetDatum(RelationGetRelid(sequence)),
						Int64GetDatum(position));
	SetUserIdAndSecContext(user, context);
}

static int64
highest_id(Table *table)
{
	RowScan scan;
	HeapTuple tuple;
	int64 id;

	scan_init(&scan, table, NULL);
	tuple = scan_prev(&scan);
	id = tuple != NULL ? scan_id(&scan, tuple, 0) : 0;
	scan_end(&scan);
	return id;
}

static void
repair_sequence(const char *name, int64 used)
{
	Relation sequence = lock_sequence(name);
	int64 position = read_position(sequence);

	if (used > position || (position > IMPOSSIBLE_ID && used < IMPOSSIBLE_ID))
		set_position(sequence, Max(used, 1));
	unlock_sequence(sequence);
}

void
ids_repair(void)
{
	int64 recorded = highest_id(&run_table);
	int64 claimed = highest_id(&claim_table);

	repair_sequence(JOB_ID_SEQUENCE, highest_id(&job_table));
	repair_sequence(RUN_ID_SEQUENCE, Max(recorded, claimed));
}

/*
 * nextval() writes less WAL than setval(), but it makes lastval() give our id
 * instead of that of the caller's own INSERT.  So it serves only a process that
 * has no caller.
 */
static int64
advance(const char *name)
{
	Relation sequence = lock_sequence(name);
	int64 id;

	if (ids_without_caller)
		id = nextval_internal(RelationGetRelid(sequence), false);
	else
	{
		id = Min(read_position(sequence), PG_INT64_MAX - 1) + 1;
		set_position(sequence, id);
	}
	unlock_sequence(sequence);
	return id;
}

/* No trigger guards a sequence, and a run whose id had a record would count as done. */
static int64
next_unused(const char *sequence, Table *table)
{
	for (;;)
	{
		int64 id = advance(sequence);

		if (row_fetch(table, id) == NULL)
			return id;
		ids_repair();
	}
}

int64
ids_next_job(void)
{
	return next_unused(JOB_ID_SEQUENCE, &job_table);
}

int64
ids_next_run(void)
{
	return next_unused(RUN_ID_SEQUENCE, &run_table);
}
