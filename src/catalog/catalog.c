/*
 * catalog.c
 *		Finds the extension's tables, and guards them against direct writes.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/dependency.h"
#include "catalog/indexing.h"
#include "catalog/namespace.h"
#include "catalog/pg_namespace.h"
#include "commands/extension.h"
#include "commands/sequence.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "catalog/catalog.h"

PG_FUNCTION_INFO_V1(qcron_guard_table);

/*
 * The extension's schema, or InvalidOid.  Where the extension is absent anyone
 * may have made a schema of that name, and its tables must not be believed.
 */
static Oid
trusted_schema(void)
{
	static Oid verified = InvalidOid;
	Oid schema = get_namespace_oid(QCRON_SCHEMA, true);
	Oid extension;

	if (!OidIsValid(schema) || schema == verified)
		return schema;

	extension = get_extension_oid("qcron", true);
	if (!OidIsValid(extension) || getExtensionOfObject(NamespaceRelationId, schema) != extension)
		return InvalidOid;
	verified = schema;
	return schema;
}

Oid
catalog_relid(const char *name, bool missing_ok)
{
	Oid schema = trusted_schema();
	Oid relid = OidIsValid(schema) ? get_relname_relid(name, schema) : InvalidOid;

	if (!OidIsValid(relid) && !missing_ok)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
			errmsg("relation \"%s.%s\" of extension \"qcron\" does not exist", QCRON_SCHEMA, name));
	return relid;
}

bool
catalog_includes(Oid relid)
{
	Oid extension = getExtensionOfObject(RelationRelationId, relid);

	return OidIsValid(extension) && (extension == get_extension_oid("qcron", true) ||
									 extension == get_extension_oid("qcron_compat", true));
}

Relation
catalog_open(const char *name, LOCKMODE lockmode)
{
	return table_open(catalog_relid(name, false), lockmode);
}

/* Without an executor, evaluating an index's expression would crash. */
static CatalogIndexState
open_plain_indexes(Relation table)
{
	CatalogIndexState indexes = CatalogOpenIndexes(table);

	for (int i = 0; i < indexes->ri_NumIndices; i++)
	{
		const IndexInfo *info = indexes->ri_IndexRelationInfo[i];
		Relation index = indexes->ri_IndexRelationDescs[i];

		if (info->ii_Expressions != NIL || info->ii_Predicate != NIL ||
			info->ii_ExclusionOps != NULL || !index->rd_index->indimmediate)
			ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("qcron cannot maintain index \"%s\"", RelationGetRelationName(index)),
					errhint("Drop it. Only indexes on plain columns and all rows may be added to "
							"qcron's tables."));
	}
	return indexes;
}

void
catalog_insert(Relation table, HeapTuple tuple)
{
	CatalogIndexState indexes = open_plain_indexes(table);

	CatalogTupleInsertWithInfo(table, tuple, indexes);
	CatalogCloseIndexes(indexes);
}

void
catalog_update(Relation table, ItemPointer old, HeapTuple tuple)
{
	CatalogIndexState indexes = open_plain_indexes(table);

	CatalogTupleUpdateWithInfo(table, old, tuple, indexes);
	CatalogCloseIndexes(indexes);
}

int64
catalog_next_id(const char *sequence)
{
	return nextval_internal(catalog_relid(sequence, false), false);
}

/*
 * Privileges are not enough, since pg_write_all_data has them all, and a row
 * written here decides whose rights a command runs with.
 */
Datum
qcron_guard_table(PG_FUNCTION_ARGS)
{
	Relation table;

	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("function \"%s\" must be called as a trigger", "guard_table"));

	table = ((TriggerData *) fcinfo->context)->tg_relation;
	if (!superuser())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for table %s", RelationGetRelationName(table)),
				errdetail("Only a superuser may write qcron's tables directly."),
				errhint("Use the functions in schema \"%s\".", QCRON_SCHEMA));

	/* This empties the caches of calendars, whose tables are named alike. */
	if (strncmp(RelationGetRelationName(table), "calendar", strlen("calendar")) == 0)
		CacheInvalidateRelcache(table);
	return PointerGetDatum(NULL);
}
