/*
 * layout.h
 *		Matches a table's declaration to the real table.  Only for table.c.
 */
#ifndef QCRON_CATALOG_LAYOUT_H
#define QCRON_CATALOG_LAYOUT_H

#include "catalog/table.h"

/* Opens the table.  Its attnums are right for as long as the lock is held. */
extern Relation layout_open(Table *table, LOCKMODE lockmode);

/* Opens an index of a table that is open. */
extern Relation layout_open_index(Table *table, const char *name);

#endif
