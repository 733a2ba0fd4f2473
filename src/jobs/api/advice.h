/*
 * advice.h
 *		Tells whoever schedules a job that it will not run, or not as they may think.
 */
#ifndef QCRON_JOBS_API_ADVICE_H
#define QCRON_JOBS_API_ADVICE_H

#include "jobs/store/job.h"

/* Warns if a job will never fire, provided that what decides its fires is among the changed. */
extern void advice_on_fires(const Job *job, const bool *changed);

/* Gives a notice for each likely misreading of the schedule among a call's arguments. */
extern void advice_on_reading(const Job *given);

#endif
