/*
 * qcron.c
 *		The library's entry point: settings, hooks and the launcher's registration.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "postmaster/bgworker_internals.h"
#include "utils/guc.h"

#include "calendar/calendar.h"
#include "jobs/api/commit.h"
#include "jobs/api/owed.h"
#include "jobs/hooks/hooks.h"
#include "jobs/ipc/current_run.h"
#include "jobs/ipc/report.h"
#include "jobs/ipc/startup.h"
#include "jobs/ipc/worker.h"
#include "pgcron/startup.h"

#define LAUNCHER_RESTART_SECONDS 1

PG_MODULE_MAGIC;

extern PGDLLEXPORT void _PG_init(void);

static bool
limit_workers(int *workers, void **extra, GucSource source)
{
	*workers = Min(*workers, qcron_worker_ceiling);
	return true;
}

static void
define_settings(void)
{
	DefineCustomBoolVariable("qcron.enabled", "Lets qcron's jobs run.",
							 "It can also be set for one database.", &qcron_enabled, qcron_enabled,
							 PGC_SUSET, 0, NULL, NULL, NULL);
	DefineCustomIntVariable("qcron.max_workers", "Sets how many of qcron's jobs can run at once.",
							"Each takes one of max_worker_processes.", &qcron_max_workers,
							qcron_max_workers, 0, MAX_RUNNERS, PGC_SIGHUP, 0, limit_workers, NULL,
							NULL);
	DefineCustomIntVariable("qcron.max_owed_runs",
							"Sets how many runs a role can be owed before it may ask for no more.",
							"It limits run_now, run_later and rerun.", &owed_limit, owed_limit, 1,
							PG_INT32_MAX, PGC_SUSET, 0, NULL, NULL, NULL);
	DefineCustomBoolVariable("qcron.keep_output", "Keeps the notices and the result of each run.",
							 "They can hold the data of rows.", &qcron_keep_output,
							 qcron_keep_output, PGC_SUSET, 0, NULL, NULL, NULL);
	current_run_define_settings();
	DefineCustomIntVariable(
		"qcron.spare_slots", "Sets how many worker slots qcron's idle workers leave free.",
		"Parallel queries and logical replication need them.", &qcron_spare_slots,
		qcron_spare_slots, 0, 1024, PGC_SIGHUP, 0, NULL, NULL, NULL);
	MarkGUCPrefixReserved("qcron");
}

static void
register_launcher(void)
{
	const void *newest = BackgroundWorkerList.head.next;
	BackgroundWorker launcher;

	worker_describe(&launcher, "launcher");
	launcher.bgw_restart_time = LAUNCHER_RESTART_SECONDS;
	RegisterBackgroundWorker(&launcher);

	/* A lack of room is only logged, but it leaves the server's list as it was. */
	qcron_launcher_has_slot = BackgroundWorkerList.head.next != newest;
}

void
_PG_init(void)
{
	define_settings();
	request_install();
	hooks_install();
	pgcron_install();
	calendar_install_reference_guard();

	/* Nothing may fire, or even connect, during pg_upgrade. */
	if (!process_shared_preload_libraries_in_progress || IsBinaryUpgrade)
		return;
	startup_install();
	register_launcher();
}
