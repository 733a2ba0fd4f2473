/*
 * owed.h
 *		The limit on the runs that one role is owed.
 */
#ifndef QCRON_JOBS_API_OWED_H
#define QCRON_JOBS_API_OWED_H

#include "catalog/role_ref.h"

/* qcron.max_owed_runs */
extern int owed_limit;

/* Raises an error if the owner may not ask for another run, which is to have this new id. */
extern void owed_check(RoleRef owner, int64 run_id);

#endif
