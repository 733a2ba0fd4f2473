/*
 * pool.h
 *		qcron.pool: the sizes that owners have set for their pools.
 */
#ifndef QCRON_JOBS_STORE_POOL_H
#define QCRON_JOBS_STORE_POOL_H

#include "catalog/role_ref.h"
#include "catalog/table.h"

#define MAX_POOL_NAME_BYTES 200
#define DEFAULT_POOL_SIZE 1

extern Table pool_table;

extern int32 pool_size(RoleRef owner, const char *name);

/* Waits for other transactions that are setting a size of this owner's. */
extern void pool_set_size(RoleRef owner, const char *name, int32 size);

/* Gives a role's sizes to an heir, but for the pools that it has already.  With heir 0 they go. */
extern void pool_dispose(RoleRef owner, RoleRef heir);

#endif
