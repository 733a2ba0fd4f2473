/*
 * dispatch.h
 *		Gives claims their tickets.
 */
#ifndef QCRON_JOBS_SCHEDULER_DISPATCH_H
#define QCRON_JOBS_SCHEDULER_DISPATCH_H

#include "jobs/scheduler/pass.h"

/* Reserves tickets for the claims that should start next. */
extern void dispatch_choose(Pass *pass);

/* After the commit, with the shared lock.  Gives how many of our tickets are ready. */
extern int dispatch_publish(Pass *pass);

#endif
