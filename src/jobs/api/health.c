/*
 * health.c
 *		What is wrong with the scheduler, and how to fix it: qcron.status.
 */
#include "postgres.h"

#include "access/xact.h"
#include "access/xlog.h"
#include "catalog/pg_authid.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/timestamp.h"
#include "utils/varlena.h"

#include "catalog/catalog.h"
#include "jobs/api/health.h"
#include "jobs/ipc/queue.h"
#include "jobs/store/claim.h"
#include "jobs/store/tables.h"

/* How long a run or a fire may wait before that counts as trouble. */
#define PATIENCE (3 * ONE_SECOND)

PG_FUNCTION_INFO_V1(qcron_health);

/* A copy of what the shared state says about this database. */
typedef struct Survey
{
	Database database;
	bool has_launcher;
	bool has_scheduler;
	int runners;
	int64 without_slot; /* for how long */
	int64 longest_ready;
	int64 longest_commit;
	List *started; /* of run ids */
} Survey;

char *
health_preload_fix(void)
{
	bool may_read = has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_SETTINGS);
	StringInfoData fix;
	List *libraries;
	ListCell *cell;

	if (!may_read ||
		!SplitDirectoriesString(pstrdup(shared_preload_libraries_string), ',', &libraries))
		return pstrdup("Have a superuser add qcron to shared_preload_libraries and restart the "
					   "server.");

	initStringInfo(&fix);
	appendStringInfoString(&fix, "Run ALTER SYSTEM SET shared_preload_libraries = ");
	foreach (cell, libraries)
		appendStringInfo(&fix, "%s, ", quote_literal_cstr(lfirst(cell)));
	appendStringInfoString(&fix, "'qcron'; and restart the server.");
	return fix.data;
}

static void
take_survey(Survey *survey)
{
	SteadyTime now = shared_steady_now();
	const Database *database;

	shared_lock();
	database = shared_find_database(MyDatabaseId);
	if (database != NULL)
		survey->database = *database;
	survey->has_launcher = qcron_shared->launcher != NULL;
	survey->has_scheduler = shared_find_scheduler(MyDatabaseId) != NULL;
	survey->runners = shared_count_workers(WORKER_RUNNER);
	if (qcron_shared->no_slot_since != 0)
		survey->without_slot = now - qcron_shared->no_slot_since;

	foreach_ticket (ticket)
	{
		if (ticket->state == TICKET_FREE || ticket->home != MyDatabaseId)
			continue;
		if (ticket->state == TICKET_RUNNING && ticket->commit_began != 0)
			survey->longest_commit = Max(survey->longest_commit, now - ticket->commit_began);
		if (ticket->state == TICKET_READY)
			survey->longest_ready = Max(survey->longest_ready, now - ticket->ready_since);
		else if (ticket->state != TICKET_RESERVED)
			survey->started = lappend(
				survey->started, memcpy(palloc(sizeof(int64)), &ticket->run_id, sizeof(int64)));
	}
	shared_unlock();
}

static bool
has_started(const Survey *survey, int64 run_id)
{
	ListCell *cell;

	foreach (cell, survey->started)
	{
		if (*(int64 *) lfirst(cell) == run_id)
			return true;
	}
	return false;
}

/* Gives their number.  A retry waits only once its delay is over. */
static int64
count_waiting(const Survey *survey, TimestampTz now, TimestampTz *oldest)
{
	int64 count = 0;
	RowScan scan;
	HeapTuple tuple;

	*oldest = now;
	scan_init(&scan, &claim_table, NULL);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		ClaimRow claim;

		CHECK_FOR_INTERRUPTS();
		row_to_struct(&claim_table, tuple, &claim);
		if (claim.not_before > now || has_started(survey, claim.run_id))
			continue;
		count++;
		*oldest = Min(*oldest, Max(Max(claim.queued_at, claim.not_before), TIME_MIN));
	}
	scan_end(&scan);
	return count;
}

