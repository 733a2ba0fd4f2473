/*
 * pools.c
 *		The SQL functions that put jobs in pools and give pools their sizes.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "jobs/api/api.h"
#include "jobs/api/commit.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "jobs/api/target.h"
#include "jobs/store/pool.h"

PG_FUNCTION_INFO_V1(qcron_set_pool);
PG_FUNCTION_INFO_V1(qcron_set_pool_size);

static char *
read_pool_name(Datum pool)
{
	char *name = TextDatumGetCString(pool);

	if (name[0] == '\0' || strlen(name) > MAX_POOL_NAME_BYTES)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("pool must be from 1 to %d bytes long", MAX_POOL_NAME_BYTES));
	return name;
}

Datum
qcron_set_pool(PG_FUNCTION_ARGS)
{
	char *pool = PG_ARGISNULL(1) ? NULL : read_pool_name(PG_GETARG_DATUM(1));
	Target target;

	target_need(fcinfo->args[0], fcinfo->args[2], job_store_lock, &target);
	if (pool != NULL)
		job_set(&target.job, JOB_POOL, CStringGetTextDatum(pool));
	else
		job_clear(&target.job, JOB_POOL);
	job_store_write(&target.job);
	target_unlock(&target);
	PG_RETURN_VOID();
}

Datum
qcron_set_pool_size(PG_FUNCTION_ARGS)
{
	Oid owner = PG_ARGISNULL(2) ? GetUserId() : PG_GETARG_OID(2);

	api_begin_change();
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("%s must not be null", PG_ARGISNULL(0) ? "pool" : "size"));
	if (PG_GETARG_INT32(1) < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("size must be one or more"));

	/* This raises an error for a role that does not exist. */
	(void) GetUserNameFromId(owner, false);
	options_check_owner(owner);
	pool_set_size(owner, read_pool_name(PG_GETARG_DATUM(0)), PG_GETARG_INT32(1));
	request_at_commit((Request){.kind = REQUEST_POOLS});
	PG_RETURN_VOID();
}
