/*
 * current_run.c
 *		What a job can ask about its own run, through functions and settings.
 *
 * The settings are for owners who may not use the schema.  They store nothing:
 * each is worked out when it is read, so a run pays nothing for them, and
 * neither RESET ALL nor a rollback can change them.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "storage/proc.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/datetime.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "jobs/ipc/current_run.h"
#include "jobs/store/input.h"

PG_FUNCTION_INFO_V1(qcron_scheduled_at);
PG_FUNCTION_INFO_V1(qcron_run_id);
PG_FUNCTION_INFO_V1(qcron_attempt);
PG_FUNCTION_INFO_V1(qcron_last_success);
PG_FUNCTION_INFO_V1(qcron_parent_runs);

/* NULL outside a job. */
static const Ticket *run = NULL;

/* The bigint[] of the runs that led to it, or 0. */
static Datum parents = 0;

void
current_run_begin(const Ticket *ticket, const Task *task)
{
	Assert(run == NULL && ticket->state == TICKET_RUNNING);
	run = ticket;
	parents = task->parents;
}

void
current_run_end(void)
{
	run = NULL;
	parents = 0;
}

bool
current_run_is_for_handler(void)
{
	return run != NULL && run->for_handler;
}

static Datum
fetch_parents(const Ticket *ticket)
{
	Task task;
	Job unused;

	if (!DsaPointerIsValid(ticket->task))
		return ticket->has_input ? input_fetch(ticket->run_id, &unused).parents : 0;
	task_unpack(ticket->task, &task);
	return task.parents;
}

/*
 * current_setting() may be called in the workers of a job's parallel query.
 * Such a worker looks up the ticket of its leader, once.  The ticket stays
 * valid, because the leader cannot end its run before its workers have left.
 */
static bool
is_inside_job(void)
{
	static bool asked_leader = false;
	MemoryContext caller;

	if (!IsParallelWorker() || asked_leader || qcron_shared == NULL)
		return run != NULL;

	shared_lock();
	foreach_worker (worker)
	{
		if (worker->pid == MyProc->lockGroupLeader->pid)
			run = worker->ticket;
	}
	shared_unlock();

	caller = MemoryContextSwitchTo(TopMemoryContext);
	parents = run != NULL ? fetch_parents(run) : 0;
	MemoryContextSwitchTo(caller);
	asked_leader = true;
	return run != NULL;
}

static bool
has_last_success(void)
{
	return is_inside_job() && run->last_success != TIME_NONE;
}

static bool
has_parents(void)
{
	return is_inside_job() && parents != 0;
}

Datum
qcron_scheduled_at(PG_FUNCTION_ARGS)
{
	if (!is_inside_job())
		PG_RETURN_NULL();
	PG_RETURN_TIMESTAMPTZ(run->scheduled_at);
}

Datum
qcron_run_id(PG_FUNCTION_ARGS)
{
	if (!is_inside_job())
		PG_RETURN_NULL();
	PG_RETURN_INT64(run->run_id);
}

Datum
qcron_attempt(PG_FUNCTION_ARGS)
{
	if (!is_inside_job())
		PG_RETURN_NULL();
	PG_RETURN_INT32(run->attempt);
}

Datum
qcron_last_success(PG_FUNCTION_ARGS)
{
	if (!has_last_success())
		PG_RETURN_NULL();
	PG_RETURN_TIMESTAMPTZ(run->last_success);
}

Datum
qcron_parent_runs(PG_FUNCTION_ARGS)
{
	if (!has_parents())
		PG_RETURN_NULL();
	PG_RETURN_ARRAYTYPE_P(DatumGetArrayTypePCopy(parents));
}

/* In ISO style whatever DateStyle says, since other styles do not always read back the same. */
static const char *
time_as_text(TimestampTz time)
{
	static char text[MAXDATELEN + 1];
	struct pg_tm fields;
	fsec_t fraction;
	int offset;

	if (TIMESTAMP_NOT_FINITE(time) ||
		timestamp2tm(time, &offset, &fields, &fraction, NULL, NULL) != 0)
		return time < 0 ? EARLY : LATE;
	EncodeDateTime(&fields, fraction, true, offset, NULL, USE_ISO_DATES, text);
	return text;
}

static const char *
number_as_text(int64 number)
{
	static char text[MAXINT8LEN + 1];

	pg_lltoa(number, text);
	return text;
}

static const char *
show_scheduled_at(void)
{
	return is_inside_job() ? time_as_text(run->scheduled_at) : "";
}

static const char *
show_run_id(void)
{
	return is_inside_job() ? number_as_text(run->run_id) : "";
}

static const char *
show_attempt(void)
{
	return is_inside_job() ? number_as_text(run->attempt) : "";
}

static const char *
show_last_success(void)
{
	return has_last_success() ? time_as_text(run->last_success) : "";
}

static const char *
show_parent_runs(void)
{
	return has_parents() ? OidOutputFunctionCall(F_ARRAY_OUT, parents) : "";
}

void
current_run_define_settings(void)
{
	static struct
	{
		const char *name;
		const char *description;
		GucShowHook show;
		char *unused_value;
	} settings[] = {
		{"qcron.scheduled_at", "Shows the fire that a job's run is for.", show_scheduled_at, NULL},
		{"qcron.run_id", "Shows the id of a job's run.", show_run_id, NULL},
		{"qcron.attempt", "Shows which attempt at its fire a job's run is.", show_attempt, NULL},
		{"qcron.last_success", "Shows the latest fire of a running job that has succeeded.",
		 show_last_success, NULL},
		{"qcron.parent_runs", "Shows the runs that led to a job's run.", show_parent_runs, NULL},
	};

	for (size_t i = 0; i < lengthof(settings); i++)
		DefineCustomStringVariable(settings[i].name, settings[i].description,
								   "It is empty outside a job.", &settings[i].unused_value, "",
								   PGC_INTERNAL, GUC_NOT_IN_SAMPLE | GUC_DISALLOW_IN_FILE, NULL,
								   NULL, settings[i].show);
}
