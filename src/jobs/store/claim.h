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

/* Why a run was claimed.  A follower has the cause of the run that it follows.  These numbers are
 * stored. */
typedef enum Cause
{
	CAUSE_FIRE = 0, /* or run_now, or run_later */
	CAUSE_BACKFILL = 1,
	CAUSE_RERUN = 2
} Cause;

typedef struct ClaimRow
{
	int64 run_id;
	int64 job_id;
	RoleRef owner; /* whose command this was: it never runs as the job's next owner */
	TimestampTz scheduled_at;
	TimestampTz queued_at;
	TimestampTz not_before; /* of a retry or of run_later, else TIME_NONE */
	int32 attempt;
	int32 crashes;
	bool exclusive; /* see FireDecision */
	bool manual;	/* a user asked for it, so it runs even if the job is paused */
	bool sent;		/* to another database, where it may have committed */
	int32 cause;
	int64 root_id;	  /* if it runs as a follower in a chain, else 0 */
	int64 chain_id;	  /* the run of its chain; 0 in a first attempt that starts one */
	bool has_input;	  /* in qcron.run_input */
	bool for_handler; /* a handler's run, or what that asked for: its failure starts no handler */
} ClaimRow;

/* The columns that scans need. */
#define CLAIM_RUN_ID 0
#define CLAIM_OWNER 1

extern Table claim_table;

static inline bool
claim_is_follower(const ClaimRow *claim)
{
	return claim->root_id != 0;
}

static inline bool
claim_is_backfill(const ClaimRow *claim)
{
	return claim->cause == CAUSE_BACKFILL;
}

/* Whether it is for a fire of its own job's backfill, rather than following one. */
static inline bool
claim_starts_backfill_run(const ClaimRow *claim)
{
	return claim_is_backfill(claim) && !claim_is_follower(claim);
}

/* The run of a chain has the id of its root's first attempt. */
static inline int64
claim_chain_id(const ClaimRow *claim)
{
	return claim->chain_id != 0 ? claim->chain_id : claim->run_id;
}

/* A first attempt, not yet stored. */
extern ClaimRow claim_new(const Job *job, TimestampTz scheduled_at, bool exclusive);

extern void claim_insert(ClaimRow *claim, int64 run_id);

extern bool claim_fetch(int64 run_id, ClaimRow *claim);
extern void claim_update(const ClaimRow *claim);
extern void claim_delete(int64 run_id);

#endif
