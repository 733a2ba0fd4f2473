/*
 * request.h
 *		qcron.request: committed changes that the scheduler has yet to see.
 *
 * Requests are rows, so that they survive a crash and a failover.
 */
#ifndef QCRON_JOBS_STORE_REQUEST_H
#define QCRON_JOBS_STORE_REQUEST_H

#include "datatype/timestamp.h"
#include "miscadmin.h"
#include "storage/lock.h"

#include "catalog/table.h"

/* In the order that they are acted on.  These numbers are stored. */
typedef enum RequestKind
{
	REQUEST_RESTORE = 10,	/* rows were loaded into the tables */
	REQUEST_POOLS = 15,		/* a pool's size changed */
	REQUEST_RUN = 20,		/* a claim was added */
	REQUEST_CANCEL = 30,	/* stop a job's runs, or with a run_id that one */
	REQUEST_JOB = 40,		/* a job's row changed */
	REQUEST_RECOUNT = 50,	/* some of a job's history was deleted */
	REQUEST_CALENDAR = 60,	/* a calendar changed */
	REQUEST_RECONCILE = 70, /* a superuser edited the tables */
	REQUEST_LATER = 80,		/* a claim of run_later; last, since they come in floods */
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

/* The columns that scans need. */
#define REQUEST_KIND 0
#define REQUEST_TIME 3

extern Table request_table;

/*
 * A session that loads rows into the tables holds this lock, shared, until it
 * disconnects.  It is an advisory lock, since a failed statement would release
 * any other kind, and of a class that SQL's advisory locks cannot name.
 */
static inline LOCKTAG
request_loader_lock(void)
{
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, 0, 0, 0x7163);
	return tag;
}

extern void request_insert(const Request *request);
extern Request request_from_tuple(HeapTuple tuple);

#endif
