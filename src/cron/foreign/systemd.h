/*
 * systemd.h
 *		The calendar events of systemd's timers, as in OnCalendar=Mon *-*-* 08:30.
 *
 * An event is "weekdays year-month-day hour:minute:second".  All its parts must
 * match, and a day after "~" instead of "-" counts from the end of the month.
 */
#ifndef QCRON_CRON_FOREIGN_SYSTEMD_H
#define QCRON_CRON_FOREIGN_SYSTEMD_H

#include "cron/read/parsed.h"
#include "cron/write/phrase.h"

#define CRON_SYSTEMD_NAME "systemd"

/* "~1" is the last day of the month, and "~28" the earliest that can be named so. */
#define CRON_SYSTEMD_MAX_FROM_END 28

/* The days of a month that hold its first weekday of each name.  Shift by 7 for the second. */
#define CRON_SYSTEMD_WEEK UINT32_C(0x7F)

/* Reads an event in UTF-8, less any paste debris.  parsed->text is then cron text. */
extern bool cron_systemd_parse(const char *input, size_t length, CronParsed *parsed,
							   CronError *error);

/* Whether cron_systemd_parse takes the input, and systemd does so too as it stands. */
extern bool cron_systemd_check(const char *input, size_t length, CronError *error);

/* An event that fires when the expression does.  On false, *error names what it cannot say. */
extern bool cron_systemd_format(const CronExpr *expr, CronPhrase *phrase, CronError *error);

#endif
