/*
 * book.h
 *		A scheduler's copy of its claims, ordered by which may start next.
 */
#ifndef QCRON_JOBS_SCHEDULER_BOOK_H
#define QCRON_JOBS_SCHEDULER_BOOK_H

#include "lib/pairingheap.h"

#include "jobs/ipc/queue.h"
#include "jobs/store/claim.h"

typedef enum ClaimPhase
{
	CLAIM_DELAYED,	/* a retry whose time has not come */
	CLAIM_BLOCKED,	/* behind other runs of its job */
	CLAIM_ELIGIBLE, /* waiting for a ticket */
	CLAIM_OFFERED	/* it has one */
} ClaimPhase;

/* The claims of one job. */
typedef struct Track
{
	int64 job_id;
	dlist_head claims; /* by fire, then by run id */
	int count;
	int active;			  /* eligible or offered */
	int active_exclusive; /* of those */
	int32 priority;
	bool elsewhere;
	TimestampTz last_success;
} Track;

typedef struct Claim
{
	ClaimRow row;
	ClaimPhase phase;
	int32 priority;
	bool cancelled; /* neither repeat nor retry it */
	bool bounced;	/* its ticket came back unused */
	Ticket *ticket;
	Track *track;
	dlist_node in_track;
	pairingheap_node in_heap;
} Claim;

#define claim_in_track(node) dlist_container(Claim, in_track, node)

extern void book_initialize(void);
extern int book_size(void);
extern int book_active(void); /* eligible or offered */
extern Claim *book_find(int64 run_id);
extern bool book_has(int64 run_id);
extern Track *book_track(int64 job_id);

/* After adding, removing or returning claims, call book_advance. */
extern Claim *book_add(const ClaimRow *row, const Job *job, const JobState *state, TimestampTz now);
extern void book_remove(Claim *claim);

/* The claim has been given a ticket, or has lost it without running. */
extern void book_offer(Claim *claim, Ticket *ticket);
extern void book_return(Claim *claim);

/* Makes those claims of a job eligible that may start now. */
extern void book_advance(int64 job_id);

/* Takes over a job's new priority and database. */
extern void book_update_job(const Job *job);

/* Lets retries go whose time has come.  Gives the time of the next, or TIME_NEVER. */
extern TimestampTz book_release_retries(TimestampTz now);

/* The eligible claim that should start first, or NULL. */
extern Claim *book_best(void);

#endif
