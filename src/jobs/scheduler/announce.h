/*
 * announce.h
 *		Tells of failed runs, in the log and with NOTIFY.
 */
#ifndef QCRON_JOBS_SCHEDULER_ANNOUNCE_H
#define QCRON_JOBS_SCHEDULER_ANNOUNCE_H

#include "jobs/scheduler/pass.h"
#include "jobs/store/claim.h"
#include "jobs/store/history.h"

/* Logs it now, and notes it in the pass.  The job has the run's own options in it. */
extern void announce_failure(Pass *pass, const Job *job, const ClaimRow *claim, const Run *run);

/* Sends the notifications, after the pass has committed. */
extern void announce_send(const Pass *pass);

#endif
