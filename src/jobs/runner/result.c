/*
 * result.c
 *		What a run's statements gave: the last one's value, and the rows they changed.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "executor/tuptable.h"
#include "fmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "jobs/ipc/report.h"
#include "jobs/runner/details.h"
#include "jobs/runner/result.h"
#include "pg_version.h"

/* The text of a larger value could take long to make, or be too long to make at all. */
#define LARGEST_CONVERTED ((Size) 1024 * 1024)

static bool wants_value;
static bool has_seen_row;

static int64 committed_rows;
static int64 uncommitted_rows;

/* What uncommitted_rows was at each open savepoint, oldest first. */
static List *savepoints = NIL;

static bool
is_stored_as_text(Oid output_function)
{
	return output_function == F_TEXTOUT || output_function == F_VARCHAROUT ||
		   output_function == F_BPCHAROUT || output_function == F_JSON_OUT;
}

static void
keep_value(Datum value, Oid type)
{
	Oid output_function;
	bool is_varlena;
	const char *string;
	Size size;

	getTypeOutputInfo(type, &output_function, &is_varlena);
	size = is_varlena ? toast_raw_datum_size(value) - VARHDRSZ : 0;
	if (is_stored_as_text(output_function))
	{
		/* A little more than the cap, so that the last character is whole. */
		const text *start = DatumGetTextPSlice(value, 0, 2 * DETAILS_TEXT_CAP);

		details_set_text(RUN_TEXT_RESULT, VARDATA_ANY(start), size);
		return;
	}
	if (size > LARGEST_CONVERTED)
		string = psprintf("... (%zu bytes left out)", size);
	else
		string = OidOutputFunctionCall(output_function, value);
	details_set_text(RUN_TEXT_RESULT, string, strlen(string));
}

static void
start_receiving(DestReceiver *receiver, int operation, TupleDesc columns)
{
	wants_value =
		qcron_keep_output && columns->natts == 1 && TupleDescAttr(columns, 0)->atttypid != VOIDOID;
}

static bool
receive_row(TupleTableSlot *row, DestReceiver *receiver)
{
	bool isnull;
	Datum value;

	if (!wants_value)
		return true;
	if (has_seen_row)
	{
		details_set_text(RUN_TEXT_RESULT, NULL, 0);
		wants_value = false;
		return true;
	}

	has_seen_row = true;
	value = slot_getattr(row, 1, &isnull);
	if (!isnull)
		keep_value(value, TupleDescAttr(row->tts_tupleDescriptor, 0)->atttypid);
	return true;
}

static void
release_nothing(DestReceiver *receiver)
{
}

DestReceiver *
result_receiver(void)
{
	/* Any kind will do but DestNone, for which some commands do not send their rows. */
	static DestReceiver receiver = {.receiveSlot = receive_row,
									.rStartup = start_receiving,
									.rShutdown = release_nothing,
									.rDestroy = release_nothing,
									.mydest = DestDebug};

	has_seen_row = false;
	return &receiver;
}

void
result_begin(void)
{
	committed_rows = 0;
	result_end_transaction(false);
}

static void
follow_savepoints(const TransactionStmt *statement)
{
	if (statement->kind == TRANS_STMT_SAVEPOINT)
	{
		MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
		int64 *mark = palloc(sizeof(int64));

		*mark = uncommitted_rows;
		savepoints = lappend(savepoints, mark);
		MemoryContextSwitchTo(caller);
	}
	savepoints = list_truncate(savepoints, GetCurrentTransactionNestLevel() - 1);
	if (statement->kind == TRANS_STMT_ROLLBACK_TO)
		uncommitted_rows = *(const int64 *) llast(savepoints);
}

void
result_count_rows(const Node *statement, const QueryCompletion *completion)
{
	CommandTag tag = completion->commandTag;

	if (IsA(statement, TransactionStmt))
		follow_savepoints((const TransactionStmt *) statement);
	else if (tag == CMDTAG_INSERT || tag == CMDTAG_UPDATE || tag == CMDTAG_DELETE ||
			 tag == CMDTAG_MERGE ||
			 (IsA(statement, CopyStmt) && ((const CopyStmt *) statement)->is_from))
		uncommitted_rows += (int64) completion->nprocessed;
}

void
result_end_transaction(bool committed)
{
	if (committed)
		committed_rows += uncommitted_rows;
	uncommitted_rows = 0;
	savepoints = NIL;
}

int64
result_rows(void)
{
	return committed_rows + uncommitted_rows;
}
