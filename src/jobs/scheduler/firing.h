/*
 * firing.h
 *		Claims the fires that are due.
 */
#ifndef QCRON_JOBS_SCHEDULER_FIRING_H
#define QCRON_JOBS_SCHEDULER_FIRING_H

#include "jobs/ipc/shared.h"
#include "jobs/scheduler/pass.h"

extern void firing_wake_startup_jobs(Pass *pass);
extern void firing_claim_due(Pass *pass);

/* Asks for a pass at the next fire, and for runners just before it. */
extern void firing_look_ahead(Pass *pass, Worker *scheduler);

#endif
