/*
 * warnings.h
 *		Ways in which a valid expression may not do what its author meant.
 */
#ifndef QCRON_CRON_WRITE_WARNINGS_H
#define QCRON_CRON_WRITE_WARNINGS_H

#include "cron/write/misreadings.h"

/*
 * Calls the visitor for each warning that holds from "now" on, in a zone and on
 * a calendar, which may be NULL.  The misreadings are among them.
 */
extern void cron_visit_warnings(const CronParsed *parsed, CronZone *zone, CronCalendar *calendar,
								CronTime now, CronWarningVisitor visitor, void *context);

#endif
