/*
 * commit.h
 *		How a session tells the scheduler of a change: at commit, or never.
 */
#ifndef QCRON_JOBS_API_COMMIT_H
#define QCRON_JOBS_API_COMMIT_H

#include "jobs/store/request.h"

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

#endif
