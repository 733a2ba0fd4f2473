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

/* Whether an error may come from what a library has kept of earlier runs, and would come again. */
extern bool libraries_may_have_caused(const ErrorData *error);

#endif
