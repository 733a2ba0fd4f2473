/*
 * health.h
 *		What is wrong with the scheduler, and how to fix it.
 */
#ifndef QCRON_JOBS_API_HEALTH_H
#define QCRON_JOBS_API_HEALTH_H

/* For a job that has just been stored: warns if the server cannot run any until it is restarted. */
extern void health_warn_if_unserved(void);

#endif
