/*
 * run.h
 *		Takes one run from its ticket to its outcome.
 */
#ifndef QCRON_JOBS_RUNNER_RUN_H
#define QCRON_JOBS_RUNNER_RUN_H

#include "jobs/ipc/queue.h"

/* Once, before signals are unblocked. */
extern void run_handle_cancels(void);

/*
 * Gives the ticket its outcome, and catches the job's errors.  False if the run
 * has yet to take place, in a new process.  place is the runner's in shared memory.
 */
extern bool run_try(Ticket *ticket, int place, MemoryContext run_context);

/* Reports a run that ended with an error, by why it was stopped if it was. */
extern void run_report_error(Ticket *ticket, int sqlerrcode, const char *message,
							 bool statement_timed_out);

/* An exit callback, which keeps the details of a run that ends with its process. */
extern void run_save_details_at_exit(int code, Datum argument);

#endif
