/*
 * carrier.c
 *		The hidden job that holds an owner's run_later runs.
 *
 * run_later is called from triggers, so it must never wait for another
 * transaction.  Those that make an owner's first calls at the same time each
 * make a carrier, and all later calls use the oldest.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "jobs/api/api.h"
#include "jobs/api/carrier.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"

#define CARRIER_NAME "(run_later)"

static void
make_carrier(RoleRef owner, Job *carrier)
{
	api_blank_job(carrier);
	job_set(carrier, JOB_OWNER, Int64GetDatum(owner));
	job_set(carrier, JOB_NAME, CStringGetTextDatum(CARRIER_NAME));
	job_set(carrier, JOB_COMMAND, CStringGetTextDatum(""));

	/* A tombstone other than 0 keeps it from taking the name, or being found by it. */
	job_set(carrier, JOB_TOMBSTONE, Int64GetDatum(-job_int64(carrier, JOB_ID)));
	options_set_kind(carrier, KIND_LATER);
	options_add_defaults(carrier);
	job_store_revise(carrier);
	job_store_write(carrier);
}

void
carrier_of(RoleRef owner, Job *carrier)
{
	const Job *oldest = NULL;
	ListCell *cell;

	foreach (cell, job_list_of_kind(owner, KIND_LATER))
	{
		const Job *job = lfirst(cell);

		if (job_is_carrier(job) &&
			(oldest == NULL || job_int64(job, JOB_ID) < job_int64(oldest, JOB_ID)))
			oldest = job;
	}
	if (oldest != NULL)
		*carrier = *oldest;
	else
		make_carrier(owner, carrier);
}
