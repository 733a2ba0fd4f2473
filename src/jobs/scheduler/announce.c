/*
 * announce.c
 *		Tells of failed runs, in the log and with NOTIFY.
 *
 * NOTIFY can fail, since one idle listener can fill the server's queue, and it
 * can wait for a lock that all notifying sessions share.  So it has a transaction
 * of its own, and is given up rather than hold up any job.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/async.h"
#include "commands/dbcommands.h"
#include "utils/guc.h"

#include "jobs/ipc/worker.h"
#include "jobs/scheduler/announce.h"
#include "pg_version.h"

#define NOTIFY_PATIENCE "1s"

void
announce_failure(Pass *pass, const Job *job, const ClaimRow *claim, const Run *run)
{
	const char *database =
		job_has(job, JOB_DATABASE) ? job_text(job, JOB_DATABASE) : get_database_name(MyDatabaseId);
	const char *role = GetUserNameFromId(role_ref_oid(claim->owner), true);
	const char *payload = psprintf("{\"job_id\": " INT64_FORMAT ", \"run_id\": " INT64_FORMAT "}",
								   run->job_id, run->run_id);

	ereport(LOG, errmsg("qcron job %s: run " INT64_FORMAT " ended as %s: %s (role %s, database %s)",
						job_label(job), run->run_id, history_status_name(run->status),
						job_quote(run->message != NULL ? run->message : ""),
						job_quote(role != NULL ? role : ""), job_quote(database)));
	pass_note(pass, &pass->failures, payload, strlen(payload) + 1);
}

static void
notify_all(List *payloads)
{
	ListCell *cell;

	StartTransactionCommand();
	(void) set_config_option("lock_timeout", NOTIFY_PATIENCE, PGC_SUSET, PGC_S_OVERRIDE,
							 GUC_ACTION_LOCAL, true, 0, false);
	foreach (cell, payloads)
		Async_Notify("qcron_failed", lfirst(cell));
	CommitTransactionCommand();
}

static void
log_loss(const ErrorData *error)
{
	bool complain;

	shared_lock();
	complain = worker_may_complain(&shared_add_database(MyDatabaseId)->notify_logged);
	shared_unlock();
	if (complain)
		ereport(LOG, errmsg("qcron could not notify of failed runs: %s", error->message),
				errhint("The runs are in qcron.runs, and jobs from qcron.schedule_on_failure() "
						"still run."));
}

void
announce_send(const Pass *pass)
{
	if (pass->failures == NIL)
		return;

	PG_TRY();
	{
		notify_all(pass->failures);
	}
	PG_CATCH();
	{
		ErrorData *error;

		MemoryContextSwitchTo(pass->memory);
		error = CopyErrorData();
		FlushErrorState();
		AbortOutOfAnyTransaction();
		log_loss(error);
	}
	PG_END_TRY();
	MemoryContextSwitchTo(pass->memory);
}
