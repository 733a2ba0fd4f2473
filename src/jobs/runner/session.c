/*
 * session.c
 *		Makes a runner's session as good as new for each run, or says that it cannot.
 */
#include "postgres.h"

#include "access/xact.h"
#include "access/xlog.h"
#include "commands/discard.h"
#include "common/pg_prng.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "replication/slot.h"
#include "storage/bufmgr.h"
#include "utils/fmgroids.h"
#include "utils/fmgrprotos.h"
#include "utils/guc_tables.h"
#include "utils/ps_status.h"
#include "utils/snapmgr.h"

#include "jobs/runner/libraries.h"
#include "jobs/runner/session.h"
#include "jobs/store/tables.h"
#include "pg_version.h"

static GucIntCheckHook server_check_temp_buffers;

/* The run in hand, if an earlier one has fixed the number of buffers for temporary tables. */
static const Ticket *heir_of_buffers = NULL;

static bool unfit = false;
static bool suspect = false;
static bool has_wrong_buffers = false;

/* Whether the run has begun a statement that does more than change a setting. */
static bool has_worked = false;

/*
 * The server refuses to change temp_buffers in a process that has used a
 * temporary table.  A run must not fail for what an earlier run did, and a new
 * process after every temporary table would be slow.  So the rare run that sets
 * another value is given up here and started again.  If it may have done
 * something already, it goes on with the buffers that there are, since a rollback
 * undoes neither a write through dblink nor COPY to a program.
 */
static bool
check_temp_buffers_of_run(int *buffers, void **extra, GucSource source)
{
	if (heir_of_buffers == NULL || source == PGC_S_TEST || *buffers == NLocBuffer)
		return server_check_temp_buffers(buffers, extra, source);

	has_wrong_buffers = true;
	unfit |= !has_worked && !heir_of_buffers->committed_part;
	return !unfit;
}

void
session_initialize(void)
{
	int count;
	struct config_generic **settings = server_all_settings(&count);

	for (int i = 0; i < count; i++)
	{
		if (strcmp(settings[i]->name, "temp_buffers") != 0)
			continue;
		server_check_temp_buffers = server_integer_setting(settings[i])->check_hook;
		server_integer_setting(settings[i])->check_hook = check_temp_buffers_of_run;
	}
	Assert(server_check_temp_buffers != NULL);
	libraries_note_preloaded();
}

void
session_begin_run(const Ticket *ticket)
{
	Assert(!unfit && !has_wrong_buffers);
	heir_of_buffers = NLocBuffer > 0 ? ticket : NULL;
	suspect = false;
	has_worked = false;
}

void
session_begin_statement(const Node *statement)
{
	has_worked |= !IsA(statement, VariableSetStmt) && !IsA(statement, TransactionStmt);
}

void
session_note_error(const ErrorData *error)
{
	suspect = libraries_may_have_caused(error);
}

bool
session_is_suspect(void)
{
	return suspect;
}

bool
session_is_unfit(void)
{
	return unfit;
}

/* What the end of a client's session gives back, and DISCARD ALL does not. */
static void
release_leftovers(void)
{
	if (DatumGetBool(OidFunctionCall0(F_PG_REPLICATION_ORIGIN_SESSION_IS_SETUP)))
		(void) OidFunctionCall0(F_PG_REPLICATION_ORIGIN_SESSION_RESET);
	if (MyReplicationSlot != NULL)
		ReplicationSlotRelease();
	server_drop_temporary_slots();

	/* After a job's setseed(), the next would get the same "random" numbers every time. */
	(void) DirectFunctionCall1(setseed,
							   Float8GetDatum(2 * pg_prng_double(&pg_global_prng_state) - 1));
	libraries_reset();
}

/* An error here ends the process, which is a reset too. */
bool
session_reset(bool succeeded)
{
	DiscardStmt discard = {.type = T_DiscardStmt, .target = DISCARD_ALL};

	Assert(!IsTransactionOrTransactionBlock());
	heir_of_buffers = NULL;
	QueryCancelPending = false;
	StartTransactionCommand();
	tables_push_snapshot();
	DiscardCommand(&discard, true);
	release_leftovers();
	PopActiveSnapshot();
	CommitTransactionCommand();
	pgstat_report_activity(STATE_IDLE, NULL);
	set_ps_display("idle");
	pgstat_report_stat(false);

	/* More buffers than the next run expects do it no harm, but fewer could. */
	has_wrong_buffers |= NLocBuffer > 0 && NLocBuffer < num_temp_buffers;
	return !has_wrong_buffers && get_backup_status() == SESSION_BACKUP_NONE &&
		   (succeeded || !libraries_may_keep_state());
}
