/*
 * health.h
 *		What is wrong with the scheduler, and how to fix it.
 */
#ifndef QCRON_JOBS_API_HEALTH_H
#define QCRON_JOBS_API_HEALTH_H

/* For a job that has just been stored: warns if the server has no worker to run it. */
extern void health_warn_if_unserved(void);

#endif
