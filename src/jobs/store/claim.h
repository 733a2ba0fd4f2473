/*
 * claim.h
 *		qcron.claim: the runs that are owed.
 *
 * A claim commits before its run starts, and is deleted only after the run has
 * a record.  So a claim without a record is a run that committed nothing.
 */
#ifndef QCRON_JOBS_STORE_CLAIM_H
#define QCRON_JOBS_STORE_CLAIM_H

#include "catalog/role_ref.h"
#include "jobs/store/job.h"

/* Laid out as a row of the table. */
typedef struct ClaimRow
{
	int64 run_id;
	int64 job_id;
	RoleRef owner; /* whose command this was: it never runs as the job's next owner */
	TimestampTz scheduled_at;
	TimestampTz queued_at;
	TimestampTz not_before; /* of a retry, else TIME_NONE */
	int32 attempt;
	int32 crashes;
	bool exclusive; /* see FireDecision */
	bool manual;	/* from run_now(), so it runs even if the job is paused */
	bool sent;		/* to another database, where it may have committed */
} ClaimRow;

/* A first attempt, not yet stored. */
extern ClaimRow claim_new(const Job *job, TimestampTz scheduled_at, bool exclusive);

/* Gives the claim its run id. */
extern void claim_insert(ClaimRow *claim);

extern bool claim_fetch(int64 run_id, ClaimRow *claim);
extern void claim_update(const ClaimRow *claim);
extern void claim_delete(int64 run_id);

#endif
