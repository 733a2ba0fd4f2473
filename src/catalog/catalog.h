/*
 * catalog.h
 *		Access to the extension's own tables.
 *
 * They are read and written as the server does its catalogs, below the
 * executor, so no trigger, rule, search_path or privilege of the caller has a
 * say.  Callers check rights themselves.
 */
#ifndef QCRON_CATALOG_CATALOG_H
#define QCRON_CATALOG_CATALOG_H

#include "access/htup.h"
#include "storage/lockdefs.h"
#include "utils/relcache.h"

#define QCRON_SCHEMA "qcron"

/* The OID of a table, index or sequence in the qcron schema. */
extern Oid catalog_relid(const char *name, bool missing_ok);

/* Whether a relation belongs to qcron or to qcron_compat. */
extern bool catalog_includes(Oid relid);

extern Relation catalog_open(const char *name, LOCKMODE lockmode);

/* CatalogTupleInsert and CatalogTupleUpdate, for tables to which a DBA can add an index. */
extern void catalog_insert(Relation table, HeapTuple tuple);
extern void catalog_update(Relation table, ItemPointer old, HeapTuple tuple);

/* The next value of one of the extension's sequences. */
extern int64 catalog_next_id(const char *sequence);

#endif
