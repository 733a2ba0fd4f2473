/*
 * input.c
 *		qcron.run_input: what a run is given beyond its job.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "jobs/store/input.h"

enum
{
	INPUT_RUN_ID,
	INPUT_PARENTS,
	INPUT_ARGS,
	INPUT_COMMAND
};

/* The job's columns that a run can have of its own, which follow from INPUT_COMMAND on. */
static const JobColumn own_columns[] = {JOB_COMMAND,  JOB_TIMEOUT,	JOB_RETRIES, JOB_RETRY_DELAY,
										JOB_PRIORITY, JOB_SETTINGS, JOB_DATABASE};

static const Column columns[INPUT_COMMAND + lengthof(own_columns)] = {
	{.name = "run_id", .type = COLUMN_INT8},
	{.name = "parents", .type = COLUMN_INT8_ARRAY},
	{.name = "args", .type = COLUMN_TEXT_ARRAY},
	{.name = "command", .type = COLUMN_TEXT},
	{.name = "timeout", .type = COLUMN_INTERVAL},
	{.name = "retries", .type = COLUMN_INT4},
	{.name = "retry_delay", .type = COLUMN_INTERVAL},
	{.name = "priority", .type = COLUMN_INT4},
	{.name = "settings", .type = COLUMN_TEXT_ARRAY},
	{.name = "database", .type = COLUMN_TEXT},
};

Table input_table = {.name = "run_input",
					 .key = "run_input_pkey",
					 .since = SINCE_1_1,
					 .columns = columns,
					 .column_count = lengthof(columns)};

typedef struct InputRow
{
	Datum values[lengthof(columns)];
	bool nulls[lengthof(columns)];
} InputRow;

Datum
input_parents(Datum *run_ids, int count)
{
	return PointerGetDatum(
		construct_array(run_ids, count, INT8OID, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

void
input_insert(int64 run_id, const RunInput *input, const Job *own)
{
	InputRow row = {.values = {Int64GetDatum(run_id), input->parents, input->args},
					.nulls = {false, input->parents == 0, input->args == 0}};

	for (size_t i = 0; i < lengthof(own_columns); i++)
	{
		row.nulls[INPUT_COMMAND + i] = own == NULL || !job_has(own, own_columns[i]);
		if (own != NULL)
			row.values[INPUT_COMMAND + i] = own->values[own_columns[i]];
	}
	row_store(&input_table, NULL, row.values, row.nulls);
}

static bool
fetch_row(int64 run_id, InputRow *row)
{
	HeapTuple tuple = row_fetch(&input_table, run_id);

	if (tuple != NULL)
		row_deform(&input_table, tuple, row->values, row->nulls);
	return tuple != NULL;
}

RunInput
input_fetch(int64 run_id, Job *job)
{
	InputRow row;

	if (!fetch_row(run_id, &row))
		return (RunInput){0};
	for (size_t i = 0; i < lengthof(own_columns); i++)
	{
		if (!row.nulls[INPUT_COMMAND + i])
			job_set(job, own_columns[i], row.values[INPUT_COMMAND + i]);
	}
	return (RunInput){.parents = row.values[INPUT_PARENTS], .args = row.values[INPUT_ARGS]};
}

bool
input_copy(int64 from_run_id, int64 to_run_id)
{
	InputRow row;

	if (!fetch_row(from_run_id, &row))
		return false;
	row.values[INPUT_RUN_ID] = Int64GetDatum(to_run_id);
	row_store(&input_table, NULL, row.values, row.nulls);
	return true;
}
