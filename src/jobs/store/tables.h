/*
 * tables.h
 *		Reading and writing rows of the scheduler's tables.
 *
 * Reads see what is committed now and the transaction's own writes, at any
 * isolation level.  Table locks are kept until the transaction ends.
 */
#ifndef QCRON_JOBS_STORE_TABLES_H
#define QCRON_JOBS_STORE_TABLES_H

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "utils/rel.h"

typedef enum Table
{
	TABLE_JOB,
	TABLE_STATE,
	TABLE_CLAIM,
	TABLE_RUN,
	TABLE_REQUEST
} Table;

#define TABLE_COUNT (TABLE_REQUEST + 1)

typedef struct RowScan
{
	Relation table;
	Relation index;
	SysScanDesc state;
	int key_count;
	ScanKeyData keys[3];
} RowScan;

/*
 * Tells this installation of the extension from an earlier or later one in the
 * same database.  InvalidOid if there is none.
 */
extern Oid tables_identity(void);

extern bool tables_include(Oid relid);

/* Whether a subscription fills the tables, so that the jobs are the publisher's to run. */
extern bool tables_are_subscribed(void);

/* Locks all tables for writing, or gives up at once if one is taken. */
extern bool tables_try_lock(void);

/* Loads what a runner needs of the tables into this process's caches. */
extern void tables_warm(void);

/* A new id for TABLE_JOB or TABLE_RUN. */
extern int64 tables_next_id(Table table);

/* Moves the sequences to the ids in use, if they are behind those or near their end. */
extern void tables_repair_sequences(void);

/* Lets toasted values be read and written, and leaves the isolation level open. */
extern void tables_push_snapshot(void);

extern Relation tables_open(Table table, LOCKMODE lockmode);

/* A scan of an index, or with NULL of the primary key.  Add conditions, then read. */
extern void scan_init(RowScan *scan, Table table, const char *index);
extern void scan_where(RowScan *scan, int column, StrategyNumber strategy, Oid type, Datum value);
extern HeapTuple scan_next(RowScan *scan);
extern HeapTuple scan_prev(RowScan *scan);
extern void scan_end(RowScan *scan);

/* Chooses the snapshot, before the first read. */
extern void scan_start(RowScan *scan, Snapshot snapshot);

/* A copy of the last row whose key starts with this id, or NULL. */
extern HeapTuple row_fetch(Table table, int64 id);

extern void row_deform(Table table, HeapTuple tuple, Datum *values, bool *nulls);

/* Inserts a row, or replaces the one at tid if that is valid.  Sets tid. */
extern void row_store(Table table, ItemPointer tid, Datum *values, bool *nulls);

/* The same for a table of fixed-width columns, from a struct laid out like it. */
extern void row_store_struct(Table table, ItemPointer tid, const void *row);
extern void row_to_struct(HeapTuple tuple, void *row, Size size);

extern void row_delete(Table table, ItemPointer tid);

/* False, without waiting, if another transaction has changed or locked the row. */
extern bool row_try_delete(Table table, ItemPointer tid);

#endif
