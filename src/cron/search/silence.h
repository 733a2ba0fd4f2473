/*
 * silence.h
 *		Proves that a calendar leaves an expression no day to fire on.
 */
#ifndef QCRON_CRON_SEARCH_SILENCE_H
#define QCRON_CRON_SEARCH_SILENCE_H

#include "cron/cron.h"

/* True only if the expression cannot fire while the calendar includes no days but these. */
extern bool cron_is_silenced(const CronExpr *expr, const CronCalendar *calendar,
							 const CronOpenDays *open);

#endif
