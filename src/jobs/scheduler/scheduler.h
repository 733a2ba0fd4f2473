/*
 * scheduler.h
 *		Where code above the jobs can act in a database's scheduler.
 */
#ifndef QCRON_JOBS_SCHEDULER_SCHEDULER_H
#define QCRON_JOBS_SCHEDULER_SCHEDULER_H

/*
 * Gives a warning about this database for the log, or NULL.  It is called when a
 * scheduler starts, also where the extension is absent.
 */
extern const char *(*scheduler_complaint_hook)(void);

/*
 * May change jobs as a session does, before any fires.  It is called when a
 * scheduler starts or is woken, as it is by a reload, so it must be quick.  If
 * it gives false, it is called again soon.
 */
extern bool (*scheduler_revise_hook)(void);

#endif
