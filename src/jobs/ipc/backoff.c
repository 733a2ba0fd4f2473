/*
 * backoff.c
 *		Keeps a worker that dies early from being started again at once.
 *
 * A scheduler's failures are counted in its database's entry.  Those of runners
 * are counted for each pair of database and role, so that other roles go on.
 */
#include "postgres.h"

#include "jobs/ipc/backoff.h"

#define FIRST_DELAY (125 * ONE_MILLISECOND)
#define MAX_DOUBLINGS 7

/* An entry whose delay has been over for this long is about work that is gone. */
#define FORGET_AFTER ONE_MINUTE

#define foreach_backoff(name) foreach_in_array (Backoff, name, qcron_shared->backoffs, MAX_BACKOFFS)

/* When all other entries are taken, the last one stands for every database and role. */
#define CATCH_ALL (&qcron_shared->backoffs[MAX_BACKOFFS - 1])

static SteadyTime
delay_after(int failures)
{
	return FIRST_DELAY << Min(failures, MAX_DOUBLINGS);
}

static Backoff *
find_own_entry(Oid database, Oid role)
{
	Assert(shared_is_locked());
	foreach_backoff(backoff)
	{
		if (backoff->failures > 0 && backoff->database == database && backoff->role == role)
			return backoff;
	}
	return NULL;
}

static Backoff *
enter(const Worker *runner, SteadyTime now)
{
	Backoff *own = find_own_entry(runner->database, runner->role);

	foreach_backoff(backoff)
	{
		if (now - backoff->retry_at > FORGET_AFTER)
			backoff->failures = 0;
		if (own == NULL && backoff->failures == 0 && backoff != CATCH_ALL)
		{
			own = backoff;
			own->database = runner->database;
			own->role = runner->role;
		}
	}
	return own != NULL ? own : CATCH_ALL;
}

static void
count_failure(const Worker *worker, SteadyTime now, int *failures, SteadyTime *retry_at,
			  char *problem)
{
	/* Workers that were started together count as one try. */
	if (*retry_at > worker->launched_at)
		return;
	*retry_at = now + delay_after(*failures);
	*failures = Min(*failures + 1, MAX_DOUBLINGS + 1);
	strlcpy(problem, worker->last_error[0] != '\0' ? worker->last_error : "its early exit",
			PROBLEM_SIZE);
}

void
backoff_note_death(const Worker *worker, SteadyTime now)
{
	Database *database = shared_find_database(worker->database);

	if (worker->kind == WORKER_RUNNER)
	{
		Backoff *backoff = enter(worker, now);

		count_failure(worker, now, &backoff->failures, &backoff->retry_at, backoff->problem);
	}
	else if (database != NULL)
		count_failure(worker, now, &database->failures, &database->retry_at, database->problem);
}

void
backoff_forget(const Worker *runner)
{
	Backoff *own = find_own_entry(runner->database, runner->role);

	if (own != NULL)
		*own = (Backoff){0};
	*CATCH_ALL = (Backoff){0};
}

const Backoff *
backoff_find(Oid database, Oid role)
{
	const Backoff *own = find_own_entry(database, role);

	return own == NULL && CATCH_ALL->failures > 0 ? CATCH_ALL : own;
}

bool
backoff_allows_runner(Oid database, Oid role, SteadyTime now)
{
	const Database *entry = shared_find_database(database);
	const Backoff *backoff = backoff_find(database, role);

	return (entry == NULL || shared_allows_login(entry, now)) &&
		   (backoff == NULL || backoff->retry_at <= now);
}

SteadyTime
backoff_next_retry(SteadyTime now)
{
	SteadyTime next = TIME_NEVER;

	foreach_backoff(backoff)
	{
		if (backoff->retry_at > now)
			next = Min(next, backoff->retry_at);
	}
	return next;
}
