/*
 * import_crontab.c
 *		qcron.import_crontab: a job for each entry that only has psql run SQL.
 */
#include "postgres.h"

#include "funcapi.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"
#include "utils/tuplestore.h"

#include "cron/foreign/md5.h"
#include "jobs/api/api.h"
#include "jobs/api/attempt.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "jobs/api/psql_job.h"
#include "pg_version.h"
#include "type/cronexpr.h"
#include "type/read_crontab.h"

PG_FUNCTION_INFO_V1(qcron_import_crontab);

#define REASON_IMPORTED "imported from a crontab"
#define NAME_HASH_BYTES 6
#define MAX_NOTE_BYTES 300

enum
{
	RESULT_LINE,
	RESULT_NAME,
	RESULT_OUTCOME,
	RESULT_NOTE,
	RESULT_COLUMNS
};

/* Cron runs an entry that stands twice, twice. */
typedef struct NameCount
{
	uint8 hash[NAME_HASH_BYTES];
	int count;
} NameCount;

typedef struct Import
{
	ReturnSetInfo *result;
	bool paused;
	HTAB *names;
	int entries;
	int skipped;

	/* What the lines so far have set. */
	Connection environment;
	char *zone;
	char *shell;

	/* The current entry, and what has become of it. */
	int line_number;
	CrontabLine line;
	char *name;
	bool is_new;
	List *notes;
} Import;

static char *
copy_of(CrontabText text)
{
	return pnstrdup(text.start, cron_crontab_length(text));
}

static void
set_variable(Import *import)
{
	char *name = copy_of(import->line.name);
	char *value = copy_of(import->line.value);

	if (import->line.kind == CRONTAB_ZONE)
		import->zone = *value != '\0' ? value : NULL;
	else if (strcmp(name, "SHELL") == 0)
		import->shell = value;
	else
		cron_connection_set_variable(&import->environment, name, strlen(name), value);
}

/* Other shells quote by other rules. */
static void
check_shell(const char *path)
{
	static const char *const shells[] = {"sh", "ash", "bash", "dash", "ksh", "zsh", NULL};
	const char *slash = strrchr(path, '/');

	if (job_find_name(shells, slash != NULL ? slash + 1 : path) < 0)
		psql_job_refuse("it runs in a shell other than sh and its like", path);
}

static void
read_call(const Import *import, const char *input, PsqlCall *call)
{
	char *command = crontab_unescape(import->line.command);

	if (!cron_psql_read(command, &import->environment, palloc(strlen(command) + 1), call))
		psql_job_refuse(
			input != NULL && strstr(command, "psql") != NULL
				? psprintf("cron ends the command at its first bare %%, and then %s", call->problem)
				: call->problem,
			call->culprit);
	if (import->shell != NULL)
		check_shell(import->shell);
}

/*
 * The name follows from when, where and what the entry runs.  A line's number
 * would let an edited crontab, or a second one, replace jobs that are unrelated.
 */
static char *
name_for(Import *import, const Job *given, const PsqlCall *call)
{
	const char *parts[] = {
		job_has(given, JOB_SCHEDULE) ? cronexpr_to_cstring(given->values[JOB_SCHEDULE]) : NULL,
		job_text(given, JOB_ZONE),
		call->leading_word,
		call->connection.values[CONNECTION_USER],
		call->connection.values[CONNECTION_DATABASE],
		job_text(given, JOB_COMMAND)};
	uint8 hash[CRON_MD5_SIZE];
	char digits[2 * NAME_HASH_BYTES + 1] = {0};
	StringInfoData identity;
	NameCount *seen;
	bool found;

	initStringInfo(&identity);
	for (Size i = 0; i < lengthof(parts); i++)
		appendStringInfo(&identity, "%s\n", parts[i] != NULL ? parts[i] : "");
	cron_md5(identity.data, identity.len, hash);
	hex_encode((const char *) hash, NAME_HASH_BYTES, digits);

	seen = hash_search(import->names, hash, HASH_ENTER, &found);
	seen->count = found ? seen->count + 1 : 1;
	return found ? psprintf("crontab %s (%d)", digits, seen->count)
				 : psprintf("crontab %s", digits);
}

static bool
was_paused_by_import(const Job *job)
{
	const char *reason = job_text(job, JOB_PAUSE_REASON);

	return reason != NULL && strcmp(reason, REASON_IMPORTED) == 0;
}

/* A job from an earlier import keeps its other options, and any pause that someone has set. */
static void
store_job(Import *import, const Job *given)
{
	RoleRef owner = job_int64(given, JOB_OWNER);
	bool changed[JOB_COLUMNS] = {
		[JOB_SCHEDULE] = true, [JOB_EVERY] = true,
		[JOB_AT] = true,	   [JOB_ZONE] = true,
		[JOB_COMMAND] = true,  [JOB_PG_CRON_TEXT] = true,
		[JOB_DATABASE] = true, [JOB_SETTINGS] = job_has(given, JOB_SETTINGS)};
	Job job;

	import->is_new = !job_store_lock(import->name, owner, &job);
	if (import->is_new)
	{
		api_blank_job(&job);
		for (int column = 0; column < JOB_COLUMNS; column++)
			changed[column] = column == JOB_OWNER || column >= JOB_NAME;
		if (import->paused)
			job_store_pause(&job, REASON_IMPORTED);
	}
	else
	{
		job_store_adopt_halt(&job);
		if (!import->paused && was_paused_by_import(&job))
			api_resume_job(&job);
	}
	api_store_changes(&job, given, changed);
	job_store_unlock(import->name, owner);
}

