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
#include "utils/guc.h"

#include "jobs/rules/timing.h"

/* Microseconds on a clock that nobody sets, for measuring waits. */
typedef int64 SteadyTime;

#define MAX_RUNNERS 1024
#define MAX_EXPECTED_ROLES 4
#define MAX_BACKOFFS 32
#define PROBLEM_SIZE 256

/* How long a worker keeps its slot once others want it. */
#define WORKER_TURN (100 * ONE_MILLISECOND)

/* How long a lack of slots must last to count as trouble. */
#define NO_SLOT_PATIENCE ONE_SECOND

/* How long a worker may be idle while the server is short of free slots. */
#define IDLE_GRACE (50 * ONE_MILLISECOND)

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

	/* What tells the launcher of a worker that is stuck, or has died early. */
	SteadyTime launched_at;
	SteadyTime blocked_since; /* on a lock, or 0 */
	bool dismissed;			  /* another process has told it to retire */
	int runs_taken;
	bool has_worked; /* this and the next two are set as it exits */
	pid_t exiting_pid;
	char last_error[PROBLEM_SIZE];

	/* A runner's run. */
	struct Ticket *ticket;

	/* A scheduler has ended runs to settle; while it naps, they do not wake it. */
	bool has_news;
	bool napping;

	/* A scheduler holds so many claims that it should leave only for work that is due. */
	bool slow_to_restart;

	/* The owners of a scheduler's imminent runs, so that runners can log in ahead. */
	int expected_count;
	Oid expected_roles[MAX_EXPECTED_ROLES];
} Worker;

/*
 * Where a database's next scans may start.  While a snapshot is held, deleted
 * rows stay in the indexes, and a scan from the start would pass all of them.
 * Zero, which is what a restart of the server leaves, means from the start.
 */
typedef struct Bookmarks
{
	TimestampTz requests_from; /* the oldest request that no scheduler has been told of */

	/* Left by a scheduler that has exited in good order, for the next. */
	Oid tables;
	int64 claims_from;
	TimestampTz due_from;
} Bookmarks;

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
	GucSource stop_source; /* where the one of those two that stops its jobs was set */
	SteadyTime read_only_logged;
	SteadyTime complaint_logged; /* see scheduler_complaint_hook */
	SteadyTime starved_logged;
	SteadyTime notify_logged;

	Bookmarks bookmarks;

	/* Its jobs are switched off.  Fires from before they last resumed are misfires. */
	bool down;
	TimestampTz resumed_at;

	/* When a fire was last skipped because its job's run had no worker, or 0. */
	SteadyTime starved_at;

	/* While these two are equal, none of its jobs is halted or waits for the clock. */
	uint32 halts_changed;
	uint32 halts_checked;

	/* No worker is sent before this time, since one is or was stuck there on a lock. */
	SteadyTime stuck_until;

	/* Commands in progress that need every worker out of it. */
	int holds;

	/* When a restore was last seen at work, or 0 if none is pending. */
	SteadyTime restore_seen;

	/* After its scheduler has failed. */
	int failures;
	SteadyTime retry_at;
	char problem[PROBLEM_SIZE];
} Database;

/* The runners of one role in one database have been dying early. */
typedef struct Backoff
{
	Oid database;
	Oid role;
	int failures; /* 0 in a free entry */
	SteadyTime retry_at;
	char problem[PROBLEM_SIZE];
} Backoff;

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
	bool lacks_spare_slots;

	/* pg_createsubscriber has started this server, which must therefore run no job. */
	bool becoming_subscriber;

	int clearing_count; /* see clearing.h */
	Backoff backoffs[MAX_BACKOFFS];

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
extern int qcron_spare_slots;

/* False if max_worker_processes left no room to register the launcher. */
extern bool qcron_launcher_has_slot;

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

#define shared_is_locked() LWLockHeldByMe(qcron_shared->lock)

/* Pointers to databases hold only until the lock is released. */
extern Database *shared_databases(void);
extern Database *shared_find_database(Oid oid);
extern Database *shared_add_database(Oid oid);
extern bool shared_is_held(Oid oid);

static inline bool
shared_allows_login(const Database *database, SteadyTime now)
{
	return database->holds == 0 && database->stuck_until <= now;
}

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
