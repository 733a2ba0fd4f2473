/*
 * timing.h
 *		When a job fires: on a cron expression, at an interval, or once.
 *
 * Like the engine, this is plain C that reads no clock and allocates nothing.
 */
#ifndef QCRON_JOBS_RULES_TIMING_H
#define QCRON_JOBS_RULES_TIMING_H

#include "cron/cron.h"

/* Microseconds since 2000, as in a timestamptz. */
typedef int64_t JobTime;

#define ONE_MILLISECOND INT64_C(1000)
#define ONE_SECOND INT64_C(1000000)
#define ONE_MINUTE (60 * ONE_SECOND)
#define ONE_HOUR (60 * ONE_MINUTE)
#define ONE_DAY (24 * ONE_HOUR)

/* "No such time", later and earlier than any: timestamptz's infinities. */
#define TIME_NEVER INT64_MAX
#define TIME_NONE INT64_MIN

/*
 * Jobs fire from the year 1 until 10000, and no duration is over 100 years, so
 * no sum of the two overflows.
 */
#define TIME_MIN (-730119 * ONE_DAY)
#define TIME_END (2921940 * ONE_DAY)
#define MAX_DURATION (36525 * ONE_DAY)

#define MIN_INTERVAL (100 * ONE_MILLISECOND)

typedef enum TimingKind
{
	TIMING_CRON,
	TIMING_INTERVAL,
	TIMING_ONCE,
	TIMING_STARTUP, /* once, with the server's start as origin */
	TIMING_NONE		/* it runs only when something else says so */
} TimingKind;

typedef struct Timing
{
	TimingKind kind;
	CronExpr expr;

	/* The only fire, or the one that an interval counts from. */
	JobTime origin;

	/* The interval.  No part is negative; months and days are wall-clock. */
	int32_t months;
	int32_t days;
	int64_t microseconds;
	bool reaches_back; /* it also ticks before its origin */

	CronZone *zone;
	CronCalendar *calendar;

	/* No fire lies before the one or after the other. */
	JobTime starts_at;
	JobTime ends_at;

	/* If set, a long count calls this at each step.  It need not return. */
	void (*check_interrupts)(void);
} Timing;

/* Lets an interval tick before its origin too. */
extern void timing_reach_back(Timing *timing);

/* The first fire strictly after a time, or TIME_NEVER. */
extern JobTime timing_next(const Timing *timing, JobTime after);

/* The last fire strictly before a time, or TIME_NONE. */
extern JobTime timing_prev(const Timing *timing, JobTime before);

/* The number of fires from one fire to another, both included. */
extern int64_t timing_count(const Timing *timing, JobTime first, JobTime last);

#endif
