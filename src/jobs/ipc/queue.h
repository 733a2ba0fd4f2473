/*
 * queue.h
 *		Tickets: how a scheduler hands a claimed run to a runner, and hears back.
 *
 * A ticket goes from ready to running to done, and its scheduler frees it once
 * the run is settled in the tables.  It outlives both processes, so a run with
 * no ticket is certainly not executing.  These functions need the shared lock.
 */
#ifndef QCRON_JOBS_IPC_QUEUE_H
#define QCRON_JOBS_IPC_QUEUE_H

#include "jobs/ipc/shared.h"
#include "jobs/store/history.h"

#define TICKET_MESSAGE_SIZE 1024

typedef enum TicketState
{
	TICKET_FREE,
	TICKET_RESERVED, /* by a scheduler that has yet to commit */
	TICKET_READY,
	TICKET_RUNNING,
	TICKET_DONE
} TicketState;

typedef enum Outcome
{
	OUTCOME_CUT_OFF,  /* its process was ended or crashed */
	OUTCOME_RETURNED, /* to be run again, through no fault of its own */
	OUTCOME_RECORDED, /* it succeeded, and committed its own record */
	OUTCOME_REPORTED  /* it ended as status says, and the scheduler records that */
} Outcome;

typedef enum StopReason
{
	STOP_NONE,
	STOP_TIMEOUT,
	STOP_CANCEL,
	STOP_REPLACE,
	STOP_EVICT /* its database is being dropped, renamed or copied */
} StopReason;

typedef struct Ticket
{
	dlist_node node;
	TicketState state;

	/* Set by the scheduler. */
	Oid home;	/* where the job is stored */
	Oid tables; /* tables_identity() there */
	Oid database;
	Oid role;
	int64 run_id;
	int64 job_id;
	int64 root_id; /* this and the next three as in the claim */
	int64 chain_id;
	bool for_handler;
	bool has_input;
	TimestampTz scheduled_at;
	TimestampTz last_success; /* of the job, or TIME_NONE */
	int32 attempt;
	int32 crashes;
	int32 priority;
	bool manual;
	bool bounced;	  /* a runner has handed it back before */
	bool repeated;	  /* claimed before the server last started */
	dsa_pointer task; /* a packed Task, if it runs in another database */
	Size task_size;
	SteadyTime eligible_since; /* from then on the run has lacked nothing but a worker; or 0 */

	/* Set by the queue. */
	SteadyTime ready_since;
	int64 turn; /* orders the ready tickets of one priority */

	/* Set by whoever wants it stopped. */
	StopReason stop;
	SteadyTime deadline; /* of its timeout, or once stopped of its grace; or 0 */

	/* Set by the runner. */
	pid_t pid;
	TimestampTz started_at;
	TimestampTz finished_at;
	SteadyTime commit_began; /* or 0 between commits */
	Outcome outcome;
	RunStatus status;
	int sqlerrcode;
	bool committed_part;
	int64 rows;
	dsa_pointer texts; /* the other details; see report.h */
	int encoding;
	char message[TICKET_MESSAGE_SIZE];
} Ticket;

#define QUEUE_TICKETS 2048

#define foreach_ticket(name) foreach_in_array (Ticket, name, queue_tickets(), QUEUE_TICKETS)
#define ticket_of(pointer) dlist_container(Ticket, node, pointer)

extern Size queue_size(void);
extern void queue_initialize(void *place);
extern Ticket *queue_tickets(void);

/* A blank ticket, to be filled in and then offered or finished; NULL if none is free. */
extern Ticket *queue_allocate(void);
extern void queue_offer(Ticket *ticket);

/* Frees a ticket that is not running. */
extern void queue_free(Ticket *ticket);

/* Wakes the runners that can take ready tickets, and the launcher if more are needed. */
extern void queue_announce(void);

/*
 * Pairs ready tickets with the runners that are free for them, marking those in
 * spoken_for, and gives up to limit tickets that are left, best first.
 */
extern int queue_find_unserved(bool *spoken_for, Ticket **unserved, int limit);

/* The best ticket that a runner can take, or NULL. */
extern Ticket *queue_peek(const Worker *runner);

/* Whether a runner should give its slot to others instead of taking that ticket. */
extern bool queue_should_yield(const Worker *runner, const Ticket *ticket, SteadyTime now);

extern void queue_take(Worker *runner, Ticket *ticket);
extern void queue_put_back(Worker *runner);

/* Hands an ended run, or one just allocated, to its scheduler. */
extern void queue_finish(Ticket *ticket);

/* Gives a ticket an outcome for the scheduler to record.  Its runner needs no lock. */
extern void queue_report(Ticket *ticket, RunStatus status, int sqlerrcode, const char *message);

/* Interrupts a runner's run.  The launcher ends the process if that is not enough. */
extern void queue_stop(Worker *runner, StopReason reason);

/*
 * Cancels the running runs of a job in this database and of the chain that it is
 * the root of, and hands their ready tickets back.  With a run_id, only that run.
 * A ticket that became ready after the cancel's commit began may be for a run that
 * the same transaction asked for afterwards, so it is left to the scheduler.
 */
extern void queue_cancel_job(int64 job_id, int64 run_id, SteadyTime commit_began);

/* Whether a run of this database's job is executing. */
extern bool queue_job_is_running(int64 job_id);

/* Whether this database has ready tickets that carry a copy of their job. */
extern bool queue_has_tasks(void);

/* Hands back those of a job that has changed, in case no scheduler is there to withdraw them. */
extern void queue_return_tasks(int64 job_id);

/* Frees or cancels the tickets of a database, but for those of these tables. */
extern void queue_discard(Oid home, Oid keep_tables);

/* Takes a database's ready tickets out of the queue, while it has no scheduler. */
extern void queue_discard_ready(Oid home);

/* Moves one ticket to the front if priorities have kept it waiting for long. */
extern void queue_relieve_oldest(SteadyTime now);

#endif
