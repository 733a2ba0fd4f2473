/*
 * pass.h
 *		One transaction of a scheduler, and the steps it is made of.
 *
 * A pass settles ended runs, reads requests, claims due fires and hands out
 * tickets.  Each step does a bounded amount, so that none holds up the others.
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
	bool starved;			   /* a fire was skipped because its job's run had no worker */
	bool locked_out;		   /* of the tables */
	TimestampTz next_pass;	   /* when another is needed, unless woken earlier */
	TimestampTz wake_early_at; /* when one is useful, if the scheduler is there anyway */

	List *settled; /* tickets to free after the commit */
	List *offers;  /* tickets to offer after it */
} Pass;

static inline void
pass_again_at(Pass *pass, TimestampTz time)
{
	pass->next_pass = Min(pass->next_pass, time);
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
