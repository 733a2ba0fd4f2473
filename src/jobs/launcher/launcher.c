/*
 * launcher.c
 *		The one process that is always there.
 *
 * It is connected to no database.  It keeps the list of databases, has
 * slots.c start workers for those with work, and enforces runs' deadlines.
 */
#include "postgres.h"

#include <signal.h>

#include "access/heapam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "catalog/pg_database.h"
#include "miscadmin.h"
#include "replication/logicallauncher.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "jobs/ipc/clearing.h"
#include "jobs/ipc/queue.h"
#include "jobs/ipc/worker.h"
#include "jobs/launcher/places.h"
#include "jobs/launcher/slots.h"

/* Sleeps do not follow the wall clock, so a jump is noticed within this time. */
#define LONGEST_SLEEP (2 * ONE_SECOND)

/* Commands that add databases say so; this catches edits of the catalog. */
#define LIST_INTERVAL ONE_MINUTE

/* The datconnlimit of a database whose DROP was interrupted. */
#define INVALID_DATABASE (-2)

/* Gives those that allow connections, and adds the rest to closed. */
static List *
read_databases(List **closed)
{
	MemoryContext caller = CurrentMemoryContext;
	List *oids = NIL;
	Relation catalog;
	TableScanDesc scan;
	HeapTuple tuple;

	StartTransactionCommand();
	MemoryContextSwitchTo(caller);
	catalog = table_open(DatabaseRelationId, AccessShareLock);
	scan = table_beginscan_catalog(catalog, 0, NULL);
	while ((tuple = heap_getnext(scan, ForwardScanDirection)) != NULL)
	{
		Form_pg_database database = (Form_pg_database) GETSTRUCT(tuple);

		if (database->datconnlimit == INVALID_DATABASE)
			continue;
		if (database->datallowconn)
			oids = lappend_oid(oids, database->oid);
		else
			*closed = lappend_oid(*closed, database->oid);
	}
	table_endscan(scan);
	table_close(catalog, AccessShareLock);
	CommitTransactionCommand();
	MemoryContextSwitchTo(caller);
	return oids;
}

static void
update_databases(void)
{
	List *closed = NIL;
	List *oids = read_databases(&closed);
	ListCell *cell;

	shared_lock();
	for (int i = qcron_shared->database_count - 1; i >= 0; i--)
	{
		Database *databases = shared_databases();
		Worker *scheduler;

		databases[i].closed = list_member_oid(closed, databases[i].oid);
		if (databases[i].holds > 0 || list_member_oid(oids, databases[i].oid))
			continue;

		/* Its tickets are the scheduler's for as long as that is there. */
		scheduler = shared_find_scheduler(databases[i].oid);
		if (scheduler != NULL)
		{
			shared_retire(scheduler);
			qcron_shared->list_databases = true;
		}
		else if (databases[i].closed)
		{
			queue_discard_ready(databases[i].oid);
			databases[i].wake = true;
			databases[i].down = true;
			databases[i].waiting_since = TIME_NEVER;
		}
		else
		{
			queue_discard(databases[i].oid, InvalidOid);
			databases[i] = databases[--qcron_shared->database_count];
		}
	}
	foreach (cell, oids)
		shared_add_database(lfirst_oid(cell));
	shared_unlock();
}

/* Gives the next deadline. */
static SteadyTime
enforce_deadlines(SteadyTime now)
{
	SteadyTime next = TIME_NEVER;

	foreach_worker (worker)
	{
		Ticket *ticket = worker->ticket;

		if (ticket == NULL || ticket->deadline == 0)
			continue;
		if (ticket->deadline <= now && ticket->stop != STOP_NONE)
		{
			shared_signal(worker, SIGTERM);
			ticket->deadline = 0;
			continue;
		}
		if (ticket->deadline <= now)
			queue_stop(worker, STOP_TIMEOUT);
		next = Min(next, ticket->deadline);
	}
	return next;
}

