/*
 * psql_job.h
 *		The job that does what a call of psql does.
 */
#ifndef QCRON_JOBS_API_PSQL_JOB_H
#define QCRON_JOBS_API_PSQL_JOB_H

#include "nodes/pg_list.h"

#include "cron/foreign/psql.h"
#include "jobs/store/job.h"

/*
 * Sets a job's owner, database, settings and command, or raises the reason why
 * no job can do the same.  The input is psql's, and may be NULL.  Gives a list
 * of the ways in which the job will differ, as sentences.
 */
extern List *psql_job_fill(Job *job, const PsqlCall *call, const char *input);

/* Raises the reason why a call cannot become a job, with the word at fault unless that is NULL. */
extern void psql_job_refuse(const char *problem, const char *culprit);

#endif
