/*
 * claim.c
 *		qcron.claim: the runs that are owed.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/store/claim.h"

#define FIELD(name) .offset = offsetof(ClaimRow, name)

static const Column columns[] = {
	[CLAIM_RUN_ID] = {"run_id", COLUMN_INT8, FIELD(run_id)},
	[CLAIM_OWNER] = {"owner", COLUMN_ROLE_REF, FIELD(owner)},
	{"job_id", COLUMN_INT8, FIELD(job_id)},
	{"scheduled_at", COLUMN_TIMESTAMPTZ, FIELD(scheduled_at)},
	{"queued_at", COLUMN_TIMESTAMPTZ, FIELD(queued_at)},
	{"not_before", COLUMN_TIMESTAMPTZ, FIELD(not_before)},
	{"attempt", COLUMN_INT4, FIELD(attempt)},
	{"crashes", COLUMN_INT4, FIELD(crashes)},
	{"exclusive", COLUMN_BOOL, FIELD(exclusive)},
	{"manual", COLUMN_BOOL, FIELD(manual)},
	{"sent", COLUMN_BOOL, FIELD(sent)},
	{"cause", COLUMN_INT4, SINCE_1_1, FIELD(cause), .nullable = true},
	{"root_id", COLUMN_INT8, SINCE_1_1, FIELD(root_id), .nullable = true},
	{"chain_id", COLUMN_INT8, SINCE_1_1, FIELD(chain_id), .nullable = true},
	{"has_input", COLUMN_BOOL, SINCE_1_1, FIELD(has_input), .nullable = true},
	{"for_handler", COLUMN_BOOL, SINCE_1_1, FIELD(for_handler), .nullable = true},
};

Table claim_table = {
	.name = "claim", .key = "claim_pkey", .columns = columns, .column_count = lengthof(columns)};

ClaimRow
claim_new(const Job *job, TimestampTz scheduled_at, bool exclusive)
{
	return (ClaimRow){.job_id = job_int64(job, JOB_ID),
					  .owner = job_int64(job, JOB_OWNER),
					  .scheduled_at = scheduled_at,
					  .not_before = TIME_NONE,
					  .attempt = 1,
					  .exclusive = exclusive};
}

void
claim_insert(ClaimRow *claim, int64 run_id)
{
	claim->run_id = run_id;
	claim->queued_at = GetCurrentTimestamp();
	row_store_struct(&claim_table, NULL, claim);
	elog(DEBUG1, "qcron run " INT64_FORMAT " of job " INT64_FORMAT " is claimed", run_id,
		 claim->job_id);
}

bool
claim_fetch(int64 run_id, ClaimRow *claim)
{
	HeapTuple tuple = row_fetch(&claim_table, run_id);

	if (tuple != NULL)
		row_to_struct(&claim_table, tuple, claim);
	return tuple != NULL;
}

/* Rows are looked up each time, since VACUUM FULL moves them. */
void
claim_update(const ClaimRow *claim)
{
	HeapTuple tuple = row_fetch(&claim_table, claim->run_id);

	if (tuple != NULL)
		row_store_struct(&claim_table, &tuple->t_self, claim);
}

void
claim_delete(int64 run_id)
{
	HeapTuple tuple = row_fetch(&claim_table, run_id);

	if (tuple != NULL)
		row_delete(&claim_table, &tuple->t_self);
}
