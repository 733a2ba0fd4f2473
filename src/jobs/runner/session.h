/*
 * session.h
 *		Makes a runner's session as good as new for each run, or says that it cannot.
 */
#ifndef QCRON_JOBS_RUNNER_SESSION_H
#define QCRON_JOBS_RUNNER_SESSION_H

#include "nodes/nodes.h"

#include "jobs/ipc/queue.h"

/* Once, after logging in. */
extern void session_initialize(void);

extern void session_begin_run(const Ticket *ticket);
extern void session_begin_statement(const Node *statement);

/* Whether the run has met what an earlier one left.  It must then start again in a new process. */
extern bool session_is_unfit(void);

/*
 * Call outside a transaction, after each run.  False if something may be left
 * that only the end of the process takes away.
 */
extern bool session_reset(bool succeeded);

/* Whether the last run's error, if it had one, might not occur in a new process. */
extern void session_note_error(const ErrorData *error);
extern bool session_is_suspect(void);

#endif
