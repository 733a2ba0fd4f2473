/*
 * follow_up.h
 *		Claims what follows from the runs that have ended in this pass.
 */
#ifndef QCRON_JOBS_SCHEDULER_FOLLOW_UP_H
#define QCRON_JOBS_SCHEDULER_FOLLOW_UP_H

#include "jobs/scheduler/pass.h"

/* Call between steps, when no job is open.  False if there was nothing to do. */
extern bool follow_up(Pass *pass);

#endif
