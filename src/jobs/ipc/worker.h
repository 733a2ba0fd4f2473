/*
 * worker.h
 *		What the launcher, schedulers and runners do alike as processes.
 */
#ifndef QCRON_JOBS_IPC_WORKER_H
#define QCRON_JOBS_IPC_WORKER_H

#include "postmaster/bgworker.h"
#include "storage/ipc.h"

#include "jobs/ipc/shared.h"

/* The error that is ending this process, if it was logged. */
typedef struct ExitError
{
	int sqlerrcode; /* or 0 */
	char message[PROBLEM_SIZE];
} ExitError;

extern ExitError worker_exit_error;

extern PGDLLEXPORT void qcron_launcher_main(Datum argument);
extern PGDLLEXPORT void qcron_scheduler_main(Datum argument);
extern PGDLLEXPORT void qcron_runner_main(Datum argument);

/* The registration of a process: "launcher", "scheduler" or "runner". */
extern void worker_describe(BackgroundWorker *description, const char *kind);

extern void worker_set_up_signals(void);

/*
 * Takes the place that the launcher reserved, or exits if it was given up.
 * on_exit runs after any transaction has been aborted, and calls worker_leave.
 */
extern Worker *worker_attach(Datum place, pg_on_exit_callback on_exit);

/* These two need the shared lock. */
extern void worker_go_idle(Worker *worker, SteadyTime now);
extern void worker_leave(Worker *worker);

extern bool worker_server_is_stopping(void);

/* Where a setting got its value.  This is slow, since it looks at all of them. */
extern GucSource worker_setting_source(const char *name);

/* Whether ALTER ROLE or ALTER DATABASE has run since this worker attached. */
extern bool worker_login_is_stale(void);

/* Acts on pending signals.  True if the configuration was reloaded. */
extern bool worker_handle_signals(void);

/* Sleeps for at most this many microseconds, until the latch is set. */
extern void worker_sleep(int64 duration);

/* Whether trouble last logged at that time is due to be logged again; notes it if so. */
extern bool worker_may_complain(SteadyTime *last_logged);

#endif
