/*
 * handlers.h
 *		Claims the jobs that run when another has failed.
 */
#ifndef QCRON_JOBS_SCHEDULER_HANDLERS_H
#define QCRON_JOBS_SCHEDULER_HANDLERS_H

#include "jobs/scheduler/pass.h"
#include "jobs/store/claim.h"

/* Gives each handler of the owner one run for this claim, which was a fire's last attempt. */
extern void handlers_call(Pass *pass, const ClaimRow *failed);

#endif
