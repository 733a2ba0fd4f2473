/*
 * health.c
 *		What is wrong with the scheduler, and how to fix it: qcron.status.
 */
#include "postgres.h"

#include "access/xact.h"
#include "access/xlog.h"
#include "funcapi.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "catalog/catalog.h"
#include "jobs/api/health.h"
#include "jobs/api/remedy.h"
#include "jobs/ipc/worker.h"
#include "jobs/store/claim.h"
#include "jobs/store/state.h"
#include "jobs/store/tables.h"

/* How long a run or a fire may wait before that counts as trouble. */
#define PATIENCE (3 * ONE_SECOND)

/* How long a fire that was skipped for want of a worker counts as trouble. */
#define STARVED_FOR (5 * ONE_SECOND)

#define NOT_PRELOADED_PROBLEM "qcron is not in shared_preload_libraries"
#define NO_LAUNCHER_PROBLEM "the launcher is not running, since it found no background worker slot"

PG_FUNCTION_INFO_V1(qcron_health);

/* Whether others have had every slot for a while, so that the launcher can start nothing. */
static bool
launcher_is_without_slots(void)
{
	bool without;

	shared_lock();
	without = qcron_shared->no_slot_since != 0 &&
			  shared_steady_now() - qcron_shared->no_slot_since > NO_SLOT_PATIENCE &&
			  shared_count_workers(WORKER_RUNNER) + shared_count_workers(WORKER_SCHEDULER) == 0;
	shared_unlock();
	return without;
}

void
health_warn_if_unserved(void)
{
	const char *problem;
	Survey survey;

	if (qcron_shared == NULL)
		problem = NOT_PRELOADED_PROBLEM;
	else if (!qcron_launcher_has_slot)
		problem = NO_LAUNCHER_PROBLEM;
	else if (launcher_is_without_slots())
		problem = NO_SLOT_PROBLEM;
	else
		return;

	survey_take(&survey);
	ereport(WARNING, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("the job is stored but will not run: %s", problem),
			errhint("%s", qcron_shared == NULL ? remedy_preload() : remedy_slots(&survey)));
}

/* Gives their number.  A retry waits only once its delay is over. */
static int64
count_waiting(const Survey *survey, TimestampTz *oldest)
{
	TimestampTz now = survey->now;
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
		if (claim.not_before > now || survey_has_started(survey, claim.run_id))
			continue;
		count++;
		*oldest = Min(*oldest, Max(Max(claim.queued_at, claim.not_before), TIME_MIN));
	}
	scan_end(&scan);
	return count;
}

/* A change since the survey has made the counter differ from the survey's, so it is not lost. */
static void
remember_no_halts(const Survey *survey)
{
	Database *database;

	/* This transaction may itself have mended the jobs, and can still be rolled back. */
	if (TransactionIdIsValid(GetTopTransactionIdIfAny()))
		return;

	shared_lock();
	database = shared_find_database(MyDatabaseId);
	if (database != NULL)
		database->halts_checked = survey->database.halts_changed;
	shared_unlock();
}

/* This reads every job's state, and so only if one may have been halted since it found none. */
static const char *
find_stopped_jobs(const Survey *survey)
{
	int64 ahead = 0;
	int64 broken = 0;
	RowScan scan;
	HeapTuple tuple;

	if (survey->database.halts_checked == survey->database.halts_changed)
		return NULL;

	scan_init(&scan, &state_table, NULL);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		JobState state;
		Job job;

		CHECK_FOR_INTERRUPTS();
		job_state_from_tuple(tuple, &state);
		ahead += state.progress.last_fire > survey->now + ONE_MINUTE &&
				 state.progress.next_fire != TIME_NEVER;
		if (job_state_is_broken(&state) && job_fetch(state.job_id, &job))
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
	remember_no_halts(survey);
	return NULL;
}

/* What stops all jobs, on a standby too once it is promoted. */
static const char *
find_faulty_installation(const Survey *survey)
{
	if (qcron_shared == NULL)
		return psprintf("No job runs: " NOT_PRELOADED_PROBLEM ". %s", remedy_preload());
	if (!qcron_launcher_has_slot)
		return psprintf("No job runs: " NO_LAUNCHER_PROBLEM ". %s", remedy_slots(survey));
	if (catalog_is_newer())
		return psprintf(
			"No job runs: the extension in this database is version %s, but the server has loaded "
			"the library of version " QCRON_VERSION
			". Install the newer package and restart the server.",
			catalog_version());
	return NULL;
}

