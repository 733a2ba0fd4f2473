/*
 * procs.h
 *		What the server's own list of processes says.
 *
 * The answers can be out of date as soon as they are given.
 */
#ifndef QCRON_JOBS_IPC_PROCS_H
#define QCRON_JOBS_IPC_PROCS_H

#include "nodes/pg_list.h"

/* Who is in a database, apart from the process that asks for it. */
typedef struct Occupants
{
	int workers; /* qcron's, and the parallel workers of their runs */
	List *roles; /* of all other processes, one for each */
	bool has_prepared_transaction;
} Occupants;

/* These two need the shared lock. */
extern Occupants procs_in_database(Oid database, pid_t except);
extern int procs_count_foreign_workers(void);

/* What a process waits for, as in pgstat_get_wait_event(); 0 if nothing, or if it is gone. */
extern uint32 procs_wait_event(pid_t pid);

extern bool procs_waits_for_lock(pid_t pid);

#endif
