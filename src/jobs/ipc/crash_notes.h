/*
 * crash_notes.h
 *		Which runs were executing when the server crashed.
 */
#ifndef QCRON_JOBS_IPC_CRASH_NOTES_H
#define QCRON_JOBS_IPC_CRASH_NOTES_H

#include "jobs/ipc/queue.h"

/* Notes that the runner in this place is about to execute a run. */
extern void crash_notes_write(int place, const Ticket *ticket);
extern void crash_notes_erase(int place);

/* In new shared memory: turns each note into the ticket of a run that was cut off. */
extern void crash_notes_recover(void);

#endif
