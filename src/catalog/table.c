/*
 * table.c
 *		Reading and writing rows of the extension's own tables.
 */
#include "postgres.h"

#include "access/relscan.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/indexing.h"
#include "miscadmin.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteHandler.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "catalog/catalog.h"
#include "catalog/layout.h"
#include "catalog/table.h"
#include "pg_version.h"

void
table_lock(Table *table, LOCKMODE lockmode)
{
	table_close(layout_open(table, lockmode), NoLock);
}

void
scan_init(RowScan *scan, Table *table, const char *index)
{
	scan->table = table;
	scan->relation = NULL;
	scan->state = NULL;
	scan->key_count = 0;
	if (table->since != SINCE_1_0 && !OidIsValid(table_relid(table)))
		return;
	scan->relation = layout_open(table, AccessShareLock);
	scan->index = layout_open_index(table, index != NULL ? index : table->key);
}

static RegProcedure
comparison(ColumnType type, StrategyNumber strategy)
{
	bool equal = strategy == BTEqualStrategyNumber;

	Assert(equal || strategy == BTGreaterEqualStrategyNumber);
	switch (type)
	{
		case COLUMN_BOOL:
			return equal ? F_BOOLEQ : F_BOOLGE;
		case COLUMN_INT4:
			return equal ? F_INT4EQ : F_INT4GE;
		case COLUMN_INT8:
		case COLUMN_ROLE_REF:
			return equal ? F_INT8EQ : F_INT8GE;
		case COLUMN_DATE:
			return equal ? F_DATE_EQ : F_DATE_GE;
		case COLUMN_TIMESTAMPTZ:
			return equal ? F_TIMESTAMPTZ_EQ : F_TIMESTAMPTZ_GE;
		default:
			Assert(type == COLUMN_TEXT);
			return equal ? F_TEXTEQ : F_TEXT_GE;
	}
}

void
scan_where(RowScan *scan, int column, StrategyNumber strategy, Datum value)
{
	Assert(scan->key_count < (int) lengthof(scan->keys) && scan->state == NULL);
	if (scan->relation != NULL)
		ScanKeyInit(&scan->keys[scan->key_count++], scan->table->attnums[column], strategy,
					comparison(scan->table->columns[column].type, strategy), value);
}

void
scan_where_id(RowScan *scan, int column, int64 id)
{
	scan_where(scan, column, BTEqualStrategyNumber, Int64GetDatum(id));
}

/*
 * In a serializable transaction, reading with an MVCC snapshot takes predicate
 * locks, through which qcron's bookkeeping would make unrelated transactions
 * fail.  There the scan asks for every row that is not dead, which takes none,
 * and applies the real snapshot itself.
 */
void
scan_start(RowScan *scan, Snapshot snapshot)
{
	if (scan->relation == NULL)
		return;

	/* A table that has no syscache gets a new catalog snapshot each time. */
	scan->owns_snapshot = snapshot == NULL;
	if (snapshot == NULL)
		snapshot = RegisterSnapshot(GetCatalogSnapshot(RelationGetRelid(scan->relation)));
	scan->snapshot = snapshot;

	if (IsolationIsSerializable() && snapshot->snapshot_type == SNAPSHOT_MVCC)
	{
		memset(&scan->unfiltered, 0, sizeof(scan->unfiltered));
		InitNonVacuumableSnapshot(scan->unfiltered, GlobalVisTestFor(scan->relation));
		snapshot = &scan->unfiltered;
	}
	scan->state = systable_beginscan_ordered(scan->relation, scan->index, snapshot, scan->key_count,
											 scan->keys);
}

