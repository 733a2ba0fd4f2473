/*
 * worker.c
 *		What the launcher, schedulers and runners do alike as processes.
 */
#include "postgres.h"

#include "libpq/pqsignal.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "postmaster/interrupt.h"
#include "storage/fd.h"
#include "storage/sinval.h"
#include "tcop/tcopprot.h"
#include "utils/guc_tables.h"
#include "utils/pidfile.h"

#include "jobs/ipc/worker.h"
#include "pg_version.h"

#define COMPLAINT_INTERVAL (5 * ONE_MINUTE)

ExitError worker_exit_error;

static Worker *attached = NULL;
static uint32 login_epoch;
static emit_log_hook_type next_log_hook;

void
worker_describe(BackgroundWorker *description, const char *kind)
{
	memset(description, 0, sizeof(*description));
	description->bgw_flags = BGWORKER_SHMEM_ACCESS | BGWORKER_BACKEND_DATABASE_CONNECTION;
	description->bgw_start_time = BgWorkerStart_RecoveryFinished;
	description->bgw_restart_time = BGW_NEVER_RESTART;
	strlcpy(description->bgw_library_name, "qcron", sizeof(description->bgw_library_name));
	snprintf(description->bgw_function_name, BGW_MAXLEN, "qcron_%s_main", kind);
	snprintf(description->bgw_name, BGW_MAXLEN, "qcron %s", kind);
	snprintf(description->bgw_type, BGW_MAXLEN, "qcron %s", kind);
}

void
worker_set_up_signals(void)
{
	pqsignal(SIGTERM, die);
	pqsignal(SIGHUP, SignalHandlerForConfigReload);
	BackgroundWorkerUnblockSignals();
}

/* A FATAL error cannot be caught, and by the time of the exit callbacks it is gone. */
static void
remember_error(ErrorData *error)
{
	if (error->elevel >= ERROR && !proc_exit_inprogress)
	{
		const char *message = error->message != NULL ? error->message : "";

		worker_exit_error.sqlerrcode = error->sqlerrcode;
		strlcpy(worker_exit_error.message, message,
				pg_mbcliplen(message, (int) strlen(message), PROBLEM_SIZE - 1) + 1);
	}
	if (next_log_hook != NULL)
		next_log_hook(error);
}

Worker *
worker_attach(Datum place, pg_on_exit_callback on_exit)
{
	Worker *worker = &qcron_shared->workers[DatumGetInt32(place)];
	uint32 generation;
	bool mine;

	memcpy(&generation, MyBgworkerEntry->bgw_extra, sizeof(generation));

	/* Read before logging in, so that no change can fall between the two. */
	login_epoch = pg_atomic_read_u32(&qcron_shared->login_epoch);

	shared_lock();
	mine = worker->state == WORKER_STARTING && worker->generation == generation && !worker->retire;
	if (mine)
	{
		worker->pid = MyProcPid;
		worker->latch = MyLatch;
	}
	shared_unlock();
	if (!mine)
		proc_exit(0);
	attached = worker;

	/* Callbacks run last to first, and logging in adds the one that aborts. */
	before_shmem_exit(on_exit, 0);
	next_log_hook = emit_log_hook;
	emit_log_hook = remember_error;
	worker_set_up_signals();
	return worker;
}

void
worker_go_idle(Worker *worker, SteadyTime now)
{
	Assert(shared_is_locked());
	if (worker->state == WORKER_IDLE)
		return;
	worker->state = WORKER_IDLE;
	worker->idle_since = now;
	if (qcron_shared->wants_room ||
		(qcron_shared->lacks_spare_slots && qcron_shared->launcher_wakes_at > now + IDLE_GRACE))
		shared_wake_launcher();
}

void
worker_leave(Worker *worker)
{
	Assert(shared_is_locked());

	/* A runner is also busy when it has done nothing but put its first ticket back. */
	worker->has_worked = worker->state == WORKER_IDLE || worker->runs_taken > 0 ||
						 (worker->state == WORKER_BUSY && worker->kind == WORKER_SCHEDULER);
	strlcpy(worker->last_error, worker_exit_error.message, PROBLEM_SIZE);
	worker->exiting_pid = worker->pid;
	worker->state = WORKER_GONE;
	worker->pid = 0;
	worker->latch = NULL;
	shared_wake_launcher();
}

/* The postmaster says so only in its lock file, which it writes before it signals anyone. */
bool
worker_server_is_stopping(void)
{
	FILE *file = AllocateFile("postmaster.pid", "r");
	char line[MAXPGPATH];
	bool stopping = false;

	if (file == NULL)
		return false;
	while (fgets(line, sizeof(line), file) != NULL)
		stopping |= strcmp(line, PM_STATUS_STOPPING "\n") == 0;
	FreeFile(file);
	return stopping;
}

GucSource
worker_setting_source(const char *name)
{
	int count;
	struct config_generic **settings = server_all_settings(&count);

	for (int i = 0; i < count; i++)
	{
		if (strcmp(settings[i]->name, name) == 0)
			return settings[i]->source;
	}
	return PGC_S_DEFAULT;
}

bool
worker_login_is_stale(void)
{
	return login_epoch != pg_atomic_read_u32(&qcron_shared->login_epoch);
}

bool
worker_handle_signals(void)
{
	/* As in an idle session, there is nothing to cancel. */
	QueryCancelPending = false;
	CHECK_FOR_INTERRUPTS();

	if (catchupInterruptPending)
		ProcessCatchupInterrupt();
	if (attached != NULL && attached->reload)
	{
		attached->reload = false;
		pg_memory_barrier();
		ConfigReloadPending = true;
	}
	if (!ConfigReloadPending)
		return false;
	ConfigReloadPending = false;
	ProcessConfigFile(PGC_SIGHUP);
	return true;
}

void
worker_sleep(int64 duration)
{
	/* A latch counts whole milliseconds, which would make every fire late by part of one. */
	if (duration >= ONE_MILLISECOND)
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH,
						 duration / ONE_MILLISECOND, PG_WAIT_EXTENSION);
	else if (duration > 0)
		pg_usleep(duration);
	ResetLatch(MyLatch);
}

bool
worker_may_complain(SteadyTime *last_logged)
{
	SteadyTime now = shared_steady_now();

	if (*last_logged != 0 && now - *last_logged < COMPLAINT_INTERVAL)
		return false;
	*last_logged = now;
	return true;
}
