/*
 * overlap.h
 *		What a job's next fire would overlap with, and why that is still there.
 */
#ifndef QCRON_JOBS_SCHEDULER_OVERLAP_H
#define QCRON_JOBS_SCHEDULER_OVERLAP_H

#include "jobs/scheduler/open_job.h"

extern JobLoad overlap_load(const OpenJob *open);

/* Why a fire is skipped, for open_job_drop_fires.  A lack of workers is also logged. */
extern const char *overlap_blame(const OpenJob *open);

#endif
