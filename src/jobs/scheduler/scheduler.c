/*
 * scheduler.c
 *		The process that claims and settles one database's runs.
 *
 * It runs no SQL, waits for no lock, and keeps nothing that the tables and
 * tickets do not also say.  So it can exit after any pass: when nothing is due
 * soon, when another database needs its slot, or on an error.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/dbcommands.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "catalog/catalog.h"
#include "jobs/ipc/worker.h"
#include "jobs/scheduler/announce.h"
#include "jobs/scheduler/dispatch.h"
#include "jobs/scheduler/firing.h"
#include "jobs/scheduler/follow_up.h"
#include "jobs/scheduler/inbox.h"
#include "jobs/scheduler/restore.h"
#include "jobs/scheduler/scheduler.h"
#include "jobs/scheduler/settle.h"
#include "jobs/scheduler/withdraw.h"
#include "jobs/store/ids.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

/* It stays for work that is this near, and this long after its last. */
#define STAY_FOR (5 * ONE_SECOND)
#define LINGER (2 * ONE_SECOND)

/* With this many claims it stays in any case, since the next would have to read them all again. */
#define STAY_FOR_CLAIMS 10000

/* Sleeps do not follow the wall clock, so a jump is noticed within this time. */
#define LONGEST_SLEEP ONE_SECOND

/* With this many tickets ready, ended runs are settled in batches, one a nap. */
#define NAP_TICKETS 32
#define NAP (4 * ONE_MILLISECOND)

#define LOCKED_TABLE_POLL (20 * ONE_MILLISECOND)
#define RESTORE_POLL (250 * ONE_MILLISECOND)

/* A parallel pg_restore has moments with no connection at all. */
#define RESTORE_QUIET ONE_SECOND

#define FIRST_BACKOFF (250 * ONE_MILLISECOND)
#define MAX_BACKOFF_DOUBLINGS 10

const char *(*scheduler_complaint_hook)(void) = NULL;
bool (*scheduler_revise_hook)(void) = NULL;

static Worker *me;
static bool claims_loaded = false;
static bool startup_jobs_woken = false;
static bool inbox_unread = true;

/* An update of the extension wakes the scheduler, and one that matters changes a table too. */
static bool may_be_updated = true;

/* As the last scheduler left them.  Once claims_loaded is set, they are this one's to leave. */
static Bookmarks inherited;

/* Needs the shared lock.  The launcher keeps the entry while its scheduler lives. */
static Database *
my_database(void)
{
	return shared_add_database(me->database);
}

/* Needs the shared lock.  After an error, what this process remembers may not have committed. */
static void
leave_bookmarks(Bookmarks *bookmarks, bool in_order)
{
	if (!in_order || !claims_loaded)
	{
		*bookmarks = (Bookmarks){0};
		return;
	}
	if (bookmarks->requests_from != 0)
		bookmarks->requests_from = Min(bookmarks->requests_from, inbox_unread_from());
	bookmarks->tables = inherited.tables;
	bookmarks->claims_from = book_first_run_id();
	bookmarks->due_from = open_job_earliest_due;
}

static void
on_exit_scheduler(int code, Datum argument)
{
	const ExitError *error = &worker_exit_error;
	Database *database;

	shared_lock_at_exit();
	database = my_database();
	database->wake |= code != 0 || me->has_news;
	if (code != 0 && error->sqlerrcode != ERRCODE_ADMIN_SHUTDOWN)
	{
		database->retry_at = shared_steady_now() + (FIRST_BACKOFF << database->failures);
		database->failures = Min(database->failures + 1, MAX_BACKOFF_DOUBLINGS);
		strlcpy(database->problem, error->message, PROBLEM_SIZE);
		qcron_shared->list_databases = true;
	}
	database->halts_changed += job_state_stored_halt;
	if (code != 0)
	{
		foreach_ticket (ticket)
		{
			if (ticket->state == TICKET_RESERVED && ticket->home == me->database)
				queue_free(ticket);
		}
	}
	leave_bookmarks(&database->bookmarks, code == 0);
	me->expected_count = 0;
	worker_leave(me);
	shared_unlock();
}

