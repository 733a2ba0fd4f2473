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

/* The index has an entry for each 194 days, which rarely hold two changes. */
#define BUCKET_BITS 24
#define BUCKET_COUNT (((TABLE_END - TABLE_START) >> BUCKET_BITS) + 1)

/* The start of a span, which the next one ends. */
typedef struct Change
{
	CronTime at;
	int32 offset;
	int32 previous_offset;
} Change;

typedef struct ZoneTable
{
	CronZone zone;
	pg_tz *tz;
	bool repeats_before;
	bool repeats_after;
	uint16 buckets[BUCKET_COUNT]; /* the change in force as each bucket starts */

	/* The first is at INT64_MIN and the last at INT64_MAX. */
	int count;
	Change changes[FLEXIBLE_ARRAY_MEMBER];
} ZoneTable;

static List *tables = NIL;

static inline void
fill_span(const Change *change, CronSpan *span)
{
	span->start = change[0].at;
	span->end = change[1].at;
	span->offset = change->offset;
	span->previous_offset = change->previous_offset;
}

static inline const Change *
find_change(const ZoneTable *table, CronTime instant)
{
	const Change *change = &table->changes[table->buckets[(instant - TABLE_START) >> BUCKET_BITS]];

	/* The first step has no branch to mispredict, and is nearly always the only one. */
	change += change[1].at <= instant;
	while (change[1].at <= instant)
		change++;
	return change;
}

static pg_noinline void
span_outside_table(const ZoneTable *table, CronTime instant, CronSpan *span)
{
	CronTime shift;

	if (instant < TABLE_START ? !table->repeats_before : !table->repeats_after)
	{
		fill_span(&table->changes[instant < TABLE_START ? 0 : table->count - 2], span);
		return;
	}
	if (instant < TABLE_START)
		shift = -((TABLE_START - 1 - instant) / CYCLE + 1) * CYCLE;
	else
		shift = ((instant - TABLE_END) / CYCLE + 1) * CYCLE;

	fill_span(find_change(table, instant - shift), span);
	if (span->start != PG_INT64_MIN)
		span->start += shift;
	if (span->end != PG_INT64_MAX)
		span->end += shift;
}

static void
span_at(CronZone *zone, CronTime instant, CronSpan *span)
{
	const ZoneTable *table = (const ZoneTable *) zone;

	if (likely(instant >= TABLE_START && instant < TABLE_END))
		fill_span(find_change(table, instant), span);
	else
		span_outside_table(table, instant, span);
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

static ZoneTable *
build_table(pg_tz *tz)
{
	int count = list_changes(tz, NULL);
	ZoneTable *table = palloc(offsetof(ZoneTable, changes) + count * sizeof(Change));
	uint16 change = 0;

	table->zone.span_at = span_at;
	table->tz = tz;
	table->count = list_changes(tz, table->changes);
	table->repeats_before = table->changes[1].at < TABLE_START;
	table->repeats_after = table->changes[count - 2].at >= TABLE_END;
	for (int64 bucket = 0; bucket < BUCKET_COUNT; bucket++)
	{
		while (table->changes[change + 1].at <= TABLE_START + (bucket << BUCKET_BITS))
			change++;
		table->buckets[bucket] = change;
	}
	return table;
}

CronZone *
cronexpr_zone_table(pg_tz *tz)
{
	MemoryContext caller;
	ZoneTable *table;
	ListCell *cell;

	/* The server never frees a pg_tz, so its address identifies it. */
	foreach (cell, tables)
	{
		table = lfirst(cell);
		if (table->tz == tz)
			return &table->zone;
	}

	caller = MemoryContextSwitchTo(TopMemoryContext);
	table = build_table(tz);
	tables = lappend(tables, table);
	MemoryContextSwitchTo(caller);
	return &table->zone;
}

pg_tz *
cronexpr_zone_source(const CronZone *zone)
{
	return ((const ZoneTable *) zone)->tz;
}
