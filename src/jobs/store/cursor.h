/*
 * cursor.h
 *		qcron.backfill_cursor: how far each backfill has come.
 *
 * A session inserts a cursor, and from then on only the scheduler writes it.
 */
#ifndef QCRON_JOBS_STORE_CURSOR_H
#define QCRON_JOBS_STORE_CURSOR_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"

#include "catalog/role_ref.h"
#include "catalog/table.h"
#include "jobs/rules/backfill.h"

typedef struct CursorRow
{
	int64 job_id;
	int64 backfill_id;
	RoleRef owner; /* who asked for it: it ends if the job passes to another */
	TimestampTz requested_at;
	Backfill fires;
	bool for_handler; /* as in its claims */

	ItemPointerData tid;
} CursorRow;

extern Table cursor_table;

/* The cursors of a job, or with 0 of all jobs, in the order they were asked for; at most limit. */
extern List *cursor_list(int64 job_id, int limit);

#endif