/* The extension is absent, or is no longer the one that this process has read. */
static void
give_up_tables(Oid current)
{
	Database *database;

	claims_loaded = false;
	shared_lock();
	queue_discard(MyDatabaseId, current);
	database = my_database();
	*database = (Database){.oid = database->oid,
						   .has_extension = OidIsValid(current),
						   .wake = database->wake || OidIsValid(current),
						   .closed = database->closed,
						   .holds = database->holds,
						   .halts_changed = database->halts_checked + 1,
						   .next_due = TIME_NEVER,
						   .waiting_since = TIME_NEVER};
	me->has_news = false;
	shared_unlock();
}

/* Needs the shared lock. */
static void
take_wake_up(Database *database)
{
	TimestampTz from = database->bookmarks.requests_from;

	inbox_expect(from != 0 ? from : TIME_NONE);
	inbox_unread |= database->wake || from != TIME_NEVER;
	may_be_updated |= database->wake;
	database->bookmarks.requests_from = TIME_NEVER;
	database->wake = false;
}

static void
read_shared_state(Pass *pass)
{
	Database *database;

	shared_lock();
	database = my_database();
	take_wake_up(database);
	me->has_news = false;
	if (me->state == WORKER_STARTING)
		me->started = shared_steady_now();
	me->state = WORKER_BUSY;
	pass->moment.server_start = qcron_shared->server_start;
	pass->moment.waiting_since = database->waiting_since;
	pass->moment.resumed_at = database->down ? pass->moment.now : database->resumed_at;

	/* Until this pass ends, so that qcron.status notices one that is stuck. */
	database->next_due = Min(database->next_due, GetCurrentTimestamp());
	shared_unlock();
}

static bool
may_fire(void)
{
	bool complain;

	if (!qcron_enabled || !DefaultXactReadOnly)
		return qcron_enabled;

	shared_lock();
	complain = worker_may_complain(&my_database()->read_only_logged);
	shared_unlock();
	if (complain)
		ereport(LOG,
				errmsg("qcron runs no jobs in database %s: it is read-only",
					   job_quote(get_database_name(MyDatabaseId))),
				errhint("Set default_transaction_read_only to off."));
	return false;
}

/* Notes whether a restore is pending and at work.  True once it has been quiet for a while. */
static bool
restore_is_over(bool pending, bool at_work)
{
	SteadyTime now = shared_steady_now();
	SteadyTime *seen;
	bool over;

	shared_lock();
	seen = &my_database()->restore_seen;
	if (!pending)
		*seen = 0;
	else if (at_work || *seen == 0)
		*seen = now;
	over = !pending || now - *seen >= RESTORE_QUIET;
	shared_unlock();
	return over;
}

static void
load_claims(Pass *pass)
{
	shared_lock();
	inherited = my_database()->bookmarks;
	queue_discard(MyDatabaseId, pass->tables);
	shared_unlock();

	if (inherited.tables != pass->tables)
		inherited = (Bookmarks){.tables = pass->tables, .due_from = TIME_NONE};
	open_job_earliest_due = inherited.due_from;
	ids_repair();
	settle_load_claims(pass, inherited.claims_from);
	claims_loaded = true;
}

static void
revise_jobs(Pass *pass)
{
	static bool unfinished = false;

	if (scheduler_revise_hook == NULL || !(inbox_unread || unfinished))
		return;
	unfinished = !scheduler_revise_hook();
	if (unfinished)
		pass_again_at(pass, pass->moment.now + ONE_SECOND);
}

static void
read_inbox(Pass *pass, bool may_revise)
{
	/*
	 * A session that cancels runs stops their tickets itself, perhaps since this
	 * pass began.  Its request must be read before anything follows from them.
	 */
	if (pass->settled != NIL)
	{
		shared_lock();
		take_wake_up(my_database());
		shared_unlock();
	}
	if (may_revise)
		revise_jobs(pass);
	if (!inbox_unread)
		return;
	inbox_unread = !inbox_read(pass);
	if (inbox_unread)
		pass_again_at(pass, pass->moment.now);
}

static void
do_work(Pass *pass, bool firing, bool restoring)
{
	if (!claims_loaded)
		load_claims(pass);
	settle_done_tickets(pass);
	read_inbox(pass, firing && !restoring);
	follow_up(pass);

	if (!firing)
		withdraw_all();
	if (!firing || restoring)
		return;

	if (!startup_jobs_woken)
		firing_wake_startup_jobs(pass);
	startup_jobs_woken = true;
	firing_claim_due(pass);
	follow_up(pass);
	pass_again_at(pass, book_release_delayed(pass->moment.now));
	dispatch_choose(pass);
	if (follow_up(pass))
		pass_again_at(pass, pass->moment.now);
	firing_look_ahead(pass, me);
}

