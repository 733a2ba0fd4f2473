/*
 * carrier.h
 *		The hidden job that holds an owner's run_later runs.
 */
#ifndef QCRON_JOBS_API_CARRIER_H
#define QCRON_JOBS_API_CARRIER_H

#include "jobs/store/job.h"

/* Finds it, or makes it. */
extern void carrier_of(RoleRef owner, Job *carrier);

#endif
