/*
 * dialect.h
 *		The dialects of cron, and all that differs between them.
 *
 * Reading, the strict checks and formatting all go by one table.  A new dialect
 * is a name in CronDialect and a row in dialect.c.
 */
#ifndef QCRON_CRON_READ_DIALECT_H
#define QCRON_CRON_READ_DIALECT_H

#include "cron/read/field.h"

typedef enum CronDialect
{
	CRON_QUARTZ,
	CRON_UNIX,
	CRON_SPRING,
	CRON_AWS,
	CRON_DIALECT_COUNT
} CronDialect;

/* What it means to restrict both the day of month and the day of week. */
typedef enum CronDayPair
{
	CRON_PAIR_REFUSED,
	CRON_PAIR_BOTH,
	CRON_PAIR_EITHER_UNLESS_STARRED /* both, if one of them begins with a star */
} CronDayPair;

/* How formatted text gives weekdays, after the habit of the engine's manual. */
typedef enum CronWeekdayStyle
{
	CRON_WEEKDAYS_NUMBERED,
	CRON_WEEKDAYS_NAMED,
	CRON_WEEKDAYS_NAMED_UNLESS_MARKED /* MON-FRI, but 6L and 6#3 */
} CronWeekdayStyle;

/*
 * What qcron reads in every dialect, but some engine refuses or reads
 * otherwise.  strict.c has the test and the message for each.
 */
typedef enum CronLimit
{
	/* In the text as a whole */
	CRON_NO_TABS = 1 << 0,
	CRON_NO_MACROS = 1 << 1,
	CRON_NO_CAPITALS_IN_MACROS = 1 << 2,
	CRON_NO_YEARS = 1 << 3,
	CRON_ONE_QUESTION_MARK = 1 << 4,

	/* In steps and ranges */
	CRON_NO_OPEN_STEPS = 1 << 5,
	CRON_NO_STEP_WITHOUT_START = 1 << 6,
	CRON_NO_WEEKDAY_STEPS = 1 << 7,
	CRON_NO_WHOLE_FIELD_STEPS = 1 << 8,
	CRON_NO_WRAPPING = 1 << 9,
	CRON_NO_SUNDAY_TO_SUNDAY = 1 << 10,

	/* In names */
	CRON_NO_FULL_NAMES = 1 << 11,
	CRON_LITTLE_AFTER_NAMES = 1 << 12,

	/* In "?", "L", "W" and "#" */
	CRON_NO_DAY_MARKS = 1 << 13,
	CRON_NO_LOWER_CASE_MARKS = 1 << 14,
	CRON_NO_DAY_MARKS_IN_LISTS = 1 << 15,
	CRON_NO_WEEKDAY_MARKS_IN_LISTS = 1 << 16,
	CRON_NO_LONE_WEEKDAY_L = 1 << 17,
	CRON_NO_W_AFTER_OFFSET = 1 << 18,
	CRON_NO_ZERO_OFFSET = 1 << 19
} CronLimit;

typedef struct CronDialectRules
{
	const char *name;	 /* as an argument, and before a colon */
	const char *engine;	 /* as messages call it */
	const char *wrapper; /* opens the text as in "cron(", in lower case; or NULL */

	CronField first_field;
	int min_fields;
	int max_fields;

	int sunday;				  /* its number: 1, or else 0 with 7 as a second one */
	bool week_ends_on_sunday; /* for weekday steps that give no start or no end */
	bool takes_long_steps;	  /* longer than their field, if the dialect is named */
	CronDayPair day_pair;
	int last_year; /* the engine's own, if that is later than qcron's; else 0 */

	CronWeekdayStyle weekday_style;
	uint32_t limits; /* CronLimit bits */
} CronDialectRules;

extern const CronDialectRules cron_dialects[CRON_DIALECT_COUNT];

/* Finds a dialect by its name, in any letter case. */
extern bool cron_dialect_lookup(const char *name, size_t length, CronDialect *dialect);

/* Lists all their names for a hint, and then "extra" unless it is NULL. */
#define CRON_DIALECT_LIST_SIZE 128
extern void cron_list_dialects(char list[CRON_DIALECT_LIST_SIZE], const char *extra);

static inline const char *
cron_dialect_name(CronDialect dialect)
{
	return cron_dialects[dialect].name;
}

static inline bool
cron_has_limit(const CronDialectRules *rules, CronLimit limit)
{
	return (rules->limits & limit) != 0;
}

/* The lowest number that a field takes in a dialect. */
static inline int
cron_field_min(CronField field, const CronDialectRules *rules)
{
	return field == CRON_WEEKDAY ? rules->sunday : cron_fields[field].min;
}

/* Whether text in the dialect may have a field, and whether it must. */
static inline bool
cron_dialect_takes(const CronDialectRules *rules, CronField field)
{
	return field >= rules->first_field && (int) (field - rules->first_field) < rules->max_fields;
}

static inline bool
cron_dialect_needs(const CronDialectRules *rules, CronField field)
{
	return field >= rules->first_field && (int) (field - rules->first_field) < rules->min_fields;
}

#endif
