/*
 * report.h
 *		How a run that cannot write its own record hands its details to the scheduler.
 */
#ifndef QCRON_JOBS_IPC_REPORT_H
#define QCRON_JOBS_IPC_REPORT_H

#include "jobs/ipc/queue.h"

/* qcron.keep_output: whether the output and the result are among a run's details. */
extern bool qcron_keep_output;

/* For the ticket's runner, without the lock.  It is an error if shared memory has run out. */
extern void report_attach(Ticket *ticket, const RunDetails *details);

/* Puts what a done ticket reports into its run's record.  Needs a transaction. */
extern void report_to_run(const Ticket *ticket, Run *run);

/*
 * A copy of text in this database's encoding, with "?" for what is no character or has no
 * equivalent.  Needs a transaction if the encodings differ.
 */
extern char *report_readable(const char *text, int encoding);

#endif
