/*
 * chain.h
 *		qcron.link, which sessions write, and the scheduler's rows about chains' runs.
 */
#ifndef QCRON_JOBS_STORE_CHAIN_H
#define QCRON_JOBS_STORE_CHAIN_H

#include "catalog/table.h"
#include "jobs/rules/chain.h"

typedef struct ChainRunRow
{
	int64 root_id;
	int64 chain_id;
	bool cancelled;

	ItemPointerData tid; /* invalid until stored */
} ChainRunRow;

typedef struct StepRow
{
	int64 chain_id;
	int64 job_id;
	int64 run_id; /* its last attempt, or the record of its being skipped */
	int32 ending; /* a Step */

	ItemPointerData tid; /* invalid until stored */
} StepRow;

/* The columns that scans need. */
#define LINK_JOB_ID 0
#define LINK_AFTER_ID 1

extern Table link_table;
extern Table chain_run_table;
extern Table chain_step_table;

/* These lists are palloc'd, and in the order of the ids. */
extern JobIds link_parents(int64 job_id);
extern JobIds link_followers(int64 job_id);

/* Makes a job follow these jobs and no others. */
extern void link_replace(int64 job_id, JobIds after);

/* If there is no such row, these two give false and a blank one with that key. */
extern bool chain_run_fetch(int64 root_id, int64 chain_id, ChainRunRow *row);
extern bool chain_step_fetch(int64 chain_id, int64 job_id, StepRow *row);

/* The bigint[] of the runs in which these jobs have ended, as far as they have. */
extern Datum chain_step_runs(int64 chain_id, JobIds jobs);

/* The ids of a root's runs, oldest first. */
extern JobIds chain_run_list(int64 root_id);

/* The jobs that have ended in a run. */
extern JobIds chain_step_list(int64 chain_id);

/* Deletes a run with its steps. */
extern void chain_run_delete(int64 root_id, int64 chain_id);

#endif
