/*
 * login.h
 *		A runner's session, and whether it still suits the next run.
 */
#ifndef QCRON_JOBS_RUNNER_LOGIN_H
#define QCRON_JOBS_RUNNER_LOGIN_H

#include "jobs/ipc/queue.h"

/* Logs in as a client of that role would.  A refusal is FATAL. */
extern void login_start(Oid database, Oid role);

/* Whether logging in again would give the same session.  Needs a transaction. */
extern bool login_suits_ticket(const Ticket *ticket);

extern void login_note_run(void);

#endif
