/*
 * options.h
 *		Checks the arguments of schedule() and alter_job(), and gives their defaults.
 */
#ifndef QCRON_JOBS_API_OPTIONS_H
#define QCRON_JOBS_API_OPTIONS_H

#include "fmgr.h"

#include "jobs/store/job.h"

/* The arguments that are no column of the job. */
typedef enum ExtraArgument
{
	EXTRA_OWNER, /* of the job that alter_job is to change */
	EXTRA_RESET,
	EXTRA_AFTER,
	EXTRA_ARGS,
	EXTRA_ARGUMENTS
} ExtraArgument;

typedef struct Arguments
{
	Job given; /* NULL where not given; run_as is JOB_OWNER */
	bool null_given[JOB_COLUMNS];
	NullableDatum extra[EXTRA_ARGUMENTS];
} Arguments;

/* Sorts a call's arguments by their names, and checks each for itself. */
extern void options_read(FunctionCallInfo fcinfo, Arguments *arguments);

/* Raises an error if an argument that is no option was NULL. */
extern void options_refuse_nulls(const Arguments *arguments);

/* Raises an error if an option was given that makes no sense for this kind of job. */
extern void options_refuse_for_kind(const Job *given, JobKind kind);

/* The same, and makes the job one of that kind, which has no fires of its own. */
extern void options_set_kind(Job *given, JobKind kind);

/* The args of run_later as RunInput has them. */
extern Datum options_args(NullableDatum args);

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
