/*
 * ids.h
 *		The ids of jobs and runs.
 */
#ifndef QCRON_JOBS_STORE_IDS_H
#define QCRON_JOBS_STORE_IDS_H

/* Set by a process that runs no user's statements, which can take ids more cheaply. */
extern bool ids_without_caller;

/* Neither call changes what lastval() gives in the caller's session. */
extern int64 ids_next_job(void);
extern int64 ids_next_run(void);

/* Moves the sequences to the ids in use, if they are behind those or near their end. */
extern void ids_repair(void);

#endif
