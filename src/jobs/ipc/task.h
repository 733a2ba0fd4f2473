/*
 * task.h
 *		What a runner needs to know of a job.
 */
#ifndef QCRON_JOBS_IPC_TASK_H
#define QCRON_JOBS_IPC_TASK_H

#include "nodes/pg_list.h"
#include "utils/dsa.h"

#include "jobs/store/input.h"

typedef struct Task
{
	char *name;
	char *command;
	List *settings;	 /* of "name=value" */
	int64 timeout;	 /* or 0 */
	char *log_label; /* under which its start and end are logged; empty if they are not */
	List *args;		 /* strings for $1, $2 and so on; a NULL pointer is SQL's NULL */
	Datum parents;	 /* the bigint[] of the runs that led to this one, or 0 */
} Task;

/* Gives a job's log_label, or NULL. */
extern char *(*task_log_label_hook)(const Job *job);

extern List *task_settings(const Job *job);

/* For a run that has input, the job and the input are as input_fetch leaves them. */
extern void task_from_job(const Job *job, RunInput input, Task *task);

/* A runner in another database cannot read the job, and gets a copy in shared memory. */
extern dsa_pointer task_pack(const Task *task, Size *size);
extern void task_unpack(dsa_pointer packed, Task *task);

/* Splits "name=value", dropping spaces around both.  False if there is no "=". */
extern bool task_split_setting(const char *setting, char **name, char **value);

#endif
