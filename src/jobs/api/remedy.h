/*
 * remedy.h
 *		Sentences that tell a DBA how to mend a problem, with the statements to run.
 */
#ifndef QCRON_JOBS_API_REMEDY_H
#define QCRON_JOBS_API_REMEDY_H

#include "jobs/api/survey.h"

extern char *remedy_preload(void);

/* Gives a setting that stops all jobs its other value, in the place where it was set. */
extern char *remedy_setting(const char *name, const char *value, GucSource source);

/* Makes room for as many runners as qcron.max_workers allows. */
extern char *remedy_slots(const Survey *survey);

extern char *remedy_more_workers(const Survey *survey);

/* What a process waits for, as words that follow "it", and how to end that.  NULL if nothing. */
extern char *remedy_wait(pid_t pid);

/* The same for a lock that keeps the scheduler from writing qcron's tables. */
extern char *remedy_locked_tables(void);

#endif
