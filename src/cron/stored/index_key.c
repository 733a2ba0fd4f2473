/*
 * index_key.c
 *		The keys under which an index files a schedule, and those a search reads.
 *
 * A slot is a minute of the day, a minute of every hour, an hour of the day, or
 * the whole day.  A schedule is cut along the first of these kinds that gives
 * at most CRON_MAX_KEYS parts, and each part becomes a key that starts with its
 * slot.  So a search for one minute reads four slots of 1,525, and never has to
 * intersect long lists of rows.  The rest of the key has the part's other sets,
 * which lets the search test it once for all the rows that share it.
 *
 * Indexes on disk hold these bytes, so they must never change:
 *
 *		2 bytes		the slot
 *		2 bytes		bit n: set n differs from the slot's, and follows
 *		the rest	those sets in order, each of its size in set_sizes
 *
 * All numbers are big-endian.
 */
#include "cron/stored/index_key.h"

#include "cron/civil.h"

#define MINUTES_PER_HOUR 60
#define HOURS_PER_DAY 24
#define MINUTES_PER_DAY (HOURS_PER_DAY * MINUTES_PER_HOUR)

/* The first slot of each kind */
#define MINUTE_OF_DAY_SLOTS 0
#define MINUTE_SLOTS (MINUTE_OF_DAY_SLOTS + MINUTES_PER_DAY)
#define HOUR_SLOTS (MINUTE_SLOTS + MINUTES_PER_HOUR)
#define WHOLE_DAY_SLOT (HOUR_SLOTS + HOURS_PER_DAY)

#define SLOT_SIZE 2
#define PRESENCE_SIZE 2

typedef enum KeySet
{
	SET_SECONDS,
	SET_MINUTES,
	SET_HOURS,
	SET_MONTHS,
	SET_DAYS,
	SET_LAST_DAYS,
	SET_NEAREST_DAYS,
	SET_NEAREST_LAST_DAYS,
	SET_ROLLED_DAYS, /* nC and nP, which are alike with no calendar */
	SET_WEEKDAYS,
	SET_SPECIAL_WEEKDAYS, /* a byte each: dL, dC, d#1 to d#5 */
	SET_EITHER_DAY,
	SET_YEARS_0, /* all three are empty for any year */
	SET_YEARS_1,
	SET_YEARS_2,
	SET_WORKDAYS, /* four bytes each: nB, L-nB */
	SET_COUNT
} KeySet;

static const int set_sizes[SET_COUNT] = {8, 8, 3, 2, 4, 4, 4, 4, 4, 1, 7, 1, 8, 8, 1, 8};

_Static_assert(SET_COUNT <= 8 * PRESENCE_SIZE, "every set needs a bit that tells of its presence");

static void
put_number(CronKey *key, uint64_t number, int size)
{
	CRON_ASSERT(key->size + (size_t) size <= CRON_MAX_KEY_SIZE);
	while (size-- > 0)
		key->bytes[key->size++] = (uint8_t) (number >> (8 * size));
}

static uint64_t
take_number(const uint8_t **bytes, int size)
{
	uint64_t number = 0;

	while (size-- > 0)
		number = number << 8 | *(*bytes)++;
	return number;
}

/* The sets of the schedule that matches every second of a slot, every day. */
static void
slot_sets(int slot, uint64_t *sets)
{
	for (int set = 0; set < SET_COUNT; set++)
		sets[set] = 0;
	sets[SET_SECONDS] = CRON_ALL_SECONDS;
	sets[SET_MINUTES] = CRON_ALL_MINUTES;
	sets[SET_HOURS] = CRON_ALL_HOURS;
	sets[SET_MONTHS] = CRON_ALL_MONTHS;
	sets[SET_DAYS] = CRON_ALL_DAYS;
	sets[SET_WEEKDAYS] = CRON_ALL_WEEKDAYS;

	if (slot < MINUTE_SLOTS)
	{
		sets[SET_MINUTES] = UINT64_C(1) << (slot % MINUTES_PER_HOUR);
		sets[SET_HOURS] = UINT64_C(1) << (slot / MINUTES_PER_HOUR);
	}
	else if (slot < HOUR_SLOTS)
		sets[SET_MINUTES] = UINT64_C(1) << (slot - MINUTE_SLOTS);
	else if (slot < WHOLE_DAY_SLOT)
		sets[SET_HOURS] = UINT64_C(1) << (slot - HOUR_SLOTS);
}

