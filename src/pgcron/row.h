/*
 * row.h
 *		A row of cron.job.
 */
#ifndef QCRON_PGCRON_ROW_H
#define QCRON_PGCRON_ROW_H

/* In the view's order.  A row is an array of NullableDatum. */
typedef enum RowColumn
{
	ROW_JOBID,
	ROW_SCHEDULE,
	ROW_COMMAND,
	ROW_NODENAME,
	ROW_NODEPORT,
	ROW_DATABASE,
	ROW_USERNAME,
	ROW_ACTIVE,
	ROW_JOBNAME,
	ROW_COLUMNS
} RowColumn;

#endif
