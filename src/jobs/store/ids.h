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

/*
 * Names a twin of the sequence of job ids or of run ids, or gives InvalidOid.  A
 * twin is a sequence that users know.  Each new id is beyond both, and moves both.
 */
extern Oid (*ids_twin_hook)(bool of_runs);

/* These two draw from one of the pair alone.  The second gives 0 if there is no twin. */
extern int64 ids_next_job_without_twin(void);
extern int64 ids_next_of_job_twin(void);

/* Makes later ids come after one that was chosen elsewhere. */
extern void ids_pass(bool of_runs, int64 id);

#endif
