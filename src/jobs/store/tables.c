/*
 * tables.c
 *		Reading and writing rows of the scheduler's tables.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_subscription.h"
#include "catalog/pg_subscription_rel.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/fmgrprotos.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "catalog/catalog.h"
#include "jobs/store/tables.h"

#define JOB_ID_SEQUENCE "job_id_seq"
#define RUN_ID_SEQUENCE "run_id_seq"

/* Only setval() can have taken a sequence this far. */
#define IMPOSSIBLE_ID (PG_INT64_MAX / 2)

#define MAX_STRUCT_COLUMNS 15

static const struct
{
	const char *name;
	const char *key;
	int columns;
} tables[TABLE_COUNT] = {
	[TABLE_JOB] = {"job", "job_pkey", 30},
	[TABLE_STATE] = {"job_state", "job_state_pkey", 15},
	[TABLE_CLAIM] = {"claim", "claim_pkey", 11},
	[TABLE_RUN] = {"run", "run_pkey", 13},
	[TABLE_REQUEST] = {"request", "request_kind_idx", 5},
};

Oid
tables_identity(void)
{
	/* The install script makes this one last. */
	return catalog_relid(tables[TABLE_REQUEST].name, true);
}

bool
tables_include(Oid relid)
{
	for (int table = 0; table < TABLE_COUNT && OidIsValid(relid); table++)
	{
		if (relid == catalog_relid(tables[table].name, true))
			return true;
	}
	return false;
}

/* The guard keeps other roles' subscriptions from writing, so they must not stop jobs either. */
static bool
may_fill_tables(Oid subscription)
{
	HeapTuple tuple = SearchSysCache1(SUBSCRIPTIONOID, ObjectIdGetDatum(subscription));
	bool may;

	if (!HeapTupleIsValid(tuple))
		return false;
	may = is_member_of_role(((Form_pg_subscription) GETSTRUCT(tuple))->subowner,
							BOOTSTRAP_SUPERUSERID);
	ReleaseSysCache(tuple);
	return may;
}

bool
tables_are_subscribed(void)
{
	Oid relid = catalog_relid(tables[TABLE_STATE].name, true);
	CatCList *subscriptions = SearchSysCacheList1(SUBSCRIPTIONRELMAP, ObjectIdGetDatum(relid));
	bool subscribed = false;

	for (int i = 0; i < subscriptions->n_members; i++)
	{
		HeapTuple link = &subscriptions->members[i]->tuple;

		subscribed |= may_fill_tables(((Form_pg_subscription_rel) GETSTRUCT(link))->srsubid);
	}
	ReleaseSysCacheList(subscriptions);
	return subscribed;
}

bool
tables_try_lock(void)
{
	for (int table = 0; table < TABLE_COUNT; table++)
	{
		Oid relid = catalog_relid(tables[table].name, true);

		if (!OidIsValid(relid) || !ConditionalLockRelationOid(relid, RowExclusiveLock))
			return false;
	}
	return true;
}

void
tables_push_snapshot(void)
{
	PushActiveSnapshot(GetCatalogSnapshot(InvalidOid));
}

Relation
tables_open(Table table, LOCKMODE lockmode)
{
	Relation relation = catalog_open(tables[table].name, lockmode);

	if (RelationGetNumberOfAttributes(relation) != tables[table].columns)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("table \"%s.%s\" does not have the columns that qcron expects", QCRON_SCHEMA,
					   tables[table].name),
				errhint("Run ALTER EXTENSION qcron UPDATE."));
	return relation;
}

void
scan_init(RowScan *scan, Table table, const char *index)
{
	scan->table = tables_open(table, AccessShareLock);
	scan->index = index_open(catalog_relid(index != NULL ? index : tables[table].key, false),
							 AccessShareLock);
	scan->state = NULL;
	scan->key_count = 0;
}

static RegProcedure
comparison(Oid type, StrategyNumber strategy)
{
	bool equal = strategy == BTEqualStrategyNumber;

	Assert(equal || strategy == BTGreaterEqualStrategyNumber);
	switch (type)
	{
		case INT8OID:
			return equal ? F_INT8EQ : F_INT8GE;
		case TIMESTAMPTZOID:
			return equal ? F_TIMESTAMPTZ_EQ : F_TIMESTAMPTZ_GE;
		case BOOLOID:
			return equal ? F_BOOLEQ : F_BOOLGE;
		default:
			Assert(type == TEXTOID);
			return equal ? F_TEXTEQ : F_TEXT_GE;
	}
}

/* Columns count from 0, and come in the index's order. */
void
scan_where(RowScan *scan, int column, StrategyNumber strategy, Oid type, Datum value)
{
	Assert(scan->key_count < (int) lengthof(scan->keys));
	ScanKeyInit(&scan->keys[scan->key_count++], (AttrNumber) (column + 1), strategy,
				comparison(type, strategy), value);
}

void
scan_start(RowScan *scan, Snapshot snapshot)
{
	scan->state =
		systable_beginscan_ordered(scan->table, scan->index, snapshot, scan->key_count, scan->keys);
}

static HeapTuple
scan_step(RowScan *scan, ScanDirection direction)
{
	/* With no snapshot, a table that has no syscache gets a new one for each scan. */
	if (scan->state == NULL)
		scan_start(scan, NULL);
	return systable_getnext_ordered(scan->state, direction);
}

HeapTuple
scan_next(RowScan *scan)
{
	return scan_step(scan, ForwardScanDirection);
}

HeapTuple
scan_prev(RowScan *scan)
{
	return scan_step(scan, BackwardScanDirection);
}