static HeapTuple
scan_step(RowScan *scan, ScanDirection direction)
{
	HeapTuple tuple;

	if (scan->relation == NULL)
		return NULL;
	if (scan->state == NULL)
		scan_start(scan, NULL);
	do
	{
		CHECK_FOR_INTERRUPTS();
		tuple = systable_getnext_ordered(scan->state, direction);
	} while (tuple != NULL && scan->state->iscan->xs_snapshot != scan->snapshot &&
			 !table_tuple_satisfies_snapshot(scan->relation, scan->state->slot, scan->snapshot));
	return tuple;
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

HeapTuple
scan_last(RowScan *scan)
{
	HeapTuple tuple = heap_copytuple(scan_prev(scan));

	scan_end(scan);
	return tuple;
}

void
scan_end(RowScan *scan)
{
	if (scan->relation == NULL)
		return;
	if (scan->state != NULL)
	{
		systable_endscan_ordered(scan->state);
		if (scan->owns_snapshot)
			UnregisterSnapshot(scan->snapshot);
	}
	index_close(scan->index, NoLock);
	table_close(scan->relation, NoLock);
}

Datum
scan_value(const RowScan *scan, HeapTuple tuple, int column, bool *isnull)
{
	AttrNumber attnum = scan->table->attnums[column];

	*isnull = true;
	return attnum != 0 ? heap_getattr(tuple, attnum, RelationGetDescr(scan->relation), isnull) : 0;
}

int64
scan_id(const RowScan *scan, HeapTuple tuple, int column)
{
	bool isnull;
	Datum value = scan_value(scan, tuple, column, &isnull);

	return isnull ? 0 : DatumGetInt64(value);
}

HeapTuple
row_fetch(Table *table, int64 id)
{
	RowScan scan;

	scan_init(&scan, table, NULL);
	scan_where_id(&scan, 0, id);
	return scan_last(&scan);
}

/* All attributes of a real table's row, by their numbers. */
typedef struct Attributes
{
	Datum values[MaxHeapAttributeNumber];
	bool nulls[MaxHeapAttributeNumber];
} Attributes;

void
row_deform(Table *table, HeapTuple tuple, Datum *values, bool *nulls)
{
	Relation relation = layout_open(table, AccessShareLock);
	Attributes row;

	heap_deform_tuple(tuple, RelationGetDescr(relation), row.values, row.nulls);
	for (int column = 0; column < table->column_count; column++)
	{
		int place = table->attnums[column] - 1;

		nulls[column] = place < 0 || row.nulls[place];
		values[column] = nulls[column] ? (Datum) 0 : row.values[place];
	}
	table_close(relation, NoLock);
}

static void
copy_old_values(Relation relation, ItemPointer tid, Attributes *row)
{
	TupleTableSlot *slot = table_slot_create(relation, NULL);

	if (!table_tuple_fetch_row_version(relation, tid, SnapshotAny, slot))
		elog(ERROR, "could not find a row of \"%s\" again", RelationGetRelationName(relation));
	heap_deform_tuple(ExecCopySlotHeapTuple(slot), RelationGetDescr(relation), row->values,
					  row->nulls);
	ExecDropSingleTupleTableSlot(slot);
}

/* Only constant defaults count, since no code may run here. */
static void
copy_defaults(Relation relation, Attributes *row)
{
	TupleDesc columns = RelationGetDescr(relation);

	for (int place = 0; place < columns->natts; place++)
	{
		Node *value;

		if (!TupleDescAttr(columns, place)->atthasdef)
			continue;
		value = eval_const_expressions(NULL, build_column_default(relation, place + 1));
		if (value != NULL && IsA(value, Const))
		{
			row->values[place] = ((Const *) value)->constvalue;
			row->nulls[place] = ((Const *) value)->constisnull;
		}
	}
}

static void
check_not_null(Relation relation, const Attributes *row)
{
	TupleDesc columns = RelationGetDescr(relation);

	for (int place = 0; place < columns->natts; place++)
	{
		if (row->nulls[place] && TupleDescAttr(columns, place)->attnotnull)
			ereport(ERROR, errcode(ERRCODE_NOT_NULL_VIOLATION),
					errmsg("qcron has no value for column \"%s\" of table \"%s\"",
						   NameStr(TupleDescAttr(columns, place)->attname),
						   RelationGetRelationName(relation)),
					errhint("Drop the column, or give it a constant default."));
	}
}

static HeapTuple
form_tuple(const Table *table, Relation relation, ItemPointer old, const Datum *values,
		   const bool *nulls)
{
	TupleDesc columns = RelationGetDescr(relation);
	Attributes row;

	memset(row.nulls, true, columns->natts * sizeof(bool));
	if (table->has_undeclared && old != NULL)
		copy_old_values(relation, old, &row);
	else if (table->has_undeclared)
		copy_defaults(relation, &row);

	for (int column = 0; column < table->column_count; column++)
	{
		int place = table->attnums[column] - 1;

		if (place < 0)
			continue;
		row.values[place] = values[column];
		row.nulls[place] = nulls[column];
	}
	check_not_null(relation, &row);
	return heap_form_tuple(columns, row.values, row.nulls);
}

void
row_store(Table *table, ItemPointer tid, const Datum *values, const bool *nulls)
{
	Relation relation = layout_open(table, RowExclusiveLock);
	ItemPointer old = tid != NULL && ItemPointerIsValid(tid) ? tid : NULL;
	HeapTuple tuple = form_tuple(table, relation, old, values, nulls);

	if (old != NULL)
		catalog_update(relation, old, tuple);
	else
		catalog_insert(relation, tuple);
	if (tid != NULL)
		*tid = tuple->t_self;
	heap_freetuple(tuple);
	table_close(relation, NoLock);
	CommandCounterIncrement();
}

void
row_to_struct(Table *table, HeapTuple tuple, void *row)
{
	Datum values[MAX_TABLE_COLUMNS];
	bool nulls[MAX_TABLE_COLUMNS];

	row_deform(table, tuple, values, nulls);
	for (int i = 0; i < table->column_count; i++)
	{
		const Column *column = &table->columns[i];
		void *field = (char *) row + column->offset;

		if (column->type == COLUMN_BOOL)
			*(bool *) field = nulls[i] ? column->null_value != 0 : DatumGetBool(values[i]);
		else if (column->type == COLUMN_INT4)
			*(int32 *) field = nulls[i] ? (int32) column->null_value : DatumGetInt32(values[i]);
		else
			*(int64 *) field = nulls[i] ? column->null_value : DatumGetInt64(values[i]);
	}
}

void
row_store_struct(Table *table, ItemPointer tid, const void *row)
{
	Datum values[MAX_TABLE_COLUMNS] = {0};
	bool nulls[MAX_TABLE_COLUMNS] = {0};

	for (int i = 0; i < table->column_count; i++)
	{
		const Column *column = &table->columns[i];
		const void *field = (const char *) row + column->offset;
		int64 value;

		if (column->type == COLUMN_BOOL)
			values[i] = BoolGetDatum((value = *(const bool *) field) != 0);
		else if (column->type == COLUMN_INT4)
			values[i] = Int32GetDatum(value = *(const int32 *) field);
		else
			values[i] = Int64GetDatum(value = *(const int64 *) field);
		nulls[i] = column->nullable && value == column->null_value;
	}
	row_store(table, tid, values, nulls);
}

void
row_delete(Table *table, ItemPointer tid)
{
	Relation relation = layout_open(table, RowExclusiveLock);

	CatalogTupleDelete(relation, tid);
	table_close(relation, NoLock);
	CommandCounterIncrement();
}

bool
row_try_delete(Table *table, ItemPointer tid)
{
	Relation relation = layout_open(table, RowExclusiveLock);
	TM_FailureData failure;
	TM_Result result =
		server_delete_without_wait(relation, tid, GetCurrentCommandId(true), &failure);

	table_close(relation, NoLock);
	CommandCounterIncrement();
	return result == TM_Ok;
}

void
rows_delete(Table *table, int64 id)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, table, NULL);
	scan_where_id(&scan, 0, id);
	while ((tuple = scan_next(&scan)) != NULL)
		(void) row_try_delete(table, &tuple->t_self);
	scan_end(&scan);
}