/* Raises an error for an entry that is to be skipped. */
static void
import_entry(void *argument)
{
	Import *import = argument;
	const CrontabLine *line = &import->line;
	const char *input = line->input.start != NULL ? crontab_unescape(line->input) : NULL;
	PsqlCall call;
	Job given = {0};

	memset(given.nulls, true, sizeof(given.nulls));
	crontab_check_entry(line);
	if (line->kind != CRONTAB_STARTUP_JOB)
		job_set(&given, JOB_SCHEDULE, crontab_schedule(line));
	read_call(import, input, &call);
	import->notes = psql_job_fill(&given, &call, input);
	if (import->zone != NULL)
	{
		job_set(&given, JOB_ZONE, CStringGetTextDatum(import->zone));
		options_check_value(&given, JOB_ZONE);
	}
	import->name = name_for(import, &given, &call);
	job_set(&given, JOB_NAME, CStringGetTextDatum(import->name));
	options_add_defaults(&given);
	store_job(import, &given);
}

/* The server's own messages may quote any amount of SQL. */
static Datum
note_datum(const List *notes)
{
	StringInfoData note;

	initStringInfo(&note);
	for (int i = 0; i < list_length(notes); i++)
		appendStringInfo(&note, "%s%s", i > 0 ? "; " : "", (const char *) list_nth(notes, i));
	if (note.len > MAX_NOTE_BYTES)
	{
		note.len = pg_mbcliplen(note.data, note.len, MAX_NOTE_BYTES);
		appendStringInfoString(&note, "...");
	}
	return CStringGetTextDatum(note.data);
}

static void
import_and_report(Import *import)
{
	char *problem = attempt_check(import_entry, import);
	const char *outcome = import->is_new ? "imported" : "updated";
	List *notes = problem != NULL ? list_make1(problem) : import->notes;
	Datum values[RESULT_COLUMNS] = {
		[RESULT_LINE] = Int32GetDatum(import->line_number),
		[RESULT_NAME] = problem == NULL ? CStringGetTextDatum(import->name) : 0,
		[RESULT_OUTCOME] = CStringGetTextDatum(problem == NULL ? outcome : "skipped"),
		[RESULT_NOTE] = note_datum(notes),
	};
	bool nulls[RESULT_COLUMNS] = {[RESULT_NAME] = problem != NULL, [RESULT_NOTE] = notes == NIL};

	tuplestore_putvalues(import->result->setResult, import->result->setDesc, values, nulls);
	import->entries++;
	import->skipped += problem != NULL;
}

static void
import_lines(Import *import, CrontabText rest)
{
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext entry_context =
		AllocSetContextCreate(caller, "crontab entry", ALLOCSET_DEFAULT_SIZES);

	while (cron_crontab_next_line(&rest, &import->line))
	{
		CHECK_FOR_INTERRUPTS();
		import->line_number++;
		if (import->line.kind == CRONTAB_ZONE || import->line.kind == CRONTAB_VARIABLE)
			set_variable(import);
		else if (import->line.kind != CRONTAB_IGNORED)
		{
			MemoryContextSwitchTo(entry_context);
			import_and_report(import);
			MemoryContextSwitchTo(caller);
			MemoryContextReset(entry_context);
		}
	}
	MemoryContextDelete(entry_context);
}

Datum
qcron_import_crontab(PG_FUNCTION_ARGS)
{
	HASHCTL names = {
		.keysize = NAME_HASH_BYTES, .entrysize = sizeof(NameCount), .hcxt = CurrentMemoryContext};
	Import import = {.result = (ReturnSetInfo *) fcinfo->resultinfo,
					 .paused = PG_ARGISNULL(1) || PG_GETARG_BOOL(1)};

	if (PG_ARGISNULL(0))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("crontab must not be null"));
	api_begin_change();
	InitMaterializedSRF(fcinfo, 0);
	import.names = hash_create("crontab names", 32, &names, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	import_lines(&import, crontab_text(PG_GETARG_TEXT_PP(0)));

	/* For a caller who does not read the rows, and removes the crontab next. */
	if (import.entries == 0)
		ereport(WARNING, errmsg("the crontab has no entries"));
	else if (import.skipped > 0)
		ereport(WARNING,
				errmsg_plural("skipped %d entry of the crontab",
							  "skipped %d entries of the crontab", import.skipped, import.skipped),
				errhint("The column \"note\" has the reasons."));
	if (import.skipped < import.entries)
		api_warn_if_not_preloaded();
	return (Datum) 0;
}
