/*
 * health.h
 *		What is wrong with the scheduler, and how to fix it.
 */
#ifndef QCRON_JOBS_API_HEALTH_H
#define QCRON_JOBS_API_HEALTH_H

#define NOT_PRELOADED_PROBLEM "qcron is not in shared_preload_libraries"

extern char *health_preload_fix(void);

#endif
