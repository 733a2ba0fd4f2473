/*
 * slots.h
 *		How the launcher shares out worker slots.
 */
#ifndef QCRON_JOBS_LAUNCHER_SLOTS_H
#define QCRON_JOBS_LAUNCHER_SLOTS_H

#include "jobs/ipc/shared.h"

/* Starts and retires workers, and gives the time until the next round.  Needs the lock. */
extern int64 slots_round(SteadyTime now, TimestampTz wall);

/* Logs a lasting lack of slots, once in a while. */
extern void slots_complain(SteadyTime now);

#endif
