/*
 * result.h
 *		What a run's statements gave: the last one's value, and the rows they changed.
 */
#ifndef QCRON_JOBS_RUNNER_RESULT_H
#define QCRON_JOBS_RUNNER_RESULT_H

#include "nodes/parsenodes.h"
#include "tcop/dest.h"

/* Forgets the rows of the last run. */
extern void result_begin(void);

/* For the last statement: if that gives one row of one column, the value goes into the details. */
extern DestReceiver *result_receiver(void);

/* Call when a statement has ended, and has had its effect on transactions and savepoints. */
extern void result_count_rows(const Node *statement, const QueryCompletion *completion);

/* Call when a transaction commits or aborts. */
extern void result_end_transaction(bool committed);

/* The rows that the run's statements have changed, less those that were rolled back. */
extern int64 result_rows(void);

#endif
