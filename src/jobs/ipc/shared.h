/*
 * shared.h
 *		What the launcher, schedulers, runners and sessions tell each other.
 *
 * The tables are the truth, and all of this can be rebuilt from them.  One
 * lock guards it; functions here need it held unless they say otherwise.
 */
#ifndef QCRON_JOBS_IPC_SHARED_H
#define QCRON_JOBS_IPC_SHARED_H

#include "datatype/timestamp.h"
#include "lib/ilist.h"
#include "port/atomics.h"
#include "storage/latch.h"
#include "storage/lwlock.h"
#include "utils/dsa.h"

#include "jobs/rules/timing.h"

/* Microseconds on a clock that nobody sets, for measuring waits. */
typedef int64 SteadyTime;

#define MAX_EXPECTED_ROLES 4
#define PROBLEM_SIZE 256

/* How long a worker keeps its slot once others want it. */
#define WORKER_TURN (100 * ONE_MILLISECOND)

/* How long a lack of slots must last to count as trouble. */
#define NO_SLOT_PATIENCE ONE_SECOND

#define NO_SLOT_PROBLEM "no background worker slot is free"
#define NO_SLOT_FIX "Raise max_worker_processes and restart the server."

typedef enum WorkerKind
{
	WORKER_SCHEDULER,
	WORKER_RUNNER
} WorkerKind;

typedef enum WorkerState
{
	WORKER_FREE,
	WORKER_STARTING, /* registered, or still logging in */
	WORKER_IDLE,
	WORKER_BUSY,
	WORKER_GONE /* exiting: the postmaster may not have its slot back yet */
} WorkerState;

typedef struct Worker
{
	WorkerState state;
	WorkerKind kind;
	uint32 generation; /* tells a process whether the place is still its own */
	Oid database;
	Oid role;
	pid_t pid;
	Latch *latch;
	bool retire;		/* exit after the work in hand */
	bool reload;		/* read the configuration again; it clears this without the lock */
	SteadyTime started; /* when its turn began */
	SteadyTime idle_since;

	/* A runner's run. */
	struct Ticket *ticket;

	/* A scheduler has ended runs to settle; while it naps, they do not wake it. */
	bool has_news;
	bool napping;

	/* The owners of a scheduler's imminent runs, so that runners can log in ahead. */
	int expected_count;
	Oid expected_roles[MAX_EXPECTED_ROLES];
} Worker;

typedef struct Database
{
	Oid oid;
	bool has_extension;
	bool closed; /* it allows no connections, so its ended runs wait to be settled */
	bool wake;	 /* its scheduler has something new to look at */
	TimestampTz next_due;

	/* Since when its fires have lacked nothing but a worker, or TIME_NEVER. */
	TimestampTz waiting_since;

	/* Its settings, which a session that is already connected may not have. */
	bool disabled;
	bool read_only;
	SteadyTime read_only_logged;
	SteadyTime complaint_logged; /* see scheduler_complaint_hook */

	/* Commands in progress that need every worker out of it. */
	int holds;

	/* When a restore was last seen at work, or 0 if none is pending. */
	SteadyTime restore_seen;

	/* After its scheduler has failed. */
	int failures;
	SteadyTime retry_at;
	char problem[PROBLEM_SIZE];
} Database;

typedef struct Shared
{
	LWLock *lock;

	/* When this server became a primary, or last came back from a crash. */
	TimestampTz server_start;

	/* Goes up when ALTER ROLE or ALTER DATABASE may have changed a login.  Needs no lock. */
	pg_atomic_uint32 login_epoch;

	Latch *launcher;
	SteadyTime launcher_wakes_at;
	bool list_databases; /* asks the launcher to read pg_database */

	/* What the launcher last lacked. */
	bool wants_room;
	bool wants_room_for_scheduler;
	SteadyTime no_slot_since; /* or 0 */

	/* Tickets; see queue.h. */
	dlist_head free_tickets;
	dlist_head ready_tickets;
	dlist_head done_tickets;
	int free_ticket_count;

	dsa_pointer databases;
	int database_count;
	int database_capacity;

	Worker workers[FLEXIBLE_ARRAY_MEMBER];
} Shared;

/* NULL without shared_preload_libraries. */
extern Shared *qcron_shared;

/* Where the area for allocations of any size lies. */
extern void *shared_area_place;

extern bool qcron_enabled;
extern int qcron_max_workers;

/* qcron.max_workers is cut down to this, which is fixed when the server starts. */
extern int qcron_worker_ceiling;

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name to declare */
#define foreach_in_array(type, name, first, count)                                                 \
	for (type *name = (first), *name##_end = name + (count); name < name##_end; name++)
/* NOLINTEND(bugprone-macro-parentheses) */

#define foreach_worker(name)                                                                       \
	foreach_in_array (Worker, name, qcron_shared->workers, max_worker_processes)
#define foreach_database(name)                                                                     \
	foreach_in_array (Database, name, shared_databases(), qcron_shared->database_count)

/* These four need no lock. */
extern SteadyTime shared_steady_now(void);
extern dsa_area *shared_area(void);
extern void shared_lock(void);
extern void shared_lock_at_exit(void);

extern void shared_unlock(void);

/* Pointers to databases hold only until the lock is released. */
extern Database *shared_databases(void);
extern Database *shared_find_database(Oid oid);
extern Database *shared_add_database(Oid oid);
extern bool shared_is_held(Oid oid);

static inline bool
shared_is_alive(const Worker *worker)
{
	return worker->state != WORKER_FREE && worker->state != WORKER_GONE;
}

extern Worker *shared_find_scheduler(Oid database);
extern int shared_count_workers(WorkerKind kind);

extern void shared_wake_launcher(void);
extern void shared_wake_worker(const Worker *worker);
extern void shared_wake_database(Database *database);
extern void shared_retire(Worker *worker);

/* Signals a worker and the programs it has started. */
extern void shared_signal(const Worker *worker, int signal);

#endif
