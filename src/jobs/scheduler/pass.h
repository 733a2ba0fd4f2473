/*
 * pass.h
 *		One transaction of a scheduler, and the steps it is made of.
 *
 * A pass settles ended runs, reads requests, claims what follows from those and
 * the fires that are due, and hands out tickets.  Each step does a bounded amount, so that none
 *holds up the others.
 */
#ifndef QCRON_JOBS_SCHEDULER_PASS_H
#define QCRON_JOBS_SCHEDULER_PASS_H

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "jobs/rules/policy.h"

typedef struct Pass
{
	Moment moment;
	Oid tables;			  /* tables_identity() */
	MemoryContext memory; /* lasts until the next pass */
	MemoryContext scratch;

	bool must_flush;		   /* something was written that a crash must not undo */
	bool worked;			   /* anything was done at all */
	bool requests_left;		   /* one has left another for the rest of its work */
	bool fires_left;		   /* due fires have yet to be claimed */
	bool down;				   /* no job may fire in this database */
	bool locked_out;		   /* of the tables */
	TimestampTz next_pass;	   /* when another is needed, unless woken earlier */
	TimestampTz wake_early_at; /* when one is useful, if the scheduler is there anyway */

	List *endings;		  /* Endings that follow_up has yet to deal with */
	List *stopped_chains; /* the same for StoppedChains */

	List *failures; /* payloads to send with NOTIFY after the commit */
	List *settled;	/* tickets to free after the commit */
	List *offers;	/* tickets to offer after it */
} Pass;

static inline void
pass_again_at(Pass *pass, TimestampTz time)
{
	pass->next_pass = Min(pass->next_pass, time);
}

/* Appends a copy of an item to one of the pass's lists. */
static inline void
pass_note(Pass *pass, List **list, const void *item, Size size)
{
	MemoryContext caller = MemoryContextSwitchTo(pass->memory);

	*list = lappend(*list, memcpy(palloc(size), item, size));
	MemoryContextSwitchTo(caller);
}

/* Begins work on one job or run, and frees the memory of the one before. */
static inline void
pass_next_item(Pass *pass)
{
	CHECK_FOR_INTERRUPTS();
	MemoryContextSwitchTo(pass->scratch);
	MemoryContextReset(pass->scratch);
}

#endif