/* Narrows a slot's sets to the part of a schedule that lies in it. */
static void
narrow_sets(const CronExpr *expr, uint64_t *sets)
{
	sets[SET_SECONDS] = expr->seconds;
	sets[SET_MINUTES] &= expr->minutes;
	sets[SET_HOURS] &= expr->hours;
	sets[SET_MONTHS] = expr->months;
	sets[SET_DAYS] = expr->days;
	sets[SET_LAST_DAYS] = expr->last_days;
	sets[SET_NEAREST_DAYS] = expr->nearest_days;
	sets[SET_NEAREST_LAST_DAYS] = expr->nearest_last_days;
	sets[SET_ROLLED_DAYS] = expr->rolled_days | expr->rolled_back_days;
	sets[SET_WEEKDAYS] = expr->weekdays;
	sets[SET_SPECIAL_WEEKDAYS] = expr->last_weekdays | (uint64_t) expr->rolled_weekdays << 8;
	for (size_t n = 0; n < sizeof(expr->nth_weekdays); n++)
		sets[SET_SPECIAL_WEEKDAYS] |= (uint64_t) expr->nth_weekdays[n] << (16 + 8 * n);
	sets[SET_EITHER_DAY] = expr->either_day;
	sets[SET_YEARS_0] = expr->years[0];
	sets[SET_YEARS_1] = expr->years[1];
	sets[SET_YEARS_2] = expr->years[2];
	sets[SET_WORKDAYS] = expr->workdays | (uint64_t) expr->last_workdays << 32;
}

static void
sets_to_expr(const uint64_t *sets, CronExpr *expr)
{
	expr->seconds = sets[SET_SECONDS];
	expr->minutes = sets[SET_MINUTES];
	expr->hours = (uint32_t) sets[SET_HOURS];
	expr->months = (uint16_t) sets[SET_MONTHS];
	expr->days = (uint32_t) sets[SET_DAYS];
	expr->last_days = (uint32_t) sets[SET_LAST_DAYS];
	expr->nearest_days = (uint32_t) sets[SET_NEAREST_DAYS];
	expr->nearest_last_days = (uint32_t) sets[SET_NEAREST_LAST_DAYS];
	expr->rolled_days = (uint32_t) sets[SET_ROLLED_DAYS];
	expr->weekdays = (uint8_t) sets[SET_WEEKDAYS];
	expr->last_weekdays = (uint8_t) sets[SET_SPECIAL_WEEKDAYS];
	expr->rolled_weekdays = (uint8_t) (sets[SET_SPECIAL_WEEKDAYS] >> 8);
	for (size_t n = 0; n < sizeof(expr->nth_weekdays); n++)
		expr->nth_weekdays[n] = (uint8_t) (sets[SET_SPECIAL_WEEKDAYS] >> (16 + 8 * n));
	expr->either_day = sets[SET_EITHER_DAY] != 0;
	expr->years[0] = sets[SET_YEARS_0];
	expr->years[1] = sets[SET_YEARS_1];
	expr->years[2] = sets[SET_YEARS_2];
	expr->workdays = (uint32_t) sets[SET_WORKDAYS];
	expr->last_workdays = (uint32_t) (sets[SET_WORKDAYS] >> 32);
	expr->rolled_back_days = 0;
	expr->any_year = (expr->years[0] | expr->years[1] | expr->years[2]) == 0;
}

void
cron_index_slot_start(int slot, CronKey *key)
{
	key->size = 0;
	put_number(key, (uint64_t) slot, SLOT_SIZE);
}

