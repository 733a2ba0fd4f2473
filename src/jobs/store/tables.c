/*
 * tables.c
 *		What holds for the scheduler's tables together.
 */
#include "postgres.h"

#include "catalog/pg_authid.h"
#include "catalog/pg_subscription.h"
#include "catalog/pg_subscription_rel.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/catcache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "jobs/store/chain.h"
#include "jobs/store/claim.h"
#include "jobs/store/cursor.h"
#include "jobs/store/history.h"
#include "jobs/store/input.h"
#include "jobs/store/pool.h"
#include "jobs/store/request.h"
#include "jobs/store/tables.h"

static Table *const tables[] = {&job_table,		   &state_table, &claim_table, &run_table,
								&request_table,	   &input_table, &link_table,  &chain_run_table,
								&chain_step_table, &pool_table,	 &cursor_table};

Oid
tables_identity(void)
{
	/* The install script makes this one last. */
	return table_relid(&request_table);
}

bool
tables_have_chains(void)
{
	return OidIsValid(table_relid(&link_table));
}

bool
tables_include(Oid relid)
{
	for (size_t i = 0; i < lengthof(tables) && OidIsValid(relid); i++)
	{
		if (relid == table_relid(tables[i]))
			return true;
	}
	return false;
}

/* The guard keeps other roles' subscriptions from writing, so they must not stop jobs either. */
static bool
may_fill_tables(Oid subscription)
{
	HeapTuple tuple = SearchSysCache1(SUBSCRIPTIONOID, ObjectIdGetDatum(subscription));
	bool may;

	if (!HeapTupleIsValid(tuple))
		return false;
	may = is_member_of_role(((Form_pg_subscription) GETSTRUCT(tuple))->subowner,
							BOOTSTRAP_SUPERUSERID);
	ReleaseSysCache(tuple);
	return may;
}

bool
tables_are_subscribed(void)
{
	Oid relid = table_relid(&state_table);
	CatCList *subscriptions = SearchSysCacheList1(SUBSCRIPTIONRELMAP, ObjectIdGetDatum(relid));
	bool subscribed = false;

	for (int i = 0; i < subscriptions->n_members; i++)
	{
		HeapTuple link = &subscriptions->members[i]->tuple;

		subscribed |= may_fill_tables(((Form_pg_subscription_rel) GETSTRUCT(link))->srsubid);
	}
	ReleaseSysCacheList(subscriptions);
	return subscribed;
}

bool
tables_try_lock(void)
{
	for (size_t i = 0; i < lengthof(tables); i++)
	{
		Oid relid = table_relid(tables[i]);

		if (OidIsValid(relid) && !ConditionalLockRelationOid(relid, RowExclusiveLock))
			return false;
	}
	return true;
}

void
tables_push_snapshot(void)
{
	PushActiveSnapshot(GetCatalogSnapshot(InvalidOid));
}

void
tables_warm(void)
{
	RowScan scan;

	(void) row_fetch(&job_table, 0);
	(void) row_fetch(&run_table, 0);
	scan_init(&scan, &run_table, "run_job_idx");
	scan_end(&scan);
}
