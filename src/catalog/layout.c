/*
 * layout.c
 *		Matches a table's declaration to the real table.
 *
 * What is found is kept in the declaration, until the server invalidates the
 * table's relcache entry.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "storage/lmgr.h"
#include "utils/inval.h"
#include "utils/syscache.h"

#include "catalog/catalog.h"
#include "catalog/layout.h"

static const char *const type_names[] = {
	[COLUMN_BOOL] = "bool",
	[COLUMN_INT4] = "int4",
	[COLUMN_INT8] = "int8",
	[COLUMN_DATE] = "date",
	[COLUMN_TIMESTAMPTZ] = "timestamptz",
	[COLUMN_ROLE_REF] = "role_ref",
	[COLUMN_INTERVAL] = "interval",
	[COLUMN_TEXT] = "text",
	[COLUMN_TEXT_ARRAY] = "_text",
	[COLUMN_INT8_ARRAY] = "_int8",
	[COLUMN_CRONEXPR] = "cronexpr",
};

static Table *watched_tables = NULL;

/* This leaves attnums alone, because a caller that holds a lock may be using them. */
static void
forget_table(Datum argument, Oid relid)
{
	for (Table *table = watched_tables; table != NULL; table = table->next_watched)
	{
		if (!OidIsValid(relid) || relid == table->relid)
		{
			table->relid = InvalidOid;
			table->mapped = false;
		}
	}
}

static void
watch(Table *table)
{
	Assert(table->column_count <= MAX_TABLE_COLUMNS);
	if (watched_tables == NULL)
		CacheRegisterRelcacheCallback(forget_table, 0);
	table->next_watched = watched_tables;
	table->watched = true;
	watched_tables = table;
}

Oid
table_relid(Table *table)
{
	if (!table->watched)
		watch(table);
	if (!OidIsValid(table->relid))
		table->relid = catalog_relid(table->name, true);
	return table->relid;
}

static bool
has_type(Form_pg_attribute attribute, ColumnType type)
{
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(attribute->atttypid));
	bool same;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", attribute->atttypid);
	same = strcmp(NameStr(((Form_pg_type) GETSTRUCT(tuple))->typname), type_names[type]) == 0;
	ReleaseSysCache(tuple);
	return same;
}

/* 0 for a column that an older version of the table lacks. */
static AttrNumber
find_column(const Table *table, TupleDesc attributes, const Column *column)
{
	Form_pg_attribute found = NULL;

	for (int i = 0; i < attributes->natts && found == NULL; i++)
	{
		Form_pg_attribute attribute = TupleDescAttr(attributes, i);

		if (!attribute->attisdropped && strcmp(NameStr(attribute->attname), column->name) == 0)
			found = attribute;
	}
	if (found == NULL && column->since > table->since)
		return 0;
	if (found == NULL || !has_type(found, column->type))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("table \"%s.%s\" does not have the columns that qcron expects", QCRON_SCHEMA,
					   table->name),
				errdetail("Column \"%s\" of type %s is missing.", column->name,
						  type_names[column->type]),
				errhint("Undo the change to the table."));
	return found->attnum;
}

static void
map_columns(Table *table, TupleDesc attributes)
{
	int undeclared = 0;

	for (int i = 0; i < attributes->natts; i++)
		undeclared += !TupleDescAttr(attributes, i)->attisdropped;
	for (int i = 0; i < table->column_count; i++)
	{
		table->attnums[i] = find_column(table, attributes, &table->columns[i]);
		undeclared -= table->attnums[i] != 0;
	}
	table->has_undeclared = undeclared > 0;
	memset(table->indexes, 0, sizeof(table->indexes));

	/* An invalidation that came in meanwhile has cleared relid, and must not be lost. */
	table->mapped = OidIsValid(table->relid);
}

Relation
layout_open(Table *table, LOCKMODE lockmode)
{
	Relation relation;
	Oid relid;

	/* The table may be dropped, or even made anew, while we wait for the lock. */
	do
	{
		relid = table_relid(table);
		if (!OidIsValid(relid))
			relid = catalog_relid(table->name, false);
		LockRelationOid(relid, lockmode);
	} while (relid != table_relid(table));

	relation = table_open(relid, NoLock);
	if (!table->mapped)
		map_columns(table, RelationGetDescr(relation));
	return relation;
}

/*
 * REINDEX CONCURRENTLY gives the name to another index without a strong lock on
 * the table.  It does invalidate the table, and it drops the old index only once
 * all who held a lock on the table at that time have let go.
 */
Relation
layout_open_index(Table *table, const char *name)
{
	KnownIndex *known = table->indexes;

	while (known->name != NULL && known->name != name && known < &table->indexes[KNOWN_INDEXES - 1])
		known++;
	if (known->name != name)
	{
		known->relid = catalog_relid(name, false);
		known->name = name;
	}
	return index_open(known->relid, AccessShareLock);
}