static const char *
find_switch(const Survey *survey)
{
	const Database *database = &survey->database;

	if (survey->becoming_subscriber)
		return "No job runs: pg_createsubscriber has started this server. Let it finish.";
	if (tables_are_subscribed())
		return "No job runs: a subscription fills qcron's tables, so the publisher runs the jobs. "
			   "Drop the subscription to take them over.";

	/* Until a scheduler has been here, this session's own setting is the best guess. */
	if (database->has_extension ? database->disabled : !qcron_enabled)
		return psprintf("No job runs: qcron.enabled is off. %s",
						remedy_setting("qcron.enabled", "on",
									   database->has_extension
										   ? database->stop_source
										   : worker_setting_source("qcron.enabled")));
	if (database->read_only)
		return psprintf(
			"No job runs: the database is read-only. %s",
			remedy_setting("default_transaction_read_only", "off", database->stop_source));
	if (qcron_max_workers == 0)
		return "No job runs: qcron.max_workers is 0. Raise it: run ALTER SYSTEM SET "
			   "qcron.max_workers = 4; SELECT pg_reload_conf();";
	return NULL;
}

/* The message may be in another database's encoding, or in none if its worker had not logged in. */
static const char *
readable(const char *message)
{
	return pg_verifymbstr(message, (int) strlen(message), true) ? message : "its error";
}

static const char *
find_failing_worker(const Survey *survey)
{
	const char *wait = survey->login_is_stuck ? remedy_wait(survey->stuck_pid) : NULL;

	if (!survey->has_launcher)
		return "The launcher is not running. If it is not back in a few seconds, see the server's "
			   "log.";
	if (survey->database.problem[0] != '\0')
		return psprintf("The scheduler failed, and will try again. See the server's log for: %s",
						readable(survey->database.problem));
	if (survey->dying_runners.failures > 0)
		return psprintf("Runners die as they start, and are tried again less and less often. See "
						"the server's log for: %s",
						readable(survey->dying_runners.problem));
	if (wait != NULL)
		return psprintf("A worker is stuck: it %s", wait);
	if (survey->login_is_stuck && survey->stuck_pid == 0)
		return "A worker was stuck on a lock, and gave its slot to others. If this lasts, look in "
			   "pg_locks for a lock on the database or on its catalogs.";
	return NULL;
}

static const char *
describe_slow_commit(const Survey *survey)
{
	const char *wait = remedy_wait(survey->committer_pid);

	if (wait != NULL)
		return psprintf("A run cannot finish its commit: it %s", wait);
	return psprintf("A run has been committing for " INT64_FORMAT " seconds. See what it does with "
					"SELECT * FROM pg_stat_activity WHERE pid = %d;",
					survey->longest_commit / ONE_SECOND, (int) survey->committer_pid);
}

static const char *
describe_overdue_fires(const Survey *survey)
{
	const char *wait = remedy_wait(survey->scheduler_pid);

	if (wait == NULL)
		wait = remedy_locked_tables();
	if (wait != NULL)
		return psprintf("Fires are overdue: the scheduler %s", wait);
	if (!survey->has_scheduler)
		return psprintf("Fires are overdue: other databases' schedulers have the workers. %s",
						remedy_more_workers(survey));
	return "Fires are overdue: they come faster than the scheduler can claim them. If this lasts, "
		   "schedule less work, or spread it with jitter.";
}

static const char *
find_delay(const Survey *survey)
{
	const Database *database = &survey->database;
	bool overdue = Min(database->next_due, database->waiting_since) < survey->now - PATIENCE;
	bool starved =
		database->starved_at != 0 && survey->steady_now - database->starved_at < STARVED_FOR;

	if (database->restore_seen != 0)
		return "Jobs wait for a restore. They go on once pg_restore and the session that loaded "
			   "them have disconnected.";
	if (survey->longest_hold > PATIENCE || (overdue && database->holds > 0))
		return "Jobs wait for a command that drops, renames, moves or copies their database. They "
			   "go on when its transaction ends.";
	if (survey->without_slot > NO_SLOT_PATIENCE &&
		(survey->longest_wait > 0 ||
		 (database->waiting_since <= survey->now && !survey->has_scheduler)))
		return psprintf("Jobs are waiting: " NO_SLOT_PROBLEM ". %s", remedy_slots(survey));
	if (survey->longest_commit > PATIENCE)
		return describe_slow_commit(survey);
	if (survey->longest_wait > PATIENCE || starved)
		return psprintf("%s because all workers are busy. %s Or give slow jobs a timeout.",
						starved ? "Runs wait and fires are skipped" : "Runs are waiting",
						remedy_more_workers(survey));
	return overdue ? describe_overdue_fires(survey) : NULL;
}

/* Causes come before their effects. */
static const char *
find_problem(const Survey *survey)
{
	const char *problem = find_faulty_installation(survey);

	if (problem != NULL || RecoveryInProgress())
		return problem;
	problem = find_switch(survey);
	if (problem == NULL)
		problem = find_failing_worker(survey);
	if (problem == NULL)
		problem = find_delay(survey);
	return problem != NULL ? problem : find_stopped_jobs(survey);
}

Datum
qcron_health(PG_FUNCTION_ARGS)
{
	Survey survey;
	TimestampTz oldest;
	Interval wait = {0};
	const char *problem;
	int64 waiting;
	TupleDesc columns;
	Datum values[5];
	bool nulls[5] = {0};

	survey_take(&survey);
	waiting = count_waiting(&survey, &oldest);
	wait.time = survey.now - oldest;
	problem = find_problem(&survey);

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
