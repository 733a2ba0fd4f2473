/*
 * ids.c
 *		The ids of jobs and runs.
 */
#include "postgres.h"

#include "access/relation.h"
#include "access/tableam.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_sequence.h"
#include "commands/sequence.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "storage/lock.h"
#include "utils/fmgrprotos.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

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
Oid (*ids_twin_hook)(bool of_runs) = NULL;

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

/* The floor keeps the scan from passing over old rows that are deleted but not yet vacuumed. */
static int64
highest_id(Table *table, int64 floor)
{
	RowScan scan;
	HeapTuple tuple;
	int64 id;

	scan_init(&scan, table, NULL);
	scan_where(&scan, 0, BTGreaterEqualStrategyNumber, Int64GetDatum(floor));
	tuple = scan_prev(&scan);
	id = tuple != NULL ? scan_id(&scan, tuple, 0) : floor;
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
	repair_sequence(JOB_ID_SEQUENCE, highest_id(&job_table, 0));
	repair_sequence(RUN_ID_SEQUENCE, highest_id(&claim_table, highest_id(&run_table, 0)));
}

/*
 * nextval() writes less WAL than setval(), but it makes lastval() give our id
 * instead of that of the caller's own INSERT.  So it serves only a process that
 * has no caller.
 */
static int64
step(Relation sequence)
{
	int64 id;

	if (ids_without_caller)
		return nextval_internal(RelationGetRelid(sequence), false);
	id = Min(read_position(sequence), PG_INT64_MAX - 1) + 1;
	set_position(sequence, id);
	return id;
}

/* NULL if there is none.  One that is being altered or dropped must not hold jobs up. */
static Relation
open_twin(const char *name)
{
	Oid twin =
		ids_twin_hook != NULL ? ids_twin_hook(strcmp(name, RUN_ID_SEQUENCE) == 0) : InvalidOid;

	if (!OidIsValid(twin) || !ConditionalLockRelationOid(twin, RowExclusiveLock))
		return NULL;
	return try_relation_open(twin, NoLock);
}

/* Users may have moved the twin anywhere, or made it end early, and that must not stop jobs. */
static bool
can_step(Relation twin)
{
	HeapTuple tuple = SearchSysCache1(SEQRELID, ObjectIdGetDatum(RelationGetRelid(twin)));
	const FormData_pg_sequence *limits;
	bool usual;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for sequence %u", RelationGetRelid(twin));
	limits = (Form_pg_sequence) GETSTRUCT(tuple);
	usual = limits->seqmax == PG_INT64_MAX && limits->seqincrement == 1 && limits->seqcache == 1;
	ReleaseSysCache(tuple);
	return usual && read_position(twin) < IMPOSSIBLE_ID;
}

/* Steps a sequence and its twin, and brings the one that is behind up to the other. */
static int64
advance(const char *name, bool with_twin)
{
	Relation sequence = lock_sequence(name);
	Relation twin = with_twin ? open_twin(name) : NULL;
	int64 id = step(sequence);

	if (twin != NULL && can_step(twin))
	{
		int64 twin_id = step(twin);

		if (twin_id != id)
			set_position(twin_id < id ? twin : sequence, Max(id, twin_id));
		id = Max(id, twin_id);
	}
	if (twin != NULL)
		relation_close(twin, NoLock);
	unlock_sequence(sequence);
	return id;
}

/* No trigger guards a sequence, and a run whose id had a record would count as done. */
static int64
next_unused(const char *sequence, Table *table, bool with_twin)
{
	for (;;)
	{
		int64 id = advance(sequence, with_twin);

		if (row_fetch(table, id) == NULL)
			return id;
		ids_repair();
	}
}

int64
ids_next_job(void)
{
	return next_unused(JOB_ID_SEQUENCE, &job_table, true);
}

int64
ids_next_run(void)
{
	return next_unused(RUN_ID_SEQUENCE, &run_table, true);
}

int64
ids_next_job_without_twin(void)
{
	return next_unused(JOB_ID_SEQUENCE, &job_table, false);
}

int64
ids_next_of_job_twin(void)
{
	Relation sequence = lock_sequence(JOB_ID_SEQUENCE);
	Relation twin = open_twin(JOB_ID_SEQUENCE);
	int64 id = twin != NULL && can_step(twin) ? step(twin) : 0;

	if (twin != NULL)
		relation_close(twin, NoLock);
	unlock_sequence(sequence);
	return id;
}

void
ids_pass(bool of_runs, int64 id)
{
	if (id < IMPOSSIBLE_ID)
		repair_sequence(of_runs ? RUN_ID_SEQUENCE : JOB_ID_SEQUENCE, id);
}
