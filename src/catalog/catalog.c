/*
 * catalog.c
 *		Finds the extension's tables, and writes tuples with their index entries.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/dependency.h"
#include "catalog/index.h"
#include "catalog/indexing.h"
#include "catalog/namespace.h"
#include "catalog/pg_am.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_extension.h"
#include "catalog/pg_namespace.h"
#include "commands/extension.h"
#include "executor/executor.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "catalog/catalog.h"

static Oid
find_schema_of(Oid extension)
{
	Relation depend = table_open(DependRelationId, AccessShareLock);
	Oid schema = InvalidOid;
	ScanKeyData keys[2];
	SysScanDesc scan;
	HeapTuple tuple;

	ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(ExtensionRelationId));
	ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(extension));
	scan = systable_beginscan(depend, DependReferenceIndexId, true, NULL, lengthof(keys), keys);
	while (!OidIsValid(schema) && (tuple = systable_getnext(scan)) != NULL)
	{
		Form_pg_depend member = (Form_pg_depend) GETSTRUCT(tuple);

		if (member->classid == NamespaceRelationId && member->deptype == DEPENDENCY_EXTENSION)
			schema = member->objid;
	}
	systable_endscan(scan);
	table_close(depend, AccessShareLock);
	return schema;
}

/*
 * The schema that the extension made, or InvalidOid.  Its name is not enough:
 * it can be renamed, and where the extension is absent anyone may have made a
 * schema of that name, whose tables must not be believed.
 */
static Oid
trusted_schema(void)
{
	static Oid verified = InvalidOid;
	Oid schema = get_namespace_oid(QCRON_SCHEMA, true);
	Oid extension;

	if (OidIsValid(schema) && schema == verified)
		return schema;

	extension = get_extension_oid("qcron", true);
	if (!OidIsValid(extension))
		return InvalidOid;
	if (!OidIsValid(schema) || getExtensionOfObject(NamespaceRelationId, schema) != extension)
		schema = find_schema_of(extension);
	verified = schema;
	return schema;
}

char *
catalog_version(void)
{
	Relation extensions = table_open(ExtensionRelationId, AccessShareLock);
	char *version = NULL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;
	bool isnull;

	ScanKeyInit(&key, Anum_pg_extension_extname, BTEqualStrategyNumber, F_NAMEEQ,
				CStringGetDatum("qcron"));
	scan = systable_beginscan(extensions, ExtensionNameIndexId, true, NULL, 1, &key);
	tuple = systable_getnext(scan);
	if (tuple != NULL)
		version = TextDatumGetCString(heap_getattr(tuple, Anum_pg_extension_extversion,
												   RelationGetDescr(extensions), &isnull));
	systable_endscan(scan);
	table_close(extensions, AccessShareLock);
	return version;
}

/* Versions are two numbers with a dot between them. */
static long
version_number(const char *version)
{
	char *rest;
	long major = strtol(version, &rest, 10);
	long minor = *rest == '.' ? strtol(rest + 1, NULL, 10) : 0;

	return Min(major, 999) * 1000 + Min(minor, 999);
}

bool
catalog_is_newer(void)
{
	const char *version = catalog_version();

	return version != NULL && version_number(version) > version_number(QCRON_VERSION);
}

/*
 * A role that may create objects in the schema can take the name of a table that only a later
 * version has.  Ours are nearly always the bootstrap superuser's, which is quicker to find out.
 */
static bool
is_own_relation(Oid relid)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relid));
	Form_pg_class relation;
	bool own;

	if (!HeapTupleIsValid(tuple))
		return false;
	relation = (Form_pg_class) GETSTRUCT(tuple);
	own = relation->relowner == BOOTSTRAP_SUPERUSERID ||
		  catalog_includes(relation->relkind == RELKIND_INDEX ? IndexGetRelation(relid, true)
															  : relid);
	ReleaseSysCache(tuple);
	return own;
}

Oid
catalog_relid(const char *name, bool missing_ok)
{
	Oid schema = trusted_schema();
	Oid relid = OidIsValid(schema) ? get_relname_relid(name, schema) : InvalidOid;

	if (OidIsValid(relid) && !is_own_relation(relid))
		relid = InvalidOid;
	if (!OidIsValid(relid) && !missing_ok)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
			errmsg("relation \"%s.%s\" of extension \"qcron\" does not exist", QCRON_SCHEMA, name));
	return relid;
}

bool
catalog_includes(Oid relid)
{
	Oid extension =
		OidIsValid(relid) ? getExtensionOfObject(RelationRelationId, relid) : InvalidOid;

	if (!OidIsValid(extension))
		return false;

	/* The real pg_cron has no views. */
	if (extension == get_extension_oid("pg_cron", true))
		return get_rel_relkind(relid) == RELKIND_VIEW;
	return extension == get_extension_oid("qcron", true) ||
		   extension == get_extension_oid("qcron_compat", true);
}

/* What CatalogTupleInsert cannot do, for want of an executor. */
static bool
needs_executor(const IndexInfo *info, Relation index)
{
	return info->ii_Expressions != NIL || info->ii_Predicate != NIL ||
		   info->ii_ExclusionOps != NULL || !index->rd_index->indimmediate;
}

static void
insert_with_executor(Relation table, HeapTuple tuple, Relation index, IndexInfo *info)
{
	EState *executor = CreateExecutorState();
	TupleTableSlot *slot = MakeSingleTupleTableSlot(RelationGetDescr(table), &TTSOpsHeapTuple);
	ExprContext *context = GetPerTupleExprContext(executor);
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];

	context->ecxt_scantuple = ExecStoreHeapTuple(tuple, slot, false);
	if (ExecQual(ExecPrepareQual(info->ii_Predicate, executor), context))
	{
		FormIndexDatum(info, slot, executor, values, nulls);
		index_insert(index, values, nulls, &tuple->t_self, table,
					 info->ii_Unique ? UNIQUE_CHECK_YES : UNIQUE_CHECK_NO, false, info);
	}
	ExecDropSingleTupleTableSlot(slot);
	FreeExecutorState(executor);
}

/* A superuser may have added any index, and that must neither stop jobs nor go stale. */
static void
write_tuple(Relation table, ItemPointer old, HeapTuple tuple)
{
	CatalogIndexState indexes = CatalogOpenIndexes(table);
	List *left_out = NIL;
	ListCell *cell;

	for (int i = 0; i < indexes->ri_NumIndices; i++)
	{
		IndexInfo *info = indexes->ri_IndexRelationInfo[i];

		if (info->ii_ReadyForInserts && needs_executor(info, indexes->ri_IndexRelationDescs[i]))
		{
			info->ii_ReadyForInserts = false;
			left_out = lappend_int(left_out, i);
		}
	}

	if (old != NULL)
		CatalogTupleUpdateWithInfo(table, old, tuple, indexes);
	else
		CatalogTupleInsertWithInfo(table, tuple, indexes);

	foreach (cell, left_out)
	{
		Relation index = indexes->ri_IndexRelationDescs[lfirst_int(cell)];

		/* A heap-only tuple needs no entry, but it may widen the range that BRIN keeps. */
		if (!HeapTupleIsHeapOnly(tuple) || index->rd_rel->relam == BRIN_AM_OID)
			insert_with_executor(table, tuple, index,
								 indexes->ri_IndexRelationInfo[lfirst_int(cell)]);
	}
	CatalogCloseIndexes(indexes);
}

void
catalog_insert(Relation table, HeapTuple tuple)
{
	write_tuple(table, NULL, tuple);
}

void
catalog_update(Relation table, ItemPointer old, HeapTuple tuple)
{
	write_tuple(table, old, tuple);
}
