/*
 * restore.h
 *		Keeps jobs from firing into a database that is still being restored.
 */
#ifndef QCRON_JOBS_SCHEDULER_RESTORE_H
#define QCRON_JOBS_SCHEDULER_RESTORE_H

/* Keeps loading from starting until this transaction ends.  False if a loader is connected. */
extern bool restore_lock_out_loaders(void);

extern bool restore_program_is_connected(void);

#endif
