/*
 * calendar.h
 *		Calendars, as the fire functions and the scheduler see them.
 *
 * Everything here needs a transaction and no privilege, and sees the
 * transaction's own changes at once.
 */
#ifndef QCRON_CALENDAR_CALENDAR_H
#define QCRON_CALENDAR_CALENDAR_H

#include "cron/cron.h"

/*
 * The calendar of this name; an error if there is none.  Cheap enough to call
 * for each row.  All calls of one statement get the same version, whatever
 * other transactions commit meanwhile.
 *
 * The result lives as if palloc'd: until CurrentMemoryContext is reset or
 * deleted.  It never changes, even if the calendar is altered or dropped, so a
 * set-returning function gets it once, in its multi-call context.  Its
 * included_days checks for interrupts.
 */
extern CronCalendar *calendar_get(const char *name);

/* Cheaper still, but valid only until the next call of any function declared here. */
extern CronCalendar *calendar_borrow(const char *name);

/* Like calendar_get, but as it is committed now.  Each call costs a look-up in an index. */
extern CronCalendar *calendar_get_latest(const char *name);

/* Whether it is committed now, at any isolation level. */
extern bool calendar_exists(const char *name);

/* Keep a calendar from being dropped until commit; an error if there is none. */
extern void calendar_lock_for_use(const char *name);

/* For REASSIGN OWNED and DROP OWNED.  The caller has checked the rights. */
extern void calendar_reassign_owned(Oid from, Oid to);
extern void calendar_drop_owned(Oid role);

/* To be called when SQL writes a table, which may or may not be a calendar's. */
extern void calendar_note_direct_write(Oid relid);

/* Refuses the foreign keys through which a role could run code as the tables' owner. */
extern void calendar_install_reference_guard(void);

/* Called in the transaction that has changed which days a calendar includes. */
extern void (*calendar_changed_hook)(const char *name);

/* Called once a drop holds its lock.  Raises an error to keep the calendar. */
extern void (*calendar_drop_hook)(const char *name);

#endif
