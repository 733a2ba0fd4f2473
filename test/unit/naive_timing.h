/*
 * naive_timing.h
 *		Random job timings, each with all its fires listed one by one.
 *
 * This shares no code with timing.c.  Cron fires come from the engine, which has its own tests.
 */
#ifndef TEST_NAIVE_TIMING_H
#define TEST_NAIVE_TIMING_H

#include "naive.h"
#include "jobs/rules/timing.h"

#define NAIVE_MAX_FIRES 20000

typedef struct NaiveTiming
{
	Timing timing; /* ends_at is always set */
	NaiveCalendar calendar;
	char text[200];
	int count;
	JobTime fires[NAIVE_MAX_FIRES];
} NaiveTiming;

/* A job that begins early in a year, and lasts that many days unless it runs out of fires. */
extern void naive_timing_generate(NaiveTiming *job, NaiveZone *zone, int year, int days);

#endif
