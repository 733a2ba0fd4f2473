/*
 * input.h
 *		qcron.run_input: what a run is given beyond its job.
 *
 * A row lasts as long as its run's claim or record, so that the run can be run again.
 */
#ifndef QCRON_JOBS_STORE_INPUT_H
#define QCRON_JOBS_STORE_INPUT_H

#include "jobs/store/job.h"

typedef struct RunInput
{
	Datum parents; /* the bigint[] of the runs that led to this one, or 0 */
	Datum args;	   /* the text[] to bind to $1, $2 and so on, or 0 */
} RunInput;

extern Table input_table;

/* Makes RunInput's parents from run ids. */
extern Datum input_parents(Datum *run_ids, int count);

/* own, unless NULL, has the command and options that take the place of the job's. */
extern void input_insert(int64 run_id, const RunInput *input, const Job *own);

/* Puts a run's own command and options, if it has any, in its copy of the job. */
extern RunInput input_fetch(int64 run_id, Job *job);

/* Gives a new attempt the input of an earlier one.  False if there is none. */
extern bool input_copy(int64 from_run_id, int64 to_run_id);

#endif
