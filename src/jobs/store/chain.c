/*
 * chain.c
 *		qcron.link, which sessions write, and the scheduler's rows about chains' runs.
 */
#include "postgres.h"

#include "jobs/store/chain.h"
#include "jobs/store/input.h"

/* The keys of all three tables are their first two columns. */
#define FIRST_KEY 0
#define SECOND_KEY 1

typedef struct LinkRow
{
	int64 job_id;
	int64 after_id;
} LinkRow;

static const Column link_columns[] = {
	{"job_id", COLUMN_INT8, .offset = offsetof(LinkRow, job_id)},
	{"after_id", COLUMN_INT8, .offset = offsetof(LinkRow, after_id)},
};

static const Column run_columns[] = {
	{"root_id", COLUMN_INT8, .offset = offsetof(ChainRunRow, root_id)},
	{"chain_id", COLUMN_INT8, .offset = offsetof(ChainRunRow, chain_id)},
	{"cancelled", COLUMN_BOOL, .offset = offsetof(ChainRunRow, cancelled)},
};

static const Column step_columns[] = {
	{"chain_id", COLUMN_INT8, .offset = offsetof(StepRow, chain_id)},
	{"job_id", COLUMN_INT8, .offset = offsetof(StepRow, job_id)},
	{"run_id", COLUMN_INT8, .offset = offsetof(StepRow, run_id)},
	{"ending", COLUMN_INT4, .offset = offsetof(StepRow, ending)},
};

Table link_table = {.name = "link",
					.key = "link_pkey",
					.since = SINCE_1_1,
					.columns = link_columns,
					.column_count = lengthof(link_columns)};
Table chain_run_table = {.name = "chain_run",
						 .key = "chain_run_pkey",
						 .since = SINCE_1_1,
						 .columns = run_columns,
						 .column_count = lengthof(run_columns)};
Table chain_step_table = {.name = "chain_step",
						  .key = "chain_step_pkey",
						  .since = SINCE_1_1,
						  .columns = step_columns,
						  .column_count = lengthof(step_columns)};

/* The other key of each row that has this value in one. */
static JobIds
list_partners(Table *table, const char *index, int column, int64 id)
{
	int64_t *ids = NULL;
	int count = 0;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, table, index);
	scan_where_id(&scan, column, id);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		/* The array doubles whenever the count is a power of two. */
		if (count == 0)
			ids = palloc(sizeof(int64_t));
		else if ((count & (count - 1)) == 0)
			ids = repalloc(ids, sizeof(int64_t) * 2 * count);
		ids[count++] = scan_id(&scan, tuple, column == FIRST_KEY ? SECOND_KEY : FIRST_KEY);
	}
	scan_end(&scan);
	return (JobIds){.ids = ids, .count = count};
}

JobIds
link_parents(int64 job_id)
{
	return list_partners(&link_table, NULL, FIRST_KEY, job_id);
}

JobIds
link_followers(int64 job_id)
{
	return list_partners(&link_table, "link_after_idx", SECOND_KEY, job_id);
}

void
link_replace(int64 job_id, JobIds after)
{
	rows_delete(&link_table, job_id);
	for (int i = 0; i < after.count; i++)
		row_store_struct(&link_table, NULL, &(LinkRow){.job_id = job_id, .after_id = after.ids[i]});
}

static bool
fetch_by_keys(Table *table, int64 first, int64 second, void *row, ItemPointer tid)
{
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, table, NULL);
	scan_where_id(&scan, FIRST_KEY, first);
	scan_where_id(&scan, SECOND_KEY, second);
	tuple = scan_next(&scan);
	ItemPointerSetInvalid(tid);
	if (tuple != NULL)
	{
		row_to_struct(table, tuple, row);
		*tid = tuple->t_self;
	}
	scan_end(&scan);
	return ItemPointerIsValid(tid);
}

bool
chain_run_fetch(int64 root_id, int64 chain_id, ChainRunRow *row)
{
	*row = (ChainRunRow){.root_id = root_id, .chain_id = chain_id};
	return fetch_by_keys(&chain_run_table, root_id, chain_id, row, &row->tid);
}

bool
chain_step_fetch(int64 chain_id, int64 job_id, StepRow *row)
{
	*row = (StepRow){.chain_id = chain_id, .job_id = job_id, .ending = STEP_UNJUDGED};
	return fetch_by_keys(&chain_step_table, chain_id, job_id, row, &row->tid);
}

Datum
chain_step_runs(int64 chain_id, JobIds jobs)
{
	Datum *runs = palloc(sizeof(Datum) * jobs.count);
	int count = 0;

	for (int i = 0; i < jobs.count; i++)
	{
		StepRow step;

		if (chain_step_fetch(chain_id, jobs.ids[i], &step) && step.ending != STEP_OWED)
			runs[count++] = Int64GetDatum(step.run_id);
	}
	return input_parents(runs, count);
}

JobIds
chain_run_list(int64 root_id)
{
	return list_partners(&chain_run_table, NULL, FIRST_KEY, root_id);
}

JobIds
chain_step_list(int64 chain_id)
{
	return list_partners(&chain_step_table, NULL, FIRST_KEY, chain_id);
}

void
chain_run_delete(int64 root_id, int64 chain_id)
{
	ChainRunRow row;

	if (chain_run_fetch(root_id, chain_id, &row))
		row_delete(&chain_run_table, &row.tid);
	rows_delete(&chain_step_table, chain_id);
}
