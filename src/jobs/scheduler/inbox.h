/*
 * inbox.h
 *		Acts on the requests that sessions have committed.
 */
#ifndef QCRON_JOBS_SCHEDULER_INBOX_H
#define QCRON_JOBS_SCHEDULER_INBOX_H

#include "jobs/scheduler/pass.h"

/* Sessions have committed requests, none of them older than that. */
extern void inbox_expect(TimestampTz from);

/* The oldest time that a request yet to be read can have, or TIME_NEVER. */
extern TimestampTz inbox_unread_from(void);

/* Whether the first request is that of a restore. */
extern bool inbox_has_restore(void);

/* False if some are left. */
extern bool inbox_read(Pass *pass);

#endif
