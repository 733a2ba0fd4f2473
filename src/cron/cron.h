/*
 * cron.h
 *		The engine's model of a schedule, and the search for its fires.
 *
 * The engine is plain C: it includes no PostgreSQL header and allocates
 * nothing, so it also builds alone for sanitizers and fuzzers.
 */
#ifndef QCRON_CRON_CRON_H
#define QCRON_CRON_CRON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The unit tests and fuzzers check the engine's invariants.  A server must not abort on one. */
#ifdef CRON_ASSERTIONS
#include <assert.h>
#define CRON_ASSERT(condition) assert(condition)
#else
#define CRON_ASSERT(condition) ((void) 0)
#endif

/* Seconds since 1970-01-01 00:00:00: in UTC for an instant, else wall-clock. */
typedef int64_t CronTime;

/* The first and last second that timestamptz has. */
#define CRON_TIME_MIN INT64_C(-210866803200)
#define CRON_TIME_MAX INT64_C(9224318015999)

/* More than any UTC offset, or change of offset.  POSIX zones allow a week each way. */
#define CRON_OFFSET_BOUND (INT64_C(15) * 86400)

#define CRON_FIRST_YEAR 1970
#define CRON_LAST_YEAR 2099

#define CRON_ALL_SECONDS ((UINT64_C(1) << 60) - 1)
#define CRON_ALL_MINUTES ((UINT64_C(1) << 60) - 1)
#define CRON_ALL_HOURS ((UINT32_C(1) << 24) - 1)
#define CRON_ALL_DAYS ((UINT32_C(1) << 31) - 1)
#define CRON_ALL_MONTHS ((UINT32_C(1) << 12) - 1)
#define CRON_ALL_WEEKDAYS ((UINT32_C(1) << 7) - 1)

/*
 * A compiled expression.  Bit 0 is always a field's first value: second 0, the
 * 1st of the month, January, Sunday, 1970.
 *
 * A day field is the union of its sets.  An unrestricted one has all of days
 * (or weekdays) and nothing in its other sets.
 */
typedef struct CronExpr
{
	uint64_t seconds;
	uint64_t minutes;
	uint32_t hours;
	uint16_t months;

	/* Day of month */
	uint32_t days;
	uint32_t last_days;			/* bit n: L-n */
	uint32_t nearest_days;		/* bit n - 1: nW */
	uint32_t nearest_last_days; /* bit n: L-nW */
	uint32_t rolled_days;		/* bit n - 1: nC */

	/*
	 * More terms of the day of month.  Working days are those that W may pick.
	 * P rolls backwards as C rolls forwards, under the same rules: it needs an
	 * unrestricted day of week, and month and year select the day it rolls from.
	 */
	uint32_t workdays;		   /* bit n - 1: nB, the month's nth working day (1-31) */
	uint32_t last_workdays;	   /* bit n: L-nB, n working days before its last (0-30) */
	uint32_t rolled_back_days; /* bit n - 1: nP, the last included day on or before */

	/* Day of week */
	uint8_t weekdays;
	uint8_t last_weekdays;	 /* dL */
	uint8_t nth_weekdays[5]; /* element n - 1: d#n */
	uint8_t rolled_weekdays; /* dC */

	/* One day field is enough.  Set only when both are restricted. */
	bool either_day;

	/* Every year that timestamptz has; years is then empty. */
	bool any_year;
	uint64_t years[3];
} CronExpr;

/* A stretch of instants, [start, end), over which a zone keeps one offset. */
typedef struct CronSpan
{
	CronTime start; /* INT64_MIN if the offset never changed before */
	CronTime end;	/* INT64_MAX if it never changes again */
	int32_t offset; /* seconds east of UTC */
	int32_t previous_offset;
} CronSpan;

/* A time zone.  Providers embed this as their first member. */
typedef struct CronZone CronZone;
struct CronZone
{
	void (*span_at)(CronZone *zone, CronTime instant, CronSpan *span);
};

/* A February of 29 days counts as a thirteenth month. */
#define CRON_LEAP_FEBRUARY 12
#define CRON_MONTH_KINDS 13

/* Some days of each month (0 is January), by the weekday of its 1st: bit d - 1 for day d. */
typedef struct CronOpenDays
{
	uint32_t days[CRON_MONTH_KINDS][7];
} CronOpenDays;

/*
 * A stretch of days, counted from 1970, in which a calendar includes no day but
 * these open ones.  It may include fewer.  A search passes over a whole era in
 * which its expression picks none of them.
 */