static void
note_changed_relation(Datum argument, Oid relid)
{
	may_be_updated = true;
}

static bool
extension_is_newer(void)
{
	if (!may_be_updated)
		return false;
	may_be_updated = false;
	return catalog_is_newer();
}

static void
work_if_possible(Pass *pass)
{
	bool has_loader = !restore_lock_out_loaders();
	bool firing = may_fire();
	bool restoring;

	/*
	 * The wake flag must be read after the look for a loader.  A loader sets it
	 * at each commit, and lets go of its lock only when it disconnects.  So if
	 * none is connected now, the flag already tells of all that one has loaded.
	 * In the other order, a loader could commit and leave between the two, and
	 * this pass would fire its jobs without having read its request.
	 */
	read_shared_state(pass);
	pass->down = !firing;
	if (tables_are_subscribed() || extension_is_newer())
	{
		/* Others write the tables meanwhile, so what this process remembers would not hold. */
		claims_loaded = false;
		shared_lock();
		me->retire = true;
		pass->down = true;
		shared_unlock();
		return;
	}
	if (!has_loader && !tables_try_lock())
	{
		pass->locked_out = true;
		pass_again_at(pass, pass->moment.now + LOCKED_TABLE_POLL);
		return;
	}

	restoring = has_loader || (inbox_unread && inbox_has_restore());
	if (!restore_is_over(restoring, has_loader || (restoring && restore_program_is_connected())) ||
		(restoring && !firing))
	{
		if (firing)
			pass_again_at(pass, pass->moment.now + RESTORE_POLL);
		return;
	}
	do_work(pass, firing, restoring);
}

static void
commit_pass(const Pass *pass)
{
	if (TransactionIdIsValid(GetTopTransactionIdIfAny()) &&
		pass->must_flush == (synchronous_commit == SYNCHRONOUS_COMMIT_OFF))
		(void) set_config_option("synchronous_commit", pass->must_flush ? "local" : "off",
								 PGC_SUSET, PGC_S_SESSION, GUC_ACTION_LOCAL, true, 0, false);
	CommitTransactionCommand();
}

/* False if the tables are gone. */
static bool
run_pass(Pass *pass)
{
	Oid tables;
	bool present;

	MemoryContextReset(pass->memory);
	*pass = (Pass){.moment.now = GetCurrentTimestamp(),
				   .tables = pass->tables,
				   .memory = pass->memory,
				   .scratch = pass->scratch,
				   .next_pass = TIME_NEVER,
				   .wake_early_at = TIME_NEVER};

	SetCurrentStatementStartTimestamp();
	StartTransactionCommand();
	XactReadOnly = false;
	MemoryContextSwitchTo(pass->memory);

	tables = tables_identity();
	present = OidIsValid(tables) && (tables == pass->tables || !OidIsValid(pass->tables));
	if (present)
	{
		pass->tables = tables;
		tables_push_snapshot();
		work_if_possible(pass);
		PopActiveSnapshot();
	}
	else
		give_up_tables(tables);

	Assert(pass->endings == NIL && pass->stopped_chains == NIL);
	commit_pass(pass);
	MemoryContextSwitchTo(pass->memory);
	announce_send(pass);
	return present;
}

/* What qcron.status and this database's next scheduler need to know.  Needs the shared lock. */
static void
report_condition(const Pass *pass, Database *database)
{
	database->has_extension = true;
	database->disabled = !qcron_enabled;
	database->read_only = DefaultXactReadOnly;
	if (database->disabled || database->read_only)
		database->stop_source = worker_setting_source(
			database->disabled ? "qcron.enabled" : "default_transaction_read_only");
	database->down = pass->down;
	database->resumed_at = pass->moment.resumed_at;

	/* While jobs are down, a subscription may be writing their states. */
	database->halts_changed += job_state_stored_halt || pass->down;
	job_state_stored_halt = false;
}

