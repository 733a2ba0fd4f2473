/*
 * wordiest.h
 *		An expression that takes about as much text as any can.
 */
#ifndef TEST_WORDIEST_H
#define TEST_WORDIEST_H

#include <string.h>

#include "cron/cron.h"

/* Two values of every three: the most that a list can hold without a range. */
#define WORDY_SET UINT64_C(0xB6DB6DB6DB6DB6DB)

static inline CronExpr
wordiest_expression(void)
{
	CronExpr expr = {.seconds = WORDY_SET & CRON_ALL_SECONDS,
					 .minutes = WORDY_SET & CRON_ALL_MINUTES,
					 .hours = WORDY_SET & CRON_ALL_HOURS,
					 .months = WORDY_SET & CRON_ALL_MONTHS,
					 .years = {WORDY_SET, WORDY_SET << 2, 3}};

	expr.days = expr.last_days = expr.nearest_days = WORDY_SET & CRON_ALL_DAYS;
	expr.nearest_last_days = expr.rolled_days = WORDY_SET & CRON_ALL_DAYS;
	expr.weekdays = expr.rolled_weekdays = WORDY_SET & CRON_ALL_WEEKDAYS;
	expr.last_weekdays = CRON_ALL_WEEKDAYS;
	memset(expr.nth_weekdays, CRON_ALL_WEEKDAYS, sizeof(expr.nth_weekdays));
	return expr;
}

#endif
