/*
 * libraries.h
 *		What the libraries that jobs have loaded keep from one run to the next.
 */
#ifndef QCRON_JOBS_RUNNER_LIBRARIES_H
#define QCRON_JOBS_RUNNER_LIBRARIES_H

/* Once, after logging in and before any job. */
extern void libraries_note_preloaded(void);

/* Closes the connections of dblink and postgres_fdw.  Needs a transaction. */
extern void libraries_reset(void);

/* Whether, at the last reset, a library was loaded that may keep more than that takes away. */
extern bool libraries_may_keep_state(void);

#endif
