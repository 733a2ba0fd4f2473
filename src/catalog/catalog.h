/*
 * catalog.h
 *		Finds the extension's own objects.  table.h reads and writes their rows.
 */
#ifndef QCRON_CATALOG_CATALOG_H
#define QCRON_CATALOG_CATALOG_H

#include "access/htup.h"
#include "utils/relcache.h"

#define QCRON_SCHEMA "qcron"

/* The version of the extension in this database, or NULL if it is absent. */
extern char *catalog_version(void);

/*
 * Whether that is newer than this library, which must then run no job and change
 * none.  The library's own is QCRON_VERSION, which make takes from qcron.control.
 */
extern bool catalog_is_newer(void);

/* The OID of a table, index or sequence in the qcron schema. */
extern Oid catalog_relid(const char *name, bool missing_ok);

/* Whether a relation belongs to qcron, to qcron_compat or to the stand-in for pg_cron. */
extern bool catalog_includes(Oid relid);

/* CatalogTupleInsert and CatalogTupleUpdate, for tables to which a DBA can add an index. */
extern void catalog_insert(Relation table, HeapTuple tuple);
extern void catalog_update(Relation table, ItemPointer old, HeapTuple tuple);

#endif