typedef struct CronEra
{
	int32_t first_day;
	int32_t last_day;
	const CronOpenDays *open; /* NULL if none; else as long-lived as the calendar */
} CronEra;

/* A calendar.  Providers embed this as their first member. */
typedef struct CronCalendar CronCalendar;
struct CronCalendar
{
	/* Bit d - 1 for each included day.  Month is 1-12; year 0 is 1 BC. */
	uint32_t (*included_days)(CronCalendar *calendar, int32_t year, int month);

	bool has_weekend;

	/*
	 * Before the first and after the last of these years the calendar repeats
	 * every 400 years, which lets a search prove that no fire is left.
	 */
	int32_t first_irregular_year;
	int32_t last_irregular_year;

	/* Finds an era that holds a day, or returns false.  May be NULL. */
	bool (*era_at)(CronCalendar *calendar, int32_t day, CronEra *era);
};

/* An expression in its setting.  With a NULL zone, times are wall-clock. */
typedef struct CronSchedule
{
	const CronExpr *expr;
	CronZone *zone;
	CronCalendar *calendar; /* NULL includes every day */
} CronSchedule;

/* The first fire strictly between two times; false if there is none.  The search ends at stop. */
extern bool cron_next_before(const CronSchedule *schedule, CronTime after, CronTime stop,
							 CronTime *fire);

/* The nearest fire strictly before or after a time; false if there is none. */
extern bool cron_prev(const CronSchedule *schedule, CronTime before, CronTime *fire);

static inline bool
cron_next(const CronSchedule *schedule, CronTime after, CronTime *fire)
{
	return cron_next_before(schedule, after, CRON_TIME_MAX + 1, fire);
}

/* The number of fires in [start, stop). */
extern int64_t cron_count(const CronSchedule *schedule, CronTime start, CronTime stop);

/* The days of a month on which an expression fires: bit d - 1 for day d. */
extern uint32_t cron_month_days(const CronExpr *expr, CronCalendar *calendar, int32_t year,
								int month);

/* What the day fields alone pick in any month of this shape, with no calendar. */
extern uint32_t cron_shape_days(const CronExpr *expr, int length, int first_weekday);

/* Whether a second is a fire. */
extern bool cron_fires_at(const CronSchedule *schedule, CronTime time);

/* The order of expressions, and a hash that agrees with it.  Both are kept for good. */
extern int cron_compare(const CronExpr *a, const CronExpr *b);
extern uint64_t cron_hash(const CronExpr *expr, uint64_t seed);

/* In two halves, because gcc clears this many bytes with an instruction that is slow to start. */
static inline void
cron_clear_expr(CronExpr *expr)
{
	memset(expr, 0, sizeof(*expr) / 2);
	memset((char *) expr + sizeof(*expr) / 2, 0, sizeof(*expr) / 2);
}

static inline bool
cron_day_is_restricted(const CronExpr *expr)
{
	return expr->days != CRON_ALL_DAYS;
}

static inline bool
cron_weekday_is_restricted(const CronExpr *expr)
{
	return expr->weekdays != CRON_ALL_WEEKDAYS;
}

/* Whether an expression has a B or a P. */
static inline bool
cron_has_business_days(const CronExpr *expr)
{
	return (expr->workdays | expr->last_workdays | expr->rolled_back_days) != 0;
}

/* Whether an expression has a W or a B, which pick among a month's working days. */
static inline bool
cron_picks_workdays(const CronExpr *expr)
{
	return (expr->nearest_days | expr->nearest_last_days | expr->workdays | expr->last_workdays) !=
		   0;
}

/* Whether an expression has a C or a P, which roll only on a calendar. */
static inline bool
cron_rolls(const CronExpr *expr)
{
	return (expr->rolled_days | expr->rolled_weekdays | expr->rolled_back_days) != 0;
}

/* The weekdays that have a d#n term. */
static inline uint8_t
cron_any_nth_weekday(const CronExpr *expr)
{
	const uint8_t *nth = expr->nth_weekdays;

	return nth[0] | nth[1] | nth[2] | nth[3] | nth[4];
}

static inline bool
cron_has_year(const CronExpr *expr, int32_t year)
{
	uint32_t bit = (uint32_t) (year - CRON_FIRST_YEAR);

	if (expr->any_year)
		return true;
	return bit <= CRON_LAST_YEAR - CRON_FIRST_YEAR && (expr->years[bit / 64] >> (bit % 64) & 1);
}

#endif