/* Gives how long to sleep, or -1 to exit. */
static int64
finish_pass(Pass *pass)
{
	static SteadyTime last_work = 0;
	SteadyTime now = shared_steady_now();
	TimestampTz wall = GetCurrentTimestamp();
	int64 until_next = Min(pass->next_pass, wall + ONE_HOUR) - wall;
	int64 sleep = Min(Min(pass->wake_early_at, wall + LONGEST_SLEEP) - wall, until_next);
	Database *database;
	bool leave;
	int ready;

	if (pass->worked)
		last_work = now;

	shared_lock();
	ready = dispatch_publish(pass);
	database = my_database();
	report_condition(pass, database);
	if (!pass->locked_out)
		database->next_due = pass->next_pass;
	database->waiting_since =
		pass->fires_left ? Min(database->waiting_since, pass->moment.now) : TIME_NEVER;
	database->failures = 0;
	database->problem[0] = '\0';

	me->napping = pass->settled != NIL && ready >= NAP_TICKETS;
	if (until_next > 0)
		worker_go_idle(me, now);
	me->slow_to_restart = book_size() >= STAY_FOR_CLAIMS;
	leave = me->retire || (until_next > STAY_FOR && now - last_work > LINGER && !database->wake &&
						   !me->slow_to_restart);
	if (me->napping)
		sleep = Min(sleep, NAP);

	/* A commit that waited for a standby has reset the latch. */
	if (database->wake || (me->has_news && !me->napping))
		sleep = 0;
	shared_unlock();

	return leave ? -1 : Max(sleep, 0);
}

static bool
is_set_for_role(const char *name)
{
	GucSource source = worker_setting_source(name);

	return source == PGC_S_USER || source == PGC_S_DATABASE_USER;
}

/* The database's owner can set these, and they are not meant for this process. */
static void
override_settings(void)
{
	SetConfigOption("default_transaction_isolation", "read committed", PGC_SUSET, PGC_S_OVERRIDE);
	SetConfigOption("lock_timeout", "0", PGC_SUSET, PGC_S_OVERRIDE);
	SetConfigOption("role", "none", PGC_SUSET, PGC_S_OVERRIDE);
	if (GetConfigOption("transaction_timeout", true, false) != NULL)
		SetConfigOption("transaction_timeout", "0", PGC_SUSET, PGC_S_OVERRIDE);

	/* A guard on the superuser's own sessions does not make the database read-only. */
	if (DefaultXactReadOnly && is_set_for_role("default_transaction_read_only"))
		SetConfigOption("default_transaction_read_only", "off", PGC_SUSET, PGC_S_OVERRIDE);
}

static void
log_complaint(void)
{
	const char *complaint;
	bool complain;

	if (scheduler_complaint_hook == NULL)
		return;
	StartTransactionCommand();
	complaint = scheduler_complaint_hook();
	shared_lock();
	complain = complaint != NULL && worker_may_complain(&my_database()->complaint_logged);
	shared_unlock();
	if (complain)
		ereport(WARNING, errmsg_internal("%s", complaint));
	CommitTransactionCommand();
}

void
qcron_scheduler_main(Datum argument)
{
	Pass pass = {0};

	me = worker_attach(argument, on_exit_scheduler);
	BackgroundWorkerInitializeConnectionByOid(me->database, InvalidOid, 0);
	override_settings();
	log_complaint();
	ids_without_caller = true;
	CacheRegisterRelcacheCallback(note_changed_relation, 0);
	book_initialize();
	pass.memory = AllocSetContextCreate(TopMemoryContext, "qcron pass", ALLOCSET_DEFAULT_SIZES);
	pass.scratch = AllocSetContextCreate(TopMemoryContext, "qcron item", ALLOCSET_DEFAULT_SIZES);
	read_shared_state(&pass);

	/* A new login brings the database's new settings, and always makes one pass. */
	do
	{
		int64 sleep;

		worker_handle_signals();
		if (!run_pass(&pass))
			return;
		sleep = finish_pass(&pass);
		if (sleep < 0)
			return;

		/* Counts that are held back would reach autovacuum only after the sleep. */
		pgstat_report_stat(sleep > ONE_SECOND);
		worker_sleep(sleep);
	} while (!worker_login_is_stale());

	shared_lock();
	my_database()->wake = true;
	shared_unlock();
}
