/*
 * claim.c
 *		qcron.claim: the runs that are owed.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "jobs/store/claim.h"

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
claim_insert(ClaimRow *claim)
{
	ItemPointerData tid;

	claim->run_id = tables_next_id(TABLE_RUN);
	claim->queued_at = GetCurrentTimestamp();
	ItemPointerSetInvalid(&tid);
	row_store_struct(TABLE_CLAIM, &tid, claim);
}

bool
claim_fetch(int64 run_id, ClaimRow *claim)
{
	HeapTuple tuple = row_fetch(TABLE_CLAIM, run_id);

	if (tuple != NULL)
		row_to_struct(tuple, claim, sizeof(*claim));
	return tuple != NULL;
}

/* Rows are looked up each time, since VACUUM FULL moves them. */
void
claim_update(const ClaimRow *claim)
{
	HeapTuple tuple = row_fetch(TABLE_CLAIM, claim->run_id);

	if (tuple != NULL)
		row_store_struct(TABLE_CLAIM, &tuple->t_self, claim);
}

void
claim_delete(int64 run_id)
{
	HeapTuple tuple = row_fetch(TABLE_CLAIM, run_id);

	if (tuple != NULL)
		row_delete(TABLE_CLAIM, &tuple->t_self);
}
