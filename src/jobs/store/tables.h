/*
 * tables.h
 *		What holds for the scheduler's tables together.
 */
#ifndef QCRON_JOBS_STORE_TABLES_H
#define QCRON_JOBS_STORE_TABLES_H

#include "catalog/table.h"

/*
 * Tells this installation of the extension from an earlier or later one in the
 * same database.  InvalidOid if there is none.
 */
extern Oid tables_identity(void);

/* Whether the extension has been updated to 1.1, which has chains, pools and backfills. */
extern bool tables_have_chains(void);

extern bool tables_include(Oid relid);

/* Whether a subscription fills the tables, so that the jobs are the publisher's to run. */
extern bool tables_are_subscribed(void);

/* Locks all tables for writing, or gives up at once if one is taken. */
extern bool tables_try_lock(void);

/* Loads what a runner needs of the tables into this process's caches. */
extern void tables_warm(void);

/* Lets toasted values be read and written, and leaves the isolation level open. */
extern void tables_push_snapshot(void);

#endif
