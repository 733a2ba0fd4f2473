/*
 * cache.c
 *		Each backend's cache of calendars.
 *
 * A change to any calendar invalidates the relcache entry of a calendar table,
 * and the next look-up then empties the cache.  A loaded calendar never
 * changes.  It is freed when the cache and every memory context it was handed
 * out in have let go of it, so an open cursor keeps the days it started with.
 */
#include "postgres.h"

#include "access/xact.h"
#include "storage/lmgr.h"
#include "utils/hsearch.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "calendar/calendar.h"
#include "calendar/included_days.h"
#include "calendar/store.h"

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
} CacheEntry;

static HTAB *cache = NULL;
static CacheEntry *last_entry = NULL;
static bool cache_is_stale = false;
static Oid table_oids[CALENDAR_TABLE_COUNT];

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

void
calendar_cache_reset(void)
{
	cache_is_stale = true;
}

static void
on_relcache_invalidation(Datum argument pg_attribute_unused(), Oid relid)
{
	for (int table = 0; table < CALENDAR_TABLE_COUNT; table++)
	{
		if (!OidIsValid(relid) || relid == table_oids[table])
			calendar_cache_reset();
	}
}

static void
create_cache(void)
{
	HASHCTL options = {.keysize = CALENDAR_MAX_NAME_BYTES + 1, .entrysize = sizeof(CacheEntry)};

	cache = hash_create("qcron calendars", 16, &options, HASH_ELEM | HASH_STRINGS);
	CacheRegisterRelcacheCallback(on_relcache_invalidation, (Datum) 0);
}

static void
empty_cache(void)
{
	HASH_SEQ_STATUS status;
	CacheEntry *entry;

	last_entry = NULL;
	hash_seq_init(&status, cache);
	while ((entry = hash_seq_search(&status)) != NULL)
	{
		release(entry->loaded);
		hash_search(cache, entry->name, HASH_REMOVE, NULL);
	}
	cache_is_stale = false;
}

/*
 * The server reads invalidations when a transaction starts or takes a new
 * lock, and a statement that only calls a function does neither.  Read them
 * for each statement, and for each new snapshot within a procedure, but not
 * for each row, so that a query's rows agree with each other.
 */
static void
notice_other_sessions(void)
{
	static TimestampTz seen_statement;
	static TransactionId seen_xmax;
	static uint32 seen_running;
	TimestampTz statement = GetCurrentStatementStartTimestamp();
	Snapshot snapshot = ActiveSnapshotSet() ? GetActiveSnapshot() : NULL;

	if (snapshot == NULL)
		AcceptInvalidationMessages();
	else if (statement != seen_statement)
	{
		AcceptInvalidationMessages();
		seen_statement = statement;
		seen_xmax = snapshot->xmax;
		seen_running = snapshot->xcnt;
	}
	else if (snapshot->xmax != seen_xmax || snapshot->xcnt != seen_running)
	{
		/* Every time: a commit shows in snapshots before it sends invalidations. */
		AcceptInvalidationMessages();
	}
}

/*
 * Read a calendar as it is now.  The transaction's snapshot could be older
 * than an invalidation already handled, and what it shows would then stay in
 * the cache for good.
 */
static CronCalendar *
read_calendar(const char *name, MemoryContext context)
{
	CronCalendar *calendar;
	Snapshot snapshot;

	/* Locks first: a snapshot from before a table's rewrite would find it empty. */
	for (int table = 0; table < CALENDAR_TABLE_COUNT; table++)
	{
		table_oids[table] = calendar_table_oid(table, false);
		LockRelationOid(table_oids[table], AccessShareLock);
	}
	snapshot = RegisterSnapshot(GetCatalogSnapshot(table_oids[CALENDAR_TABLE]));
	calendar = calendar_load(name, snapshot, context);
	UnregisterSnapshot(snapshot);
	for (int table = 0; table < CALENDAR_TABLE_COUNT; table++)
		UnlockRelationOid(table_oids[table], AccessShareLock);
	return calendar;
}

/* An invalidation during this leaves the cache stale, so the next call reads again. */
static CacheEntry *
load_entry(const char *name)
{
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "qcron calendar load", ALLOCSET_DEFAULT_SIZES);
	MemoryContext context = AllocSetContextCreate(scratch, "qcron calendar", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	LoadedCalendar *loaded = MemoryContextAllocZero(context, sizeof(LoadedCalendar));
	CacheEntry *entry;

	loaded->calendar = read_calendar(name, context);
	loaded->context = context;
	loaded->references = 1;
	entry = hash_search(cache, name, HASH_ENTER, NULL);
	entry->loaded = loaded;
	MemoryContextSetParent(context, CacheMemoryContext);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return entry;
}

static CacheEntry *
find_entry(const char *name)
{
	CacheEntry *entry;

	/* The hash table would cut the name short, and find another calendar. */
	if (strlen(name) > CALENDAR_MAX_NAME_BYTES)
		calendar_report_unknown(name);
	entry = hash_search(cache, name, HASH_FIND, NULL);
	return entry != NULL ? entry : load_entry(name);
}

CronCalendar *
calendar_get(const char *name)
{
	if (cache == NULL)
		create_cache();
	notice_other_sessions();
	if (cache_is_stale)
		empty_cache();
	if (last_entry == NULL || strcmp(last_entry->name, name) != 0)
		last_entry = find_entry(name);
	hold_in_current_context(last_entry->loaded);
	return last_entry->loaded->calendar;
}