static void
make_key(const CronExpr *expr, int slot, CronKey *key)
{
	uint64_t implied[SET_COUNT];
	uint64_t sets[SET_COUNT];
	uint64_t present = 0;

	slot_sets(slot, implied);
	slot_sets(slot, sets);
	narrow_sets(expr, sets);

	/* Within one minute of the day, seconds would multiply the keys and exclude few rows. */
	if (slot < MINUTE_SLOTS)
		sets[SET_SECONDS] = CRON_ALL_SECONDS;

	for (int set = 0; set < SET_COUNT; set++)
		if (sets[set] != implied[set])
			present |= UINT64_C(1) << set;

	cron_index_slot_start(slot, key);
	put_number(key, present, PRESENCE_SIZE);
	for (int set = 0; set < SET_COUNT; set++)
		if (present >> set & 1)
			put_number(key, sets[set], set_sizes[set]);
}

/* Makes a key in slot first_slot + n for each bit n of a set, and returns their number. */
static int
make_keys(const CronExpr *expr, int first_slot, uint64_t set, CronKey *keys)
{
	int count = 0;

	for (; set != 0; set &= set - 1)
		make_key(expr, first_slot + cron_first_bit(set), &keys[count++]);
	return count;
}

int
cron_index_keys(const CronExpr *expr, CronKey *keys)
{
	int minutes = cron_bit_count(expr->minutes);
	int hours = cron_bit_count(expr->hours);

	if (minutes * hours <= CRON_MAX_KEYS)
	{
		int count = 0;

		for (uint64_t rest = expr->hours; rest != 0; rest &= rest - 1)
			count += make_keys(expr, MINUTE_OF_DAY_SLOTS + cron_first_bit(rest) * MINUTES_PER_HOUR,
							   expr->minutes, keys + count);
		return count;
	}
	if (minutes <= CRON_MAX_KEYS)
		return make_keys(expr, MINUTE_SLOTS, expr->minutes, keys);
	if (hours <= CRON_MAX_KEYS)
		return make_keys(expr, HOUR_SLOTS, expr->hours, keys);
	return make_keys(expr, WHOLE_DAY_SLOT, 1, keys);
}

int
cron_index_key_slot(const uint8_t *key)
{
	return (int) take_number(&key, SLOT_SIZE);
}

void
cron_index_key_expr(const uint8_t *key, CronExpr *expr)
{
	uint64_t sets[SET_COUNT];

	slot_sets((int) take_number(&key, SLOT_SIZE), sets);
	for (uint64_t rest = take_number(&key, PRESENCE_SIZE); rest != 0; rest &= rest - 1)
	{
		int set = cron_first_bit(rest);

		sets[set] = take_number(&key, set_sizes[set]);
	}
	sets_to_expr(sets, expr);
}

/* The slots of one kind that an arc covers: two runs if it wraps around. */
static int
arc_runs(CronArc arc, int first_slot, int cycle, CronSlotRun *runs)
{
	int last = arc.first + arc.length - 1;

	if (last < cycle)
	{
		runs[0] = (CronSlotRun){first_slot + arc.first, first_slot + last};
		return 1;
	}
	runs[0] = (CronSlotRun){first_slot, first_slot + last - cycle};
	runs[1] = (CronSlotRun){first_slot + arc.first, first_slot + cycle - 1};
	return 2;
}

int
cron_index_slot_runs(CronWindow window, CronSlotRun *runs)
{
	int count = 0;

	if (cron_window_is_empty(window))
		return 0;
	count += arc_runs(cron_window_arc(window, 60, MINUTES_PER_DAY), MINUTE_OF_DAY_SLOTS,
					  MINUTES_PER_DAY, runs + count);
	count += arc_runs(cron_window_arc(window, 60, MINUTES_PER_HOUR), MINUTE_SLOTS, MINUTES_PER_HOUR,
					  runs + count);
	count += arc_runs(cron_window_arc(window, 3600, HOURS_PER_DAY), HOUR_SLOTS, HOURS_PER_DAY,
					  runs + count);
	runs[count++] = (CronSlotRun){WHOLE_DAY_SLOT, WHOLE_DAY_SLOT};
	return count;
}
