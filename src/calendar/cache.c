/*
 * cache.c
 *		Each backend's cache of calendars.
 *
 * Every transaction that changes a calendar also updates the calendar's own
 * row, so that row's xmin names a version of all its days.  A statement looks
 * the row up once, and reads the rest only if the cached version is another.
 * SQL that writes the tables directly leaves no such mark, and empties the
 * cache by invalidating the relcache entry of qcron.calendar.
 *
 * At READ COMMITTED a statement gets the version that its snapshot shows.  At
 * higher levels it gets the latest at its first call, as it would of a system
 * catalog, except in a parallel query, whose processes can agree on nothing but
 * their snapshot.
 *
 * A loaded calendar never changes.  It is freed when the cache and every memory
 * context it was handed out in have let go of it, so an open cursor keeps the
 * days it started with.
 */
#include "postgres.h"

#include "access/xact.h"
#include "tcop/pquery.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "calendar/cache.h"
#include "calendar/calendar.h"
#include "calendar/included_days.h"
#include "calendar/store.h"

#define FEWEST_TO_SWEEP 64

typedef struct LoadedCalendar
{
	CronCalendar *calendar;
	MemoryContext context;
	int64 references;
	MemoryContext last_holder; /* needs no second reference */
} LoadedCalendar;

typedef struct CacheEntry
{
	char name[CALENDAR_MAX_NAME_BYTES + 1];
	LoadedCalendar *loaded;
	TransactionId version;
	uint64 view; /* the number of the last view that showed this version, or 0 */
} CacheEntry;

/* What a statement sees of other transactions.  Any commit changes one of the first three. */
typedef struct View
{
	TransactionId xmax;
	uint32 running;
	int32 running_subtransactions;
	CommandId command; /* once the transaction has changed a calendar, at READ COMMITTED */
	bool parallel;
	TimestampTz statement;
	uint64 number;
} View;

static HTAB *cache = NULL;
static CacheEntry *last_entry = NULL;
static int64 sweep_at = FEWEST_TO_SWEEP;
static View view = {0};
static Oid calendar_relid = InvalidOid;

/* Invalidations wait for the next view, but what this transaction does counts at once. */
static bool empty_at_next_view = false;
static bool empty_at_next_call = false;
static bool changed_in_transaction = false;
static bool written_directly = false;

static void
release(LoadedCalendar *loaded)
{
	if (--loaded->references == 0)
		MemoryContextDelete(loaded->context);
}

static void
release_from_context(void *argument)
{
	LoadedCalendar *loaded = argument;

	loaded->last_holder = NULL;
	release(loaded);
}

static void
hold_in_current_context(LoadedCalendar *loaded)
{
	MemoryContextCallback *callback;

	if (loaded->last_holder == CurrentMemoryContext)
		return;
	callback = palloc(sizeof(MemoryContextCallback));
	callback->func = release_from_context;
	callback->arg = loaded;
	MemoryContextRegisterResetCallback(CurrentMemoryContext, callback);
	loaded->references++;
	loaded->last_holder = CurrentMemoryContext;
}

static void
remove_entry(CacheEntry *entry)
{
	last_entry = NULL;
	release(entry->loaded);
	hash_search(cache, entry->name, HASH_REMOVE, NULL);
}

static void
empty_cache(void)
{
	HASH_SEQ_STATUS status;
	CacheEntry *entry;

	hash_seq_init(&status, cache);
	while ((entry = hash_seq_search(&status)) != NULL)
		remove_entry(entry);
	empty_at_next_view = empty_at_next_call = false;
}

/* Nothing tells of a calendar that another session drops, so look when the cache has doubled. */
static void
sweep_dropped_calendars(void)
{
	HASH_SEQ_STATUS status;
	CacheEntry *entry;

	hash_seq_init(&status, cache);
	while ((entry = hash_seq_search(&status)) != NULL)
	{
		if (entry->view != view.number && !calendar_exists(entry->name))
			remove_entry(entry);
	}
	sweep_at = 2 * hash_get_num_entries(cache) + FEWEST_TO_SWEEP;
}

static void
on_relcache_invalidation(Datum argument pg_attribute_unused(), Oid relid)
{
	if (!OidIsValid(relid) || relid == calendar_relid)
	{
		empty_at_next_view = true;
		empty_at_next_call |= written_directly;
	}
}

