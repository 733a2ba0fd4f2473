/*
 * cursor.c
 *		qcron.backfill_cursor: how far each backfill has come.
 */
#include "postgres.h"

#include "jobs/store/cursor.h"

#define FIELD(name) .offset = offsetof(CursorRow, name)

static const Column columns[] = {
	{"job_id", COLUMN_INT8, FIELD(job_id)},
	{"backfill_id", COLUMN_INT8, FIELD(backfill_id)},
	{"owner", COLUMN_ROLE_REF, FIELD(owner)},
	{"requested_at", COLUMN_TIMESTAMPTZ, FIELD(requested_at)},
	{"next_fire", COLUMN_TIMESTAMPTZ, FIELD(fires.next_fire)},
	{"stop", COLUMN_TIMESTAMPTZ, FIELD(fires.stop)},
	{"for_handler", COLUMN_BOOL, FIELD(for_handler), .nullable = true},
};

Table cursor_table = {.name = "backfill_cursor",
					  .key = "backfill_cursor_pkey",
					  .since = SINCE_1_1,
					  .columns = columns,
					  .column_count = lengthof(columns)};

List *
cursor_list(int64 job_id, int limit)
{
	List *cursors = NIL;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &cursor_table, NULL);
	if (job_id != 0)
		scan_where_id(&scan, 0, job_id);
	while (list_length(cursors) < limit && (tuple = scan_next(&scan)) != NULL)
	{
		CursorRow *cursor = palloc(sizeof(CursorRow));

		row_to_struct(&cursor_table, tuple, cursor);
		cursor->tid = tuple->t_self;
		cursors = lappend(cursors, cursor);
	}
	scan_end(&scan);
	return cursors;
}