static const char *
find_stopped_jobs(TimestampTz now)
{
	int64 ahead = 0;
	int64 broken = 0;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &state_table, NULL);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		JobState state;
		Job job;

		CHECK_FOR_INTERRUPTS();
		job_state_from_tuple(tuple, &state);
		ahead +=
			state.progress.last_fire > now + ONE_MINUTE && state.progress.next_fire != TIME_NEVER;
		if (state.halt != HALT_NONE && state.halt != HALT_FAILURES && job_fetch(state.job_id, &job))
			broken += job_halt(&job, &state) != HALT_NONE && DatumGetBool(job.values[JOB_ACTIVE]);
	}
	scan_end(&scan);

	if (ahead > 0)
		return psprintf("The clock was set back, and " INT64_FORMAT " job(s) wait until it is past "
						"their last fire. If the earlier time was wrong, call qcron.pause() and "
						"then qcron.resume() on them.",
						ahead);
	if (broken > 0)
		return psprintf(INT64_FORMAT " job(s) have lost their owner, zone or calendar, or were "
									 "running at repeated crashes. See pause_reason in qcron.jobs, "
									 "and mend or unschedule them.",
						broken);
	return NULL;
}

static const char *
find_problem(const Survey *survey, TimestampTz now)
{
	const Database *database = &survey->database;
	bool overdue = Min(database->next_due, database->waiting_since) < now - PATIENCE;

	if (qcron_shared == NULL)
		return psprintf("No job runs: %s. %s", NOT_PRELOADED_PROBLEM, health_preload_fix());
	if (catalog_is_newer())
		return psprintf(
			"No job runs: the extension in this database is version %s, but the server has loaded "
			"the library of version " QCRON_VERSION
			". Install the newer package and restart the server.",
			catalog_version());
	if (RecoveryInProgress())
		return NULL;
	if (tables_are_subscribed())
		return "No job runs: a subscription fills qcron's tables, so the publisher runs the jobs. "
			   "Drop the subscription to take them over.";
	if (database->has_extension ? database->disabled : !qcron_enabled)
		return "No job runs: qcron.enabled is off. Set it to on for the server and this database.";
	if (database->read_only)
		return "No job runs: the database is read-only. Set default_transaction_read_only to off.";
	if (qcron_max_workers == 0)
		return "No job runs: qcron.max_workers is 0. Raise it and reload the configuration.";
	if (!survey->has_launcher)
		return "The launcher is not running. If it is not back in a few seconds, see the server's "
			   "log, and raise max_worker_processes if it found no slot.";
	if (database->problem[0] != '\0')
		return psprintf("The scheduler failed, and will try again. See the server's log for: %s",
						database->problem);
	if (database->restore_seen != 0)
		return "Jobs wait for a restore. They go on once pg_restore and the session that loaded "
			   "them have disconnected.";
	if (survey->without_slot > NO_SLOT_PATIENCE &&
		(survey->longest_ready > 0 || (database->waiting_since <= now && !survey->has_scheduler)))
		return "Jobs are waiting: " NO_SLOT_PROBLEM ". " NO_SLOT_FIX;
	if (survey->longest_commit > PATIENCE)
		return "A run cannot finish its commit. Look in pg_stat_activity for what its runner "
			   "waits on, such as a synchronous standby or a lock on qcron's tables.";
	if (survey->longest_ready > PATIENCE)
		return "Runs are waiting because all workers are busy. Raise qcron.max_workers, and "
			   "max_worker_processes with it, or give slow jobs a timeout.";
	if (overdue)
		return "Fires are overdue. Look in pg_stat_activity and pg_locks for what the scheduler "
			   "waits on, such as a lock on qcron's tables or a synchronous standby.";
	return find_stopped_jobs(now);
}

Datum
qcron_health(PG_FUNCTION_ARGS)
{
	Survey survey = {.database = {.next_due = TIME_NEVER, .waiting_since = TIME_NEVER}};
	TimestampTz now = GetCurrentTimestamp();
	TimestampTz oldest;
	Interval wait = {0};
	const char *problem;
	int64 waiting;
	TupleDesc columns;
	Datum values[5];
	bool nulls[5] = {0};

	if (qcron_shared != NULL)
		take_survey(&survey);
	waiting = count_waiting(&survey, now, &oldest);
	wait.time = now - oldest;
	problem = find_problem(&survey, now);

	nulls[0] = problem == NULL;
	values[0] = nulls[0] ? (Datum) 0 : CStringGetTextDatum(problem);
	values[1] = Int32GetDatum(survey.runners);
	values[2] = Int32GetDatum(qcron_max_workers);
	values[3] = Int64GetDatum(waiting);
	nulls[4] = waiting == 0;
	values[4] = IntervalPGetDatum(&wait);

	get_call_result_type(fcinfo, NULL, &columns);
	PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values, nulls)));
}
