/*
 * current_run.c
 *		What a job can ask about its own run.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/timestamp.h"

#include "jobs/runner/execute.h"

PG_FUNCTION_INFO_V1(qcron_scheduled_at);

Datum
qcron_scheduled_at(PG_FUNCTION_ARGS)
{
	const Ticket *ticket = execute_current();

	if (ticket == NULL)
		PG_RETURN_NULL();
	PG_RETURN_TIMESTAMPTZ(ticket->scheduled_at);
}