void
scan_end(RowScan *scan)
{
	if (scan->state != NULL)
		systable_endscan_ordered(scan->state);
	index_close(scan->index, NoLock);
	table_close(scan->table, NoLock);
}

HeapTuple
row_fetch(Table table, int64 id)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, table, NULL);
	scan_where(&scan, 0, BTEqualStrategyNumber, INT8OID, Int64GetDatum(id));
	tuple = heap_copytuple(scan_prev(&scan));
	scan_end(&scan);
	return tuple;
}

void
row_deform(Table table, HeapTuple tuple, Datum *values, bool *nulls)
{
	Relation relation = tables_open(table, AccessShareLock);

	heap_deform_tuple(tuple, RelationGetDescr(relation), values, nulls);
	table_close(relation, NoLock);
}

static void
store_and_close(Relation relation, ItemPointer tid, HeapTuple tuple)
{
	if (ItemPointerIsValid(tid))
		catalog_update(relation, tid, tuple);
	else
		catalog_insert(relation, tuple);
	*tid = tuple->t_self;
	heap_freetuple(tuple);
	table_close(relation, NoLock);
	CommandCounterIncrement();
}

void
row_store(Table table, ItemPointer tid, Datum *values, bool *nulls)
{
	Relation relation = tables_open(table, RowExclusiveLock);

	store_and_close(relation, tid, heap_form_tuple(RelationGetDescr(relation), values, nulls));
}

void
row_store_struct(Table table, ItemPointer tid, const void *row)
{
	static int64 zero = 0;
	Relation relation = tables_open(table, RowExclusiveLock);
	TupleDesc columns = RelationGetDescr(relation);
	Datum values[MAX_STRUCT_COLUMNS];
	bool nulls[MAX_STRUCT_COLUMNS] = {0};
	HeapTuple tuple;

	for (int column = 0; column < columns->natts; column++)
		values[column] = TupleDescAttr(columns, column)->attbyval ? 0 : PointerGetDatum(&zero);
	tuple = heap_form_tuple(columns, values, nulls);
	memcpy(GETSTRUCT(tuple), row, tuple->t_len - tuple->t_data->t_hoff);
	store_and_close(relation, tid, tuple);
}

/* A struct may end in padding that the tuple lacks. */
void
row_to_struct(HeapTuple tuple, void *row, Size size)
{
	memset(row, 0, size);
	memcpy(row, GETSTRUCT(tuple), Min(size, tuple->t_len - tuple->t_data->t_hoff));
}

void
row_delete(Table table, ItemPointer tid)
{
	Relation relation = tables_open(table, RowExclusiveLock);

	CatalogTupleDelete(relation, tid);
	table_close(relation, NoLock);
	CommandCounterIncrement();
}

bool
row_try_delete(Table table, ItemPointer tid)
{
	Relation relation = tables_open(table, RowExclusiveLock);
	TM_FailureData failure;
	TM_Result result = table_tuple_delete(relation, tid, GetCurrentCommandId(true), InvalidSnapshot,
										  InvalidSnapshot, false, &failure, false);

	table_close(relation, NoLock);
	CommandCounterIncrement();
	return result == TM_Ok;
}

void
tables_warm(void)
{
	RowScan scan;

	(void) row_fetch(TABLE_JOB, 0);
	(void) row_fetch(TABLE_RUN, 0);
	scan_init(&scan, TABLE_RUN, "run_job_idx");
	scan_end(&scan);
}

static int64
highest_id(Table table)
{
	RowScan scan;
	HeapTuple tuple;
	int64 id = 0;

	scan_init(&scan, table, NULL);
	tuple = scan_prev(&scan);
	if (tuple != NULL)
		row_to_struct(tuple, &id, sizeof(id));
	scan_end(&scan);
	return id;
}

static void
advance_sequence(const char *name, int64 used)
{
	LOCAL_FCINFO(fcinfo, 1);
	Datum sequence = ObjectIdGetDatum(catalog_relid(name, false));
	int64 last;

	InitFunctionCallInfoData(*fcinfo, NULL, 1, InvalidOid, NULL, NULL);
	fcinfo->args[0] = (NullableDatum){.value = sequence};
	last = DatumGetInt64(pg_sequence_last_value(fcinfo));
	if (fcinfo->isnull)
		last = 0;
	if (used > last || (last > IMPOSSIBLE_ID && used < IMPOSSIBLE_ID))
		DirectFunctionCall2(setval_oid, sequence, Int64GetDatum(Max(used, 1)));
}

void
tables_repair_sequences(void)
{
	int64 run = highest_id(TABLE_RUN);
	int64 claim = highest_id(TABLE_CLAIM);
	int64 job = highest_id(TABLE_JOB);
	Oid user;
	int context;

	/* The caller may have no privilege on them.  An abort restores the user. */
	GetUserIdAndSecContext(&user, &context);
	SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID, context | SECURITY_LOCAL_USERID_CHANGE);
	advance_sequence(JOB_ID_SEQUENCE, job);
	advance_sequence(RUN_ID_SEQUENCE, Max(run, claim));
	SetUserIdAndSecContext(user, context);
}

/* No trigger guards a sequence, and a run whose id had a record would count as done. */
int64
tables_next_id(Table table)
{
	for (;;)
	{
		int64 id = catalog_next_id(table == TABLE_JOB ? JOB_ID_SEQUENCE : RUN_ID_SEQUENCE);

		if (row_fetch(table, id) == NULL)
			return id;
		CHECK_FOR_INTERRUPTS();
		tables_repair_sequences();
	}
}
