/*
 * survey.c
 *		A copy of what shared memory says about this database's jobs.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "jobs/api/survey.h"
#include "jobs/ipc/backoff.h"
#include "jobs/ipc/procs.h"
#include "jobs/ipc/queue.h"

/* The time that a runner has, once its delay is over, to show whether it dies again. */
#define RETRY_ALLOWANCE (2 * ONE_SECOND)

static int
compare_ids(const void *a, const void *b)
{
	return (*(const int64 *) a > *(const int64 *) b) - (*(const int64 *) a < *(const int64 *) b);
}

/* False if no worker is stuck in that database. */
static bool
note_stuck_login(Survey *survey, const Database *database)
{
	if (database == NULL || database->stuck_until <= survey->steady_now)
		return false;
	survey->login_is_stuck = true;
	foreach_worker (worker)
	{
		if (worker->database == database->oid && worker->blocked_since != 0)
			survey->stuck_pid = worker->pid;
	}
	return true;
}

static void
note_ready_ticket(Survey *survey, const Ticket *ticket)
{
	const Backoff *backoff = backoff_find(ticket->database, ticket->role);
	int64 wait = survey->steady_now - ticket->ready_since;

	/* Only so many runs have a ticket at a time, so it may have waited for that too. */
	if (ticket->eligible_since != 0)
		wait = survey->steady_now - ticket->eligible_since;

	if (shared_is_held(ticket->database))
		survey->longest_hold = Max(survey->longest_hold, wait);
	else if (backoff != NULL && backoff->failures > 1 &&
			 backoff->retry_at + RETRY_ALLOWANCE > survey->steady_now)
		survey->dying_runners = *backoff;
	else if (!note_stuck_login(survey, shared_find_database(ticket->database)))
		survey->longest_wait = Max(survey->longest_wait, wait);
}

static void
note_tickets(Survey *survey)
{
	foreach_ticket (ticket)
	{
		if (ticket->state == TICKET_FREE || ticket->home != MyDatabaseId)
			continue;
		if (ticket->state == TICKET_READY)
			note_ready_ticket(survey, ticket);
		else if (ticket->state != TICKET_RESERVED)
			survey->started[survey->started_count++] = ticket->run_id;

		if (ticket->state == TICKET_RUNNING && ticket->commit_began != 0 &&
			survey->steady_now - ticket->commit_began > survey->longest_commit)
		{
			survey->longest_commit = survey->steady_now - ticket->commit_began;
			survey->committer_pid = ticket->pid;
		}
	}
}

static void
note_workers(Survey *survey)
{
	const Worker *scheduler = shared_find_scheduler(MyDatabaseId);

	survey->has_launcher = qcron_shared->launcher != NULL;
	survey->becoming_subscriber = qcron_shared->becoming_subscriber;
	survey->runners = shared_count_workers(WORKER_RUNNER);
	survey->schedulers = shared_count_workers(WORKER_SCHEDULER);
	survey->foreign_workers = procs_count_foreign_workers();
	if (qcron_shared->no_slot_since != 0)
		survey->without_slot = survey->steady_now - qcron_shared->no_slot_since;
	survey->has_scheduler = scheduler != NULL;
	survey->scheduler_pid = scheduler != NULL ? scheduler->pid : 0;
}

void
survey_take(Survey *survey)
{
	const Database *database;

	*survey = (Survey){
		.now = GetCurrentTimestamp(),
		.steady_now = shared_steady_now(),
		.database = {.next_due = TIME_NEVER, .waiting_since = TIME_NEVER, .halts_changed = 1},
		.started = palloc(QUEUE_TICKETS * sizeof(int64))};
	if (qcron_shared == NULL)
		return;

	shared_lock();
	database = shared_find_database(MyDatabaseId);
	if (database != NULL)
		survey->database = *database;
	note_stuck_login(survey, database);
	note_workers(survey);
	note_tickets(survey);
	shared_unlock();

	qsort(survey->started, survey->started_count, sizeof(int64), compare_ids);
}

bool
survey_has_started(const Survey *survey, int64 run_id)
{
	return bsearch(&run_id, survey->started, survey->started_count, sizeof(int64), compare_ids) !=
		   NULL;
}