static void
on_transaction_event(XactEvent event, void *argument pg_attribute_unused())
{
	if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE)
		empty_at_next_call |= changed_in_transaction;
	else if (event != XACT_EVENT_COMMIT)
		return;

	/* A prepared transaction joins those that count as running, and could hide another's commit. */
	if (changed_in_transaction || event == XACT_EVENT_PREPARE)
		view.xmax = InvalidTransactionId;
	changed_in_transaction = written_directly = false;
}

static void
on_subtransaction_event(SubXactEvent event, SubTransactionId own pg_attribute_unused(),
						SubTransactionId parent pg_attribute_unused(),
						void *argument pg_attribute_unused())
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		empty_at_next_call |= changed_in_transaction;
}

static void
need_cache(void)
{
	HASHCTL options;

	if (likely(cache != NULL))
		return;
	options = (HASHCTL){.keysize = CALENDAR_MAX_NAME_BYTES + 1, .entrysize = sizeof(CacheEntry)};
	cache = hash_create("qcron calendars", 16, &options, HASH_ELEM | HASH_STRINGS);
	CacheRegisterRelcacheCallback(on_relcache_invalidation, (Datum) 0);
	RegisterXactCallback(on_transaction_event, NULL);
	RegisterSubXactCallback(on_subtransaction_event, NULL);
}

void
calendar_cache_forget(const char *name)
{
	CacheEntry *entry;

	need_cache();
	changed_in_transaction = true;
	entry = hash_search(cache, name, HASH_FIND, NULL);
	if (entry != NULL)
		remove_entry(entry);
}

void
calendar_note_direct_write(Oid relid)
{
	for (int table = 0; table < CALENDAR_TABLE_COUNT; table++)
	{
		if (relid != table_relid(calendar_table(table)))
			continue;
		need_cache();
		changed_in_transaction = written_directly = true;
		CacheInvalidateRelcacheByRelid(table_relid(calendar_table(CALENDAR_TABLE)));
	}
}

/* The xmin of a calendar's row in a snapshot, or with NULL as it is now.  Invalid for no row. */
static TransactionId
find_version(const char *name, Snapshot snapshot)
{
	TransactionId version = InvalidTransactionId;
	CalendarScan scan;

	/* The raw one, since all versions would look alike once they are frozen. */
	calendar_scan_begin_as_of(&scan, CALENDAR_TABLE, name, snapshot);
	if (calendar_scan_next(&scan))
		version = HeapTupleHeaderGetRawXmin(scan.tuple->t_data);
	calendar_scan_end(&scan);
	return version;
}

/*
 * Read the version that the statement's snapshot shows.  If that is also the
 * latest, read it as it is now: the snapshot may be older than a direct write
 * whose invalidation has been handled, and would put what it shows in the cache
 * for good.  The transaction's own changes always count.
 */
static CronCalendar *
read_calendar(const char *name, Snapshot statement, MemoryContext context, TransactionId *version)
{
	CronCalendar *calendar;
	Snapshot latest;
	Snapshot chosen;

	/* Locks first: a snapshot from before a table's rewrite would find it empty. */
	for (int table = 0; table < CALENDAR_TABLE_COUNT; table++)
	{
		if (table == CALENDAR_TABLE || OidIsValid(table_relid(calendar_table(table))))
			table_lock(calendar_table(table), AccessShareLock);
	}
	calendar_relid = table_relid(calendar_table(CALENDAR_TABLE));
	chosen = latest = RegisterSnapshot(GetCatalogSnapshot(calendar_relid));
	*version = find_version(name, latest);
	if (statement != NULL && !TransactionIdIsCurrentTransactionId(*version))
	{
		TransactionId shown = find_version(name, statement);

		if (TransactionIdIsValid(shown) && shown != *version)
		{
			*version = shown;
			chosen = statement;
		}
	}
	calendar = calendar_load(name, chosen, context);
	UnregisterSnapshot(latest);
	return calendar;
}

