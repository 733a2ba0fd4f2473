/*
 * current_run.h
 *		What a job can ask about its own run, through functions and settings.
 */
#ifndef QCRON_JOBS_IPC_CURRENT_RUN_H
#define QCRON_JOBS_IPC_CURRENT_RUN_H

#include "jobs/ipc/queue.h"
#include "jobs/ipc/task.h"

extern void current_run_define_settings(void);

/* A runner calls these around a job's command.  The ticket and the task must last that long. */
extern void current_run_begin(const Ticket *ticket, const Task *task);
extern void current_run_end(void);

/* Whether this process is executing a handler's run, or one that a handler asked for. */
extern bool current_run_is_for_handler(void);

#endif
