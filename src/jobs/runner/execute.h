/*
 * execute.h
 *		Runs a job's command, and commits its record with its effects.
 */
#ifndef QCRON_JOBS_RUNNER_EXECUTE_H
#define QCRON_JOBS_RUNNER_EXECUTE_H

#include "jobs/ipc/queue.h"
#include "jobs/ipc/task.h"

/* Once in each runner. */
extern void execute_initialize(void);

/* Call outside a transaction.  Gives the ticket its outcome, or raises an error. */
extern void execute_command(Ticket *ticket, const Task *task);

/* Call after such an error, before anything else commits. */
extern void execute_abandon(void);

/* What the last command did, or has done so far. */
extern RunDetails execute_details(bool succeeded);

#endif
