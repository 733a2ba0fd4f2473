/*
 * calendar.h
 *		Calendars, as the fire functions and the scheduler see them.
 *
 * Everything here needs a transaction and no privilege, and sees what is
 * committed now plus the transaction's own changes, at any isolation level.
 */
#ifndef QCRON_CALENDAR_CALENDAR_H
#define QCRON_CALENDAR_CALENDAR_H

#include "cron/cron.h"

/*
 * The calendar of this name; an error if there is none.  Cheap enough to call
 * for each row.
 *
 * The result lives as if palloc'd: until CurrentMemoryContext is reset or
 * deleted.  It never changes, even if the calendar is altered or dropped, so a
 * set-returning function gets it once, in its multi-call context.  Its
 * included_days checks for interrupts.
 */
extern CronCalendar *calendar_get(const char *name);

/*
 * Make calendar_get read the tables again.  Only a process that is told of a
 * change from a commit callback needs this: those run before the change's
 * invalidation is sent.
 */
extern void calendar_cache_reset(void);

extern bool calendar_exists(const char *name);

/* Keep a calendar from being dropped until commit; an error if there is none. */
extern void calendar_lock_for_use(const char *name);

/* For REASSIGN OWNED and DROP OWNED.  The caller has checked the rights. */
extern void calendar_reassign_owned(Oid from, Oid to);
extern void calendar_drop_owned(Oid role);

/* Called in the transaction that has changed which days a calendar includes. */
extern void (*calendar_changed_hook)(const char *name);

/* Called once a drop holds its lock.  Raises an error to keep the calendar. */
extern void (*calendar_drop_hook)(const char *name);

#endif
