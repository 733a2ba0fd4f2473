/*
 * table.h
 *		Reading and writing rows of the extension's own tables.
 *
 * They are read and written as the server does its catalogs, below the
 * executor, so no trigger, rule, search_path or privilege of the caller has a
 * say.  Callers check rights themselves.  Reads see what is committed now and
 * the transaction's own writes, at any isolation level, and take no predicate
 * locks.  Table locks are kept until the transaction ends.
 *
 * A package is upgraded before each database is, so the tables may be older or
 * newer than this library.  Columns are therefore found by name, and callers
 * number them as their declaration does.  A table that a later version added
 * may be missing, and is then empty.  Such a column reads as NULL, and what is
 * written to it is dropped.  A column that is not declared keeps its value, or
 * gets its default.
 */
#ifndef QCRON_CATALOG_TABLE_H
#define QCRON_CATALOG_TABLE_H

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "utils/rel.h"
#include "utils/snapshot.h"

#define MAX_TABLE_COLUMNS 48

/* The version of the extension that added a table or a column. */
typedef enum Since
{
	SINCE_1_0,
	SINCE_1_1
} Since;

typedef enum ColumnType
{
	COLUMN_BOOL,
	COLUMN_INT4,
	COLUMN_INT8,
	COLUMN_DATE,
	COLUMN_TIMESTAMPTZ,
	COLUMN_ROLE_REF,
	COLUMN_INTERVAL,
	COLUMN_TEXT,
	COLUMN_TEXT_ARRAY,
	COLUMN_INT8_ARRAY,
	COLUMN_CRONEXPR
} ColumnType;

typedef struct Column
{
	const char *name;
	ColumnType type;
	Since since;

	/* Only for a table whose rows are structs: the field, and its value that stands for NULL. */
	Size offset;
	bool nullable;
	int64 null_value;
} Column;

/* An index that a scan has used.  The name is a constant, and is known by its address. */
typedef struct KnownIndex
{
	const char *name;
	Oid relid;
} KnownIndex;

#define KNOWN_INDEXES 4

/* Declare one in static storage, with the first five fields. */
typedef struct Table
{
	const char *name;
	const char *key; /* the name of the index that scans use by default */
	Since since;
	const Column *columns;
	int column_count;

	/* What this process has learnt of the real table, until that is invalidated. */
	Oid relid;
	bool mapped;
	bool has_undeclared;
	KnownIndex indexes[KNOWN_INDEXES];
	AttrNumber attnums[MAX_TABLE_COLUMNS]; /* 0 for a column that is missing */
	bool watched;
	struct Table *next_watched;
} Table;

typedef struct RowScan
{
	Table *table;
	Relation relation; /* NULL if the table is missing */
	Relation index;
	SysScanDesc state;
	Snapshot snapshot;
	bool owns_snapshot;
	SnapshotData unfiltered; /* see scan_start */
	int key_count;
	ScanKeyData keys[3];
} RowScan;

/* The table's OID, or InvalidOid if it or the extension is missing. */
extern Oid table_relid(Table *table);

/* Locks a table until the transaction ends.  It is an error if there is none. */
extern void table_lock(Table *table, LOCKMODE lockmode);

/* Scans the index that a constant names, or with NULL the key.  Add conditions, then read. */
extern void scan_init(RowScan *scan, Table *table, const char *index);

/* Conditions come in the index's order.  The strategy is "equal" or "greater or equal". */
extern void scan_where(RowScan *scan, int column, StrategyNumber strategy, Datum value);

/* The same for a bigint, timestamptz or role_ref column that must equal a value. */
extern void scan_where_id(RowScan *scan, int column, int64 id);

/* Chooses the snapshot, before the first read.  Without this call, a scan takes a fresh one. */
extern void scan_start(RowScan *scan, Snapshot snapshot);

/* The tuple holds until the next call. */
extern HeapTuple scan_next(RowScan *scan);
extern HeapTuple scan_prev(RowScan *scan);

/* Ends a scan, and gives a copy of the last row that it would have found, or NULL. */
extern HeapTuple scan_last(RowScan *scan);

extern void scan_end(RowScan *scan);

/* One column of a tuple that this scan has found. */
extern Datum scan_value(const RowScan *scan, HeapTuple tuple, int column, bool *isnull);

/* The same for a bigint, timestamptz or role_ref column; 0 for NULL. */
extern int64 scan_id(const RowScan *scan, HeapTuple tuple, int column);

/* A copy of the last row whose key starts with this value of the first column, or NULL. */
extern HeapTuple row_fetch(Table *table, int64 id);

/* The values keep pointers into the tuple. */
extern void row_deform(Table *table, HeapTuple tuple, Datum *values, bool *nulls);

/* Inserts a row, or replaces the one at tid if that is valid.  Sets tid, which may be NULL. */
extern void row_store(Table *table, ItemPointer tid, const Datum *values, const bool *nulls);

/* The same two for a table of fixed-width columns that are declared with their offsets. */
extern void row_to_struct(Table *table, HeapTuple tuple, void *row);
extern void row_store_struct(Table *table, ItemPointer tid, const void *row);

extern void row_delete(Table *table, ItemPointer tid);

/* False, without waiting, if another transaction has changed or locked the row. */
extern bool row_try_delete(Table *table, ItemPointer tid);

/* Deletes the rows whose key starts with this value of the first column. */
extern void rows_delete(Table *table, int64 id);

#endif
