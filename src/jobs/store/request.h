/*
 * request.h
 *		How a session tells the scheduler of a change: at commit, or never.
 */
#ifndef QCRON_JOBS_STORE_REQUEST_H
#define QCRON_JOBS_STORE_REQUEST_H

#include "access/htup.h"
#include "datatype/timestamp.h"

/* In the order that they are acted on.  These numbers are stored. */
typedef enum RequestKind
{
	REQUEST_RESTORE = 10,	/* rows were loaded into the tables */
	REQUEST_RUN = 20,		/* a claim was added */
	REQUEST_CANCEL = 30,	/* stop a job's runs */
	REQUEST_JOB = 40,		/* a job's row changed */
	REQUEST_RECOUNT = 50,	/* some of a job's history was deleted */
	REQUEST_CALENDAR = 60,	/* a calendar changed */
	REQUEST_RECONCILE = 70, /* a superuser edited the tables */
} RequestKind;

typedef struct Request
{
	RequestKind kind;

	/* The job; in a request about many, the last that has been dealt with. */
	int64 job_id;
	int64 run_id;
	TimestampTz requested_at; /* if 0, the time of the commit */
	const char *calendar;
} Request;

/* What else a commit is to set off in the shared state. */
typedef enum Alert
{
	ALERT_DATABASE = 1 << 0, /* wake this database's scheduler */
	ALERT_LOGINS = 1 << 1,	 /* workers must log in afresh */
	ALERT_DATABASE_LIST = 1 << 2
} Alert;

extern void request_install(void);

extern void request_at_commit(Request request);
extern void request_alert_at_commit(int alerts);

/* The rows of qcron.request. */
extern void request_insert(const Request *request);
extern Request request_from_tuple(HeapTuple tuple);

#endif
