/*
 * field.h
 *		The fields of an expression: their values, and the names of those.
 *
 * The tables are in the header so that the parser is compiled with each
 * field's bounds as constants.
 */
#ifndef QCRON_CRON_READ_FIELD_H
#define QCRON_CRON_READ_FIELD_H

#include "cron/civil.h"
#include "cron/read/ascii.h"

typedef enum CronField
{
	CRON_SECOND,
	CRON_MINUTE,
	CRON_HOUR,
	CRON_DAY,
	CRON_MONTH,
	CRON_WEEKDAY,
	CRON_YEAR
} CronField;

#define CRON_FIELD_COUNT (CRON_YEAR + 1)

/* The weekday's numbers are Quartz's.  cron_field_min gives those of any dialect. */
static const struct
{
	const char *name;
	int min;
	int max;
} cron_fields[CRON_FIELD_COUNT] = {
	[CRON_SECOND] = {"second", 0, 59},
	[CRON_MINUTE] = {"minute", 0, 59},
	[CRON_HOUR] = {"hour", 0, 23},
	[CRON_DAY] = {"day of month", 1, 31},
	[CRON_MONTH] = {"month", 1, 12},
	[CRON_WEEKDAY] = {"day of week", 1, 7},
	[CRON_YEAR] = {"year", CRON_FIRST_YEAR, CRON_LAST_YEAR},
};

static const char *const cron_month_names[] = {"January",	"February", "March",	"April",
											   "May",		"June",		"July",		"August",
											   "September", "October",	"November", "December"};
static const char *const cron_weekday_names[] = {"Sunday",	 "Monday", "Tuesday", "Wednesday",
												 "Thursday", "Friday", "Saturday"};

static inline const char *
cron_field_name(CronField field)
{
	return cron_fields[field].name;
}

/* How many values a field has. */
static inline int
cron_field_size(CronField field)
{
	return cron_fields[field].max - cron_fields[field].min + 1;
}

static inline bool
cron_is_day_field(CronField field)
{
	return field == CRON_DAY || field == CRON_WEEKDAY;
}

/* Three letters in either case as one number, which compares in one step. */
static inline int
cron_name_key(const char *letters)
{
	return letters[0] << 16 | letters[1] << 8 | letters[2] | 0x202020;
}

/* The month or weekday that so many letters name, in full or in three, from 0; or -1. */
static CRON_ALWAYS_INLINE int
cron_name_lookup(CronField field, const char *letters, int length)
{
	const char *const *names = field == CRON_MONTH ? cron_month_names : cron_weekday_names;
	int found = -1;

	if (length < 3)
		return -1;

		/* Unrolled, each name's key is a constant. */
#pragma GCC unroll 12
	for (int i = 0; i < cron_field_size(field); i++)
		found = cron_name_key(letters) == cron_name_key(names[i]) ? i : found;
	if (found < 0 || length == 3)
		return found;
	return cron_is_word(letters + 3, (size_t) length - 3, names[found] + 3) ? found : -1;
}

#endif
