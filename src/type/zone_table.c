/*
 * zone_table.c
 *		Lists the changes of a zone's UTC offset, and finds the span of an instant.
 *
 * The table covers 1200 years from about 1400.  No zone has a change of its own
 * in the first or the last 400 of them: there is none, or a yearly rule holds.
 * Such a rule repeats every 400 years, so an instant outside the table is moved
 * into it by whole cycles.
 */
#include "postgres.h"

#include "nodes/pg_list.h"
#include "utils/memutils.h"

#include "cron/civil.h"
#include "type/zone_table.h"

#define CYCLE ((CronTime) CRON_DAYS_PER_400_YEARS * CRON_SECONDS_PER_DAY)
#define TABLE_START (INT64_C(-208188) * CRON_SECONDS_PER_DAY) /* 1400-01-01 */
#define TABLE_END (TABLE_START + 3 * CYCLE)

/* Changes this far outside are listed too, so that the spans at the edges are whole. */
#define TABLE_MARGIN (INT64_C(3) * 366 * CRON_SECONDS_PER_DAY)

/* The index has an entry for each 194 days, which rarely hold two changes, from 1970 to 2106. */
#define BUCKET_BITS 24
#define BUCKET_COUNT 256
#define INDEX_END ((CronTime) BUCKET_COUNT << BUCKET_BITS)

/* The start of a span, which the next one ends. */
typedef struct Change
{
	CronTime at;
	int32 offset;
	int32 previous_offset;
} Change;

/* Most names are links or copies, so zones with the same changes share a table. */
typedef struct ZoneTable
{
	uint16 buckets[BUCKET_COUNT]; /* the change in force as each bucket starts */

	/* The first is at INT64_MIN and the last at INT64_MAX. */
	int count;
	Change changes[FLEXIBLE_ARRAY_MEMBER];
} ZoneTable;

typedef struct Zone
{
	CronZone base;
	const ZoneTable *table;
	pg_tz *tz;
} Zone;

static MemoryContext zone_context = NULL;
static List *zones = NIL;
static List *tables = NIL;

static inline void
fill_span(const Change *change, CronSpan *span)
{
	span->start = change[0].at;
	span->end = change[1].at;
	span->offset = change->offset;
	span->previous_offset = change->previous_offset;
}

/* The position of the change in force at an instant. */
static int
search_changes(const ZoneTable *table, CronTime instant)
{
	int low = 0;
	int high = table->count - 1;

	while (high - low > 1)
	{
		int middle = (low + high) / 2;

		if (table->changes[middle].at <= instant)
			low = middle;
		else
			high = middle;
	}
	return low;
}

static pg_noinline void
span_outside_index(const ZoneTable *table, CronTime instant, CronSpan *span)
{
	bool repeats_before = table->changes[1].at < TABLE_START;
	bool repeats_after = table->changes[table->count - 2].at >= TABLE_END;
	CronTime shift = 0;

	if (instant < TABLE_START && repeats_before)
		shift = -((TABLE_START - 1 - instant) / CYCLE + 1) * CYCLE;
	else if (instant >= TABLE_END && repeats_after)
		shift = ((instant - TABLE_END) / CYCLE + 1) * CYCLE;

	fill_span(&table->changes[search_changes(table, instant - shift)], span);
	if (span->start != PG_INT64_MIN)
		span->start += shift;
	if (span->end != PG_INT64_MAX)
		span->end += shift;
}

static void
span_at(CronZone *zone, CronTime instant, CronSpan *span)
{
	const ZoneTable *table = ((const Zone *) zone)->table;
	const Change *change;

	if (unlikely(instant < 0 || instant >= INDEX_END))
	{
		span_outside_index(table, instant, span);
		return;
	}

	/* The first step has no branch to mispredict, and is nearly always the only one. */
	change = &table->changes[table->buckets[instant >> BUCKET_BITS]];
	change += change[1].at <= instant;
	while (change[1].at <= instant)
		change++;
	fill_span(change, span);
}

/* Counts the changes, with the two at the ends, and stores them if given a place. */
static int
list_changes(pg_tz *tz, Change *changes)
{
	pg_time_t at = TABLE_START - TABLE_MARGIN;
	Change last = {PG_INT64_MIN, 0, 0};
	int count = 0;

	for (bool first = true; at < TABLE_END + TABLE_MARGIN; first = false)
	{
		pg_time_t from = at;
		long before;
		long after;
		int is_dst;
		int found = pg_next_dst_boundary(&from, &before, &is_dst, &at, &after, &is_dst, tz);

		if (found < 0)
			elog(ERROR, "could not read time zone \"%s\"", pg_get_timezone_name(tz));
		if (first)
			last.offset = last.previous_offset = (int32) before;
		if (found == 0)
			break;

		/* Some boundaries change only the abbreviation or the is-DST flag. */
		if (after == last.offset)
			continue;
		if (changes != NULL)
			changes[count] = last;
		count++;
		last = (Change){at, (int32) after, last.offset};
	}
	if (changes != NULL)
	{
		changes[count] = last;
		changes[count + 1] = (Change){PG_INT64_MAX, last.offset, last.offset};
	}
	return count + 2;
}

/* Finds the table with a zone's changes, or adds it. */
static const ZoneTable *
table_for(pg_tz *tz)
{
	int count = list_changes(tz, NULL);
	ZoneTable *table = palloc(offsetof(ZoneTable, changes) + count * sizeof(Change));
	ListCell *cell;

	table->count = list_changes(tz, table->changes);
	foreach (cell, tables)
	{
		const ZoneTable *known = lfirst(cell);

		if (known->count == count &&
			memcmp(known->changes, table->changes, count * sizeof(Change)) == 0)
		{
			pfree(table);
			return known;
		}
	}

	for (CronTime bucket = 0; bucket < BUCKET_COUNT; bucket++)
		table->buckets[bucket] = (uint16) search_changes(table, bucket << BUCKET_BITS);
	tables = lappend(tables, table);
	return table;
}

CronZone *
cronexpr_zone_table(pg_tz *tz)
{
	MemoryContext caller;
	Zone *zone;
	ListCell *cell;

	/* The server never frees a pg_tz, so its address identifies it. */
	foreach (cell, zones)
	{
		zone = lfirst(cell);
		if (zone->tz == tz)
			return &zone->base;
	}

	/* Small blocks, since a context that doubles them can leave half of its memory unused. */
	if (zone_context == NULL)
		zone_context = AllocSetContextCreate(TopMemoryContext, "qcron zones", ALLOCSET_SMALL_SIZES);
	caller = MemoryContextSwitchTo(zone_context);
	zone = palloc(sizeof(Zone));
	*zone = (Zone){{span_at}, table_for(tz), tz};
	zones = lappend(zones, zone);
	MemoryContextSwitchTo(caller);
	return &zone->base;
}

pg_tz *
cronexpr_zone_source(const CronZone *zone)
{
	return ((const Zone *) zone)->tz;
}
