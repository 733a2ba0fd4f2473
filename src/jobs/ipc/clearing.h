/*
 * clearing.h
 *		Gets qcron's workers out of a database that a command needs to itself.
 *
 * The server makes its checks of such a command within moments, and then waits
 * five seconds for all other processes to leave the database.  So a command that
 * is still at work after half a second has passed the checks, and the launcher
 * stops runs only then, and only if nothing else is in the command's way.
 * These functions need the shared lock.
 */
#ifndef QCRON_JOBS_IPC_CLEARING_H
#define QCRON_JOBS_IPC_CLEARING_H

#include "jobs/ipc/shared.h"

extern Size clearing_size(void);
extern void clearing_initialize(void *place);

/* This session's command has the database's lock, and is about to be handed to the server. */
extern void clearing_begin(Oid database, bool may_stop_runs);
extern void clearing_end(void);

/* Tells a database's workers to leave, all but one process.  False if there is none. */
extern bool clearing_dismiss(Oid database, pid_t except, bool stop_runs);

/* The launcher's part.  Gives when to call it again, or TIME_NEVER. */
extern SteadyTime clearing_advance(SteadyTime now);

#endif
