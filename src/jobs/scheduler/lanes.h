/*
 * lanes.h
 *		Lets roles take turns for tickets.
 */
#ifndef QCRON_JOBS_SCHEDULER_LANES_H
#define QCRON_JOBS_SCHEDULER_LANES_H

#include "jobs/scheduler/entries.h"

extern void lanes_initialize(void);

/* Call when a claim has become eligible or offered, and before it ceases to be. */
extern void lanes_enter(Claim *claim);
extern void lanes_leave(Claim *claim);

/* The eligible claim whose turn it is, or NULL. */
extern Claim *lanes_best(void);

/* How many tickets the lane of an eligible claim has. */
extern int lanes_tickets(const Claim *claim);

#endif
