/*
 * owed.c
 *		The limit on the runs that one role is owed.
 *
 * Counting reads every claim, so it is done only when the limit could have been
 * reached.  Each claim takes a run id, so a count that was made at one id cannot
 * have grown by more than the ids that were taken since.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "jobs/api/owed.h"
#include "jobs/store/claim.h"
#include "jobs/store/tables.h"

/* The last count that this process has made for a role. */
typedef struct Count
{
	Oid tables;
	RoleRef owner;
	int64 run_id;
	int64 claims;
} Count;

/* A session may ask for the runs of several roles in turn. */
#define COUNTS_KEPT 64

int owed_limit = 1000000;

/* Claims that other transactions have yet to commit count too. */
static int64
count_claims(RoleRef owner)
{
	int64 claims = 0;
	SnapshotData dirty;
	RowScan scan;
	HeapTuple tuple;

	InitDirtySnapshot(dirty);
	scan_init(&scan, &claim_table, NULL);
	scan_start(&scan, &dirty);
	while ((tuple = scan_next(&scan)) != NULL)
		claims += scan_id(&scan, tuple, CLAIM_OWNER) == owner;
	scan_end(&scan);
	return claims;
}

void
owed_check(RoleRef owner, int64 run_id)
{
	static Count counts[COUNTS_KEPT];
	Count *last = &counts[(uint64) owner % COUNTS_KEPT];
	Oid tables = tables_identity();
	int64 claims;

	if (last->tables == tables && last->owner == owner && run_id > last->run_id &&
		run_id - last->run_id < owed_limit - last->claims)
		return;

	/* Before there have been that many runs, none needs counting. */
	claims = run_id <= owed_limit ? run_id - 1 : count_claims(owner);
	*last = (Count){.tables = tables, .owner = owner, .run_id = run_id, .claims = claims};
	if (claims >= owed_limit)
		ereport(ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
				errmsg("role \"%s\" is already owed " INT64_FORMAT " runs",
					   GetUserNameFromId(role_ref_oid(owner), false), claims),
				errhint("Wait for some to end, cancel some, or raise qcron.max_owed_runs."));
}