/* An invalidation during this is acted on later, so none is lost. */
static CacheEntry *
load_entry(const char *name, Snapshot statement)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "qcron calendar", ALLOCSET_SMALL_SIZES);
	LoadedCalendar *loaded = MemoryContextAllocZero(context, sizeof(LoadedCalendar));
	TransactionId version;
	CacheEntry *entry;

	if (hash_get_num_entries(cache) >= sweep_at)
		sweep_dropped_calendars();
	loaded->calendar = read_calendar(name, statement, context, &version);
	loaded->context = context;
	loaded->references = 1;
	entry = hash_search(cache, name, HASH_ENTER, NULL);
	entry->loaded = loaded;
	entry->version = version;
	entry->view = 0;
	MemoryContextSetParent(context, CacheMemoryContext);
	return entry;
}

/* The entry for the version that a snapshot shows, or with NULL for the latest. */
static CacheEntry *
refresh_entry(CacheEntry *entry, const char *name, Snapshot snapshot)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "qcron calendar load", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	if (entry != NULL && entry->version != find_version(name, snapshot))
	{
		remove_entry(entry);
		entry = NULL;
	}
	if (entry == NULL)
		entry = load_entry(name, snapshot);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return entry;
}

static CacheEntry *
find_entry(const char *name)
{
	if (unlikely(empty_at_next_call))
		empty_cache();
	if (last_entry != NULL && strcmp(last_entry->name, name) == 0)
		return last_entry;

	/* The hash table would cut the name short, and find another calendar. */
	if (strlen(name) > CALENDAR_MAX_NAME_BYTES)
		calendar_report_unknown(name);
	return hash_search(cache, name, HASH_FIND, NULL);
}

static CronCalendar *
hand_out(CacheEntry *entry)
{
	last_entry = entry;
	hold_in_current_context(entry->loaded);
	return entry->loaded->calendar;
}

/* The server's own timestamp moves with each fetch from a cursor. */
static TimestampTz
statement_start(void)
{
	return ActivePortal != NULL ? ActivePortal->creation_time : GetCurrentStatementStartTimestamp();
}

/* Starts a new view unless the last one still shows what this statement should see. */
static void
follow_snapshot(Snapshot snapshot)
{
	TimestampTz statement = statement_start();
	bool parallel = IsInParallelMode();

	/* An open cursor can put back in the cache a calendar that the transaction has dropped. */
	CommandId command = changed_in_transaction && !IsolationUsesXactSnapshot() ? snapshot->curcid
																			   : InvalidCommandId;
	bool same = snapshot->xmax == view.xmax && snapshot->xcnt == view.running &&
				snapshot->subxcnt == view.running_subtransactions && command == view.command &&
				parallel == view.parallel;

	if (likely(same && statement == view.statement))
		return;

	/* The server reads these only when a transaction starts or takes a new lock. */
	AcceptInvalidationMessages();
	view.statement = statement;
	if (same && !empty_at_next_view && !IsolationUsesXactSnapshot())
		return;
	empty_at_next_call |= empty_at_next_view;
	view = (View){snapshot->xmax, snapshot->xcnt, snapshot->subxcnt, command,
				  parallel,		  statement,	  view.number + 1};
}

static CacheEntry *
latest_entry(const char *name)
{
	AcceptInvalidationMessages();
	empty_at_next_call |= empty_at_next_view;
	return refresh_entry(find_entry(name), name, NULL);
}

static CacheEntry *
statement_entry(const char *name)
{
	CacheEntry *entry;

	if (!ActiveSnapshotSet())
		return latest_entry(name);
	follow_snapshot(GetActiveSnapshot());
	entry = find_entry(name);
	if (entry == NULL || entry->view != view.number)
	{
		bool as_of_snapshot = view.parallel || !IsolationUsesXactSnapshot();

		entry = refresh_entry(entry, name, as_of_snapshot ? GetActiveSnapshot() : NULL);
		entry->view = view.number;
	}
	return entry;
}

CronCalendar *
calendar_get(const char *name)
{
	need_cache();
	return hand_out(statement_entry(name));
}

CronCalendar *
calendar_borrow(const char *name)
{
	need_cache();
	last_entry = statement_entry(name);
	return last_entry->loaded->calendar;
}

CronCalendar *
calendar_get_latest(const char *name)
{
	need_cache();
	return hand_out(latest_entry(name));
}
