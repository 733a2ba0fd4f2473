/*
 * stored.h
 *		An expression as bytes: on disk, and in the binary protocol.
 *
 * On disk, integers are little-endian and nothing is padded or aligned:
 *
 *		version 1, flags 1, seconds 8, minutes 8, hours 4, days 4, months 2, weekdays 1
 *		if CRON_STORED_DAY_RULES:		L-n 4, nW 4, L-nW 4, nC 4
 *		if CRON_STORED_WEEKDAY_RULES:	dL 1, d#1 to d#5 5, dC 1
 *		if CRON_STORED_YEARS:			years 17
 *		if CRON_STORED_BUSINESS_DAYS:	nB 4, L-nB 4, nP 4
 *		the text, to the end of the value
 *
 * The version is 1, or 2 in a value with business days.  The library of qcron
 * 1.0 ignores unknown flags, so only the version keeps it from misreading one.
 *
 * The protocol carries a version byte and the text, so a client needs to know
 * nothing of the sets, and cannot send ones that disagree with the text.
 */
#ifndef QCRON_CRON_STORED_STORED_H
#define QCRON_CRON_STORED_STORED_H

#include <string.h>

#include "cron/read/parse.h"

#define CRON_WIRE_VERSION 1

#define CRON_STORED_EITHER_DAY 0x01
#define CRON_STORED_DAY_RULES 0x02
#define CRON_STORED_WEEKDAY_RULES 0x04
#define CRON_STORED_YEARS 0x08
#define CRON_STORED_BUSINESS_DAYS 0x10
#define CRON_STORED_KNOWN_FLAGS 0x1F

#define CRON_STORED_FIXED_SIZE 29
#define CRON_STORED_DAY_RULES_SIZE 16
#define CRON_STORED_WEEKDAY_RULES_SIZE 7
#define CRON_STORED_YEARS_SIZE 17
#define CRON_STORED_BUSINESS_DAYS_SIZE 12

/* Writes the stored value, and returns its size.  There must be room for cron_stored_bound. */
extern size_t cron_store(const CronParsed *parsed, uint8_t *bytes);

/* Reads a value of the binary protocol. */
extern bool cron_receive(const uint8_t *bytes, size_t size, CronParsed *parsed, CronError *error);

/* The size of all that comes before the text. */
static inline size_t
cron_stored_sets_size(uint8_t flags)
{
	return CRON_STORED_FIXED_SIZE +
		   ((flags & CRON_STORED_DAY_RULES) ? CRON_STORED_DAY_RULES_SIZE : 0) +
		   ((flags & CRON_STORED_WEEKDAY_RULES) ? CRON_STORED_WEEKDAY_RULES_SIZE : 0) +
		   ((flags & CRON_STORED_YEARS) ? CRON_STORED_YEARS_SIZE : 0) +
		   ((flags & CRON_STORED_BUSINESS_DAYS) ? CRON_STORED_BUSINESS_DAYS_SIZE : 0);
}

static inline size_t
cron_stored_bound(const CronParsed *parsed)
{
	return cron_stored_sets_size(CRON_STORED_KNOWN_FLAGS) + (size_t) parsed->length;
}

static inline uint8_t
cron_stored_version(uint8_t flags)
{
	return (flags & CRON_STORED_BUSINESS_DAYS) ? 2 : 1;
}

/* Takes an integer of up to 8 bytes.  With a constant size this is a single load. */
static inline uint64_t
cron_stored_take(const uint8_t **cursor, size_t size)
{
	uint64_t value = 0;

	memcpy(&value, *cursor, size);
	*cursor += size;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	value = __builtin_bswap64(value);
#endif
	return value;
}

/* Takes an optional part of a value.  One that is absent reads as empty sets. */
static inline const uint8_t *
cron_stored_part(const uint8_t **cursor, bool is_present, size_t size)
{
	static const uint8_t absent[CRON_STORED_YEARS_SIZE] = {0};
	const uint8_t *part = is_present ? *cursor : absent;

	CRON_ASSERT(size <= sizeof(absent));
	*cursor += is_present ? size : 0;
	return part;
}

/*
 * Reads the sets of a stored value, and returns where its text starts.  Returns
 * 0 for an unknown version or flag, or for damage that could lead a search astray.
 */
static inline size_t
cron_load(const uint8_t *bytes, size_t size, CronExpr *expr)
{
	const uint8_t *cursor;
	const uint8_t *part;
	uint8_t flags;

	if (size < CRON_STORED_FIXED_SIZE)
		return 0;
	flags = bytes[1];
	if (flags > CRON_STORED_KNOWN_FLAGS || bytes[0] != cron_stored_version(flags) ||
		size < cron_stored_sets_size(flags))
		return 0;

	cursor = bytes + 2;
	expr->seconds = cron_stored_take(&cursor, 8) & CRON_ALL_SECONDS;
	expr->minutes = cron_stored_take(&cursor, 8) & CRON_ALL_MINUTES;
	expr->hours = cron_stored_take(&cursor, 4) & CRON_ALL_HOURS;
	expr->days = cron_stored_take(&cursor, 4) & CRON_ALL_DAYS;
	expr->months = cron_stored_take(&cursor, 2) & CRON_ALL_MONTHS;
	expr->weekdays = *cursor++ & CRON_ALL_WEEKDAYS;
	expr->either_day = (flags & CRON_STORED_EITHER_DAY) != 0;
	expr->any_year = (flags & CRON_STORED_YEARS) == 0;

	part = cron_stored_part(&cursor, flags & CRON_STORED_DAY_RULES, CRON_STORED_DAY_RULES_SIZE);
	expr->last_days = cron_stored_take(&part, 4) & CRON_ALL_DAYS;
	expr->nearest_days = cron_stored_take(&part, 4) & CRON_ALL_DAYS;
	expr->nearest_last_days = cron_stored_take(&part, 4) & CRON_ALL_DAYS;
	expr->rolled_days = cron_stored_take(&part, 4) & CRON_ALL_DAYS;

	part = cron_stored_part(&cursor, flags & CRON_STORED_WEEKDAY_RULES,
							CRON_STORED_WEEKDAY_RULES_SIZE);
	expr->last_weekdays = *part++;
	memcpy(expr->nth_weekdays, part, sizeof(expr->nth_weekdays));
	expr->rolled_weekdays = part[sizeof(expr->nth_weekdays)];

	part = cron_stored_part(&cursor, flags & CRON_STORED_YEARS, CRON_STORED_YEARS_SIZE);
	expr->years[0] = cron_stored_take(&part, 8);
	expr->years[1] = cron_stored_take(&part, 8);
	expr->years[2] = *part & 3;

	part = cron_stored_part(&cursor, flags & CRON_STORED_BUSINESS_DAYS,
							CRON_STORED_BUSINESS_DAYS_SIZE);
	expr->workdays = cron_stored_take(&part, 4) & CRON_ALL_DAYS;
	expr->last_workdays = cron_stored_take(&part, 4) & CRON_ALL_DAYS;
	expr->rolled_back_days = cron_stored_take(&part, 4) & CRON_ALL_DAYS;

	if (expr->seconds == 0 || expr->minutes == 0 || expr->hours == 0 || expr->months == 0)
		return 0;
	return (size_t) (cursor - bytes);
}

#endif
