/*
 * civil.h
 *		Date arithmetic on the proleptic Gregorian calendar, and bit scans.
 *
 * Days count from 1970-01-01, months are 1-12, weekday 0 is Sunday and year 0
 * is 1 BC.  Everything holds from year -30000 to year 1000000.
 */
#ifndef QCRON_CRON_CIVIL_H
#define QCRON_CRON_CIVIL_H

#include "cron/cron.h"

#define CRON_ALWAYS_INLINE inline __attribute__((always_inline))

/* Keeps a function out of its caller, whose usual path then has fewer registers to save. */
#define CRON_RARELY_CALLED __attribute__((noinline))

#define CRON_SECONDS_PER_DAY 86400
#define CRON_DAYS_PER_400_YEARS 146097

/* The years that hold CRON_TIME_MIN and CRON_TIME_MAX in any zone. */
#define CRON_MIN_YEAR (-4713)
#define CRON_MAX_YEAR 294277

/*
 * Sums are done from 1 March of a distant year.  They are then unsigned, which
 * divides faster and rounds down, and a leap day comes last in its year.
 */
#define CRON_ORIGIN_YEARS 32800
#define CRON_ORIGIN_DAYS (719468 + CRON_ORIGIN_YEARS / 400 * CRON_DAYS_PER_400_YEARS)

typedef struct CronDate
{
	int32_t year;
	int month;
	int day;
} CronDate;

static inline bool
cron_is_leap_year(int32_t year)
{
	/* A multiple of 100 is one of 400 just when it is one of 16. */
	return (year & (year % 25 == 0 ? 15 : 3)) == 0;
}

static inline int
cron_month_length(int32_t year, int month)
{
	if (month == 2)
		return 28 + cron_is_leap_year(year);
	return 30 + ((month + (month >> 3)) & 1);
}

static inline int32_t
cron_days_from_date(int32_t year, int month, int day)
{
	uint32_t years = (uint32_t) (year + CRON_ORIGIN_YEARS - (month <= 2));
	uint32_t months = (uint32_t) (month <= 2 ? month + 9 : month - 3);
	uint32_t centuries = years / 100;
	uint32_t days = years * 365 + years / 4 - centuries + centuries / 4 + (153 * months + 2) / 5;

	return (int32_t) days + day - 1 - CRON_ORIGIN_DAYS;
}

static inline CronDate
cron_date_from_days(int32_t days)
{
	/* In quarter days, centuries and years both have a whole average length. */
	uint32_t quarters = 4 * (uint32_t) (days + CRON_ORIGIN_DAYS) + 3;
	uint32_t in_century = (quarters % CRON_DAYS_PER_400_YEARS) | 3;
	uint32_t years = quarters / CRON_DAYS_PER_400_YEARS * 100 + in_century / 1461;
	uint32_t in_year = in_century % 1461 / 4;
	uint32_t months = (5 * in_year + 2) / 153;
	CronDate date;

	date.year = (int32_t) years - CRON_ORIGIN_YEARS + (months >= 10);
	date.month = (int) (months >= 10 ? months - 9 : months + 3);
	date.day = (int) (in_year - (153 * months + 2) / 5) + 1;
	return date;
}

static inline int
cron_weekday(int32_t days)
{
	/* The origin is a Wednesday. */
	return (int) ((uint32_t) (days + CRON_ORIGIN_DAYS + 3) % 7);
}

/* The day that holds a time. */
static inline int32_t
cron_days_from_time(CronTime time)
{
	uint64_t seconds = (uint64_t) (time + (int64_t) CRON_ORIGIN_DAYS * CRON_SECONDS_PER_DAY);

	return (int32_t) (seconds / CRON_SECONDS_PER_DAY) - CRON_ORIGIN_DAYS;
}

/* The midnight that starts a day. */
static inline CronTime
cron_time_from_days(int32_t days)
{
	return (CronTime) days * CRON_SECONDS_PER_DAY;
}

/* Bits 0 to count - 1, for a count of 0 to 63. */
static inline uint64_t
cron_bits_below(int count)
{
	return (UINT64_C(1) << count) - 1;
}

/* The lowest and the highest member of a set, which must not be empty. */
static inline int
cron_first_bit(uint64_t set)
{
	return __builtin_ctzll(set);
}

static inline int
cron_last_bit(uint64_t set)
{
	return 63 - __builtin_clzll(set);
}

static inline int
cron_bit_count(uint64_t set)
{
	return __builtin_popcountll(set);
}

/* The 1st, 8th, 15th, 22nd and 29th.  Multiplying by it repeats the days of a week. */
#define CRON_EVERY_SEVENTH_DAY UINT32_C(0x10204081)

/* The days of a 31-day month that fall on a set of weekdays: bit d - 1 for day d. */
static inline uint32_t
cron_days_on_weekdays(uint32_t weekdays, int first_weekday)
{
	uint32_t first_week = ((weekdays | weekdays << 7) >> first_weekday) & CRON_ALL_WEEKDAYS;

	return (first_week * CRON_EVERY_SEVENTH_DAY) & CRON_ALL_DAYS;
}

#endif
