/*
 * startup.c
 *		Sets up pg_cron's face when qcron's library, or the one named pg_cron, is loaded.
 */
#include "postgres.h"

#include "commands/dbcommands.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"

#include "jobs/ipc/task.h"
#include "jobs/scheduler/scheduler.h"
#include "jobs/store/ids.h"
#include "pgcron/commands.h"
#include "pgcron/face.h"
#include "pgcron/obey.h"
#include "pgcron/settings.h"
#include "pgcron/startup.h"

void
pgcron_install(void)
{
	ids_twin_hook = face_sequence;
	commands_install();
}

static const char *
ask_for_take_over(void)
{
	if (!face_has_real_tables())
		return NULL;
	return psprintf("pg_cron's jobs in database %s do not run until " TAKE_OVER_ADVICE,
					job_quote(get_database_name(MyDatabaseId)));
}

/* A session also loads the library by calling one of the real pg_cron's functions. */
void
qcron_stand_in_for_pg_cron(void)
{
	if (!process_shared_preload_libraries_in_progress)
		return;
	settings_define();
	scheduler_complaint_hook = ask_for_take_over;
	scheduler_revise_hook = obey_new_settings;
	task_log_label_hook = obey_log_label;
}
