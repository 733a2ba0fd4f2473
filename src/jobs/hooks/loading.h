/*
 * loading.h
 *		Notices that a session writes the scheduler's tables directly.
 */
#ifndef QCRON_JOBS_HOOKS_LOADING_H
#define QCRON_JOBS_HOOKS_LOADING_H

/* This session is loading rows into them, so jobs must wait until it has left. */
extern void loading_note(void);

#endif
