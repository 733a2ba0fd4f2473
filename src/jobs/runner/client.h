/*
 * client.h
 *		Stands in for the client that a runner does not have.
 */
#ifndef QCRON_JOBS_RUNNER_CLIENT_H
#define QCRON_JOBS_RUNNER_CLIENT_H

/* The last line of the context of every message during a run, with the two ids. */
#define CLIENT_RUN_CONTEXT "qcron job " INT64_FORMAT ", run " INT64_FORMAT

/* Once, in a transaction after logging in. */
extern void client_describe(void);

/* Between these two, what the server would send to a client goes into the run's details. */
extern void client_listen(int64 job_id, int64 run_id);
extern void client_stop_listening(void);

/* Logs the error that was caught, and puts it in the details. */
extern void client_emit_error(void);

#endif
