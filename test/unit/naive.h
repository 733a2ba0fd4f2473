/*
 * naive.h
 *		The rules of an expression, applied one day and one second at a time.
 *
 * This shares no code with the engine.  Dates and zones come from the C library.
 */
#ifndef TEST_NAIVE_H
#define TEST_NAIVE_H

#include "generate.h"

#define NAIVE_DAY 86400
#define NAIVE_MAX_HOLIDAYS 24

/* A weekend, and stretches of holidays in days since 1970. */
typedef struct NaiveCalendar
{
	CronCalendar calendar;
	bool weekend[7];
	int holiday_count;
	struct
	{
		int first;
		int last;
	} holidays[NAIVE_MAX_HOLIDAYS];
} NaiveCalendar;

/* The days from 1970 to a date. */
extern int naive_day(int year, int month, int day);

/* Fills in what the engine reads, once the weekend and the holidays are set. */
extern CronCalendar *naive_calendar_finish(NaiveCalendar *calendar);

/* Whether a calendar, which may be NULL, includes a day. */
extern bool naive_is_included(const NaiveCalendar *calendar, int day);

/* Whether an expression fires on a day.  The calendar may be NULL. */
extern bool naive_day_matches(const Meaning *meaning, const NaiveCalendar *calendar, int day);

/* The same for a second of such a day. */
extern bool naive_time_matches(const Meaning *meaning, int second_of_day);

#define NAIVE_MAX_SPANS 512

/* A zone's offsets from 1900 to 2050. */
typedef struct NaiveZone
{
	CronZone zone;
	int count;
	CronSpan spans[NAIVE_MAX_SPANS];
} NaiveZone;

extern void naive_zone_load(NaiveZone *zone, const char *name);

/* Sets fires[i] to whether start + i is a fire, by watching the zone's clock tick. */
extern void naive_fires(const Meaning *meaning, const NaiveCalendar *calendar,
						const NaiveZone *zone, CronTime start, int length, bool *fires);

#endif
