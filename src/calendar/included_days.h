/*
 * included_days.h
 *		Which days a stored calendar includes.
 */
#ifndef QCRON_CALENDAR_INCLUDED_DAYS_H
#define QCRON_CALENDAR_INCLUDED_DAYS_H

#include "utils/snapshot.h"

#include "cron/cron.h"

/*
 * Read a calendar into a memory context; an error if there is none.  Leaves
 * garbage in the current one.
 */
extern CronCalendar *calendar_load(const char *name, Snapshot snapshot, MemoryContext context);

#endif
