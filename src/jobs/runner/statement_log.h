/*
 * statement_log.h
 *		Logs a job's command as the server logs a client's.
 */
#ifndef QCRON_JOBS_RUNNER_STATEMENT_LOG_H
#define QCRON_JOBS_RUNNER_STATEMENT_LOG_H

#include "jobs/ipc/task.h"

/* Applies log_statement to the parsed command, and tells whether that logged it. */
extern bool statement_log_start(const Task *task, List *statements);

/* Applies log_duration, log_min_duration_statement, the sampling settings and the statistics. */
extern void statement_log_end(const Task *task, bool was_logged);

#endif
