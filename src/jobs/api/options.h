/*
 * options.h
 *		Checks the arguments of schedule() and alter_job(), and gives their defaults.
 */
#ifndef QCRON_JOBS_API_OPTIONS_H
#define QCRON_JOBS_API_OPTIONS_H

#include "fmgr.h"

#include "jobs/store/job.h"

typedef struct Arguments
{
	Job given;			 /* NULL where not given; run_as is JOB_OWNER */
	NullableDatum owner; /* alter_job's own two */
	NullableDatum reset;
} Arguments;

/* Sorts a call's arguments by their names, and checks each for itself. */
extern void options_read(FunctionCallInfo fcinfo, Arguments *arguments);

/* Checks one column for itself, and spells it as it is stored. */
extern void options_check_value(Job *job, JobColumn column);

/* Adds the defaults of the options named in reset to what was given.  Marks them all. */
extern void options_reset(Arguments *arguments, bool *changed);

extern void options_add_defaults(Job *job);

/* Checks what depends on several options, among those marked as changed. */
extern void options_check_job(const Job *job, const bool *changed);

/* A job's name from an argument. */
extern char *options_name(NullableDatum name);

/* Raises an error unless the current user may act for this owner. */
extern void options_check_owner(Oid owner);

#endif