static void
watch_clock(TimestampTz now)
{
	static TimestampTz previous = TIME_MIN;
	static SteadyTime last_logged = 0;

	if (now < previous - ONE_MINUTE && worker_may_complain(&last_logged))
		ereport(WARNING,
				errmsg("qcron found the clock set back by " INT64_FORMAT " seconds",
					   (previous - now) / ONE_SECOND),
				errdetail("No fire is repeated, so jobs wait until the clock is past their last."),
				errhint("If the earlier time was wrong, call qcron.pause() and then qcron.resume() "
						"on each job."));

	/* Jobs' last fires may now lie ahead, which qcron.status has to look for. */
	if (now < previous)
	{
		shared_lock();
		foreach_database (database)
			database->halts_changed++;
		shared_unlock();
	}
	previous = now;
}

static void
sign_off(int code, Datum argument)
{
	shared_lock_at_exit();
	qcron_shared->launcher = NULL;
	shared_unlock();
}

/*
 * pg_createsubscriber promotes a standby before it creates the subscriptions, while the primary
 * goes on running the same jobs.  It does both in one start of the server, with these two options.
 */
static bool
started_by_createsubscriber(void)
{
	return max_logical_replication_workers == 0 &&
		   worker_setting_source("max_logical_replication_workers") == PGC_S_ARGV &&
		   worker_setting_source("sync_replication_slots") == PGC_S_ARGV;
}

static void
sign_on(void)
{
	bool becoming_subscriber = started_by_createsubscriber();

	if (becoming_subscriber)
		ereport(LOG, errmsg("qcron runs no jobs until the next start: this server was started by "
							"pg_createsubscriber"));

	shared_lock();
	qcron_shared->becoming_subscriber = becoming_subscriber;
	if (qcron_shared->server_start == 0)
		qcron_shared->server_start = GetCurrentTimestamp();
	qcron_shared->launcher = MyLatch;
	qcron_shared->list_databases = true;
	places_start();
	shared_unlock();
	before_shmem_exit(sign_off, 0);
}

/* A worker ignores SIGHUP until its own code runs, so one that was starting has missed it. */
static void
pass_on_reload(void)
{
	foreach_worker (worker)
	{
		worker->reload = shared_is_alive(worker);
		shared_wake_worker(worker);
	}
	foreach_database (database)
	{
		if (database->has_extension)
			shared_wake_database(database);
	}
}

/* Gives how long to sleep. */
static int64
make_round(bool reloaded)
{
	SteadyTime now = shared_steady_now();
	TimestampTz wall = GetCurrentTimestamp();
	SteadyTime deadline;
	SteadyTime next_look;
	int64 sleep;

	watch_clock(wall);

	shared_lock();
	if (reloaded)
		pass_on_reload();
	deadline = enforce_deadlines(now);
	next_look = clearing_advance(now);
	queue_relieve_oldest(now);
	sleep = qcron_shared->becoming_subscriber ? LONGEST_SLEEP : slots_round(now, wall);
	sleep = Min(Min(sleep, LONGEST_SLEEP), Min(deadline, next_look) - now);
	qcron_shared->launcher_wakes_at = now + sleep;
	shared_unlock();

	slots_complain(now);
	return sleep;
}

static bool
take_list_request(void)
{
	bool requested;

	shared_lock();
	requested = qcron_shared->list_databases;
	qcron_shared->list_databases = false;
	shared_unlock();
	return requested;
}

void
qcron_launcher_main(Datum argument)
{
	MemoryContext round_context =
		AllocSetContextCreate(TopMemoryContext, "qcron launcher", ALLOCSET_DEFAULT_SIZES);
	SteadyTime next_listing = 0;

	worker_set_up_signals();
	BackgroundWorkerInitializeConnection(NULL, NULL, 0);
	sign_on();

	for (;;)
	{
		bool reloaded = worker_handle_signals();

		MemoryContextSwitchTo(round_context);
		MemoryContextReset(round_context);
		if (take_list_request() || shared_steady_now() >= next_listing)
		{
			update_databases();
			next_listing = shared_steady_now() + LIST_INTERVAL;
		}
		worker_sleep(make_round(reloaded));
	}
}
