/*
 * psql_job.c
 *		The job that does what a call of psql does.
 */
#include "postgres.h"

#include "catalog/pg_database.h"
#include "catalog/pg_type.h"
#include "commands/dbcommands.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/parser.h"
#include "parser/scansup.h"
#include "postmaster/postmaster.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "jobs/api/options.h"
#include "jobs/api/psql_job.h"
#include "type/cronexpr.h"

/* A job's command, as it is put together from what psql would send one by one. */
typedef struct Script
{
	StringInfoData text;
	const char *last_piece;
	int pieces;
	bool single_transaction;
	bool in_block; /* between a BEGIN of its own and the end of that */
} Script;

static char *
quotable(const char *word)
{
	return cronexpr_quotable(cstring_to_text(word));
}

void
psql_job_refuse(const char *problem, const char *culprit)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			culprit != NULL ? errmsg("%s: \"%s\"", problem, quotable(culprit))
							: errmsg("%s", problem));
}

static void
check_host(const char *host)
{
	bool is_socket;

	if (host == NULL)
		return;
	is_socket = (host[0] == '/' || host[0] == '@') && strchr(host, ',') == NULL;
	if (!is_socket && pg_strcasecmp(host, "localhost") != 0 && strcmp(host, "127.0.0.1") != 0 &&
		strcmp(host, "::1") != 0)
		psql_job_refuse("it connects to another host", host);
}

static void
check_server(const char *const *values)
{
	const char *port = values[CONNECTION_PORT];

	/* A URI can spell any byte. */
	for (int i = 0; i < CONNECTION_PARAMETERS; i++)
	{
		if (values[i] != NULL)
			pg_verifymbstr(values[i], (int) strlen(values[i]), false);
	}
	if (values[CONNECTION_SERVICE] != NULL)
		psql_job_refuse("it connects through a service file", values[CONNECTION_SERVICE]);
	if (values[CONNECTION_CLUSTER] != NULL)
		psql_job_refuse("it chooses its server by a cluster's name", values[CONNECTION_CLUSTER]);
	check_host(values[CONNECTION_HOST]);
	check_host(values[CONNECTION_HOSTADDR]);
	if (port != NULL && strcmp(port, psprintf("%d", PostPortNumber)) != 0)
		psql_job_refuse("it connects to another port than this server's", port);
}

/* The server cuts the names that a client gives short, too. */
static char *
as_name(const char *word)
{
	return pnstrdup(word, pg_mbcliplen(word, (int) strlen(word), NAMEDATALEN - 1));
}

/* "postgres psql" names a user, and "nice psql" a program.  Only the word itself can tell. */
static bool
names_user(const char *word)
{
	return strcmp(word, "root") == 0 || strcmp(word, "postgres") == 0 ||
		   strcmp(word, "www-data") == 0 || OidIsValid(get_role_oid(as_name(word), true));
}

static void
set_owner_and_database(Job *job, const PsqlCall *call, List **notes)
{
	const char *user = call->connection.values[CONNECTION_USER];
	const char *database = call->connection.values[CONNECTION_DATABASE];

	if (call->leading_word != NULL && !names_user(call->leading_word))
		psql_job_refuse("it starts with another program, or with a user who is no role",
						call->leading_word);
	if (user == NULL)
		user = call->leading_word;
	job_set(job, JOB_OWNER,
			ObjectIdGetDatum(user != NULL ? get_role_oid(as_name(user), false) : GetUserId()));
	options_check_value(job, JOB_OWNER);

	/* psql's default is the database that is named as the user is. */
	if (database == NULL)
	{
		database = user != NULL && OidIsValid(get_database_oid(as_name(user), true))
					   ? user
					   : get_database_name(MyDatabaseId);
		*notes = lappend(*notes, psprintf("it names no database, and runs in \"%s\"", database));
	}
	job_set(job, JOB_DATABASE, CStringGetTextDatum(as_name(database)));
}

static ArrayBuildState *
add_setting(ArrayBuildState *settings, const char *setting)
{
	return accumArrayResult(settings, CStringGetTextDatum(setting), false, TEXTOID,
							CurrentMemoryContext);
}

/* PGOPTIONS holds options of the server, of which -c name=value and --name=value are settings. */
static ArrayBuildState *
read_server_options(const char *text)
{
	char **words = palloc((strlen(text) / 2 + 1) * sizeof(char *));
	ArrayBuildState *settings = NULL;
	int count = 0;

	pg_split_opts(words, &count, text);
	for (int i = 0; i < count; i++)
	{
		char *setting;

		if (strncmp(words[i], "-c", 2) != 0 && strncmp(words[i], "--", 2) != 0)
			psql_job_refuse("it passes the server an option that is no setting", words[i]);
		setting = strcmp(words[i], "-c") == 0 && i + 1 < count ? words[++i] : words[i] + 2;
		for (char *at = setting; *at != '\0' && *at != '='; at++)
		{
			if (*at == '-')
				*at = '_';
		}
		settings = add_setting(settings, setting);
	}
	return settings;
}

static void
set_settings(Job *job, const char *const *values)
{
	static const char *const names[CONNECTION_PARAMETERS] = {[CONNECTION_TIMEZONE] = "timezone",
															 [CONNECTION_DATESTYLE] = "datestyle",
															 [CONNECTION_GEQO] = "geqo"};
	ArrayBuildState *settings =
		values[CONNECTION_OPTIONS] != NULL ? read_server_options(values[CONNECTION_OPTIONS]) : NULL;

	for (int i = 0; i < CONNECTION_PARAMETERS; i++)
	{
		if (names[i] != NULL && values[i] != NULL)
			settings = add_setting(settings, psprintf("%s=%s", names[i], values[i]));
	}
	if (settings == NULL)
		return;
	job_set(job, JOB_SETTINGS, makeArrayResult(settings, CurrentMemoryContext));
	options_check_value(job, JOB_SETTINGS);
}

static void
follow_statement(Script *script, const Node *statement)
{
	const TransactionStmt *transaction = (const TransactionStmt *) statement;

	if (IsA(statement, CopyStmt) && ((const CopyStmt *) statement)->filename == NULL)
		psql_job_refuse("it copies data from psql's input or to its output", NULL);
	if (!IsA(statement, TransactionStmt))
		return;
	if (transaction->kind == TRANS_STMT_PREPARE)
		psql_job_refuse("it prepares a transaction", NULL);
	if (transaction->kind == TRANS_STMT_BEGIN || transaction->kind == TRANS_STMT_START)
		script->in_block = true;
	else if (transaction->kind == TRANS_STMT_COMMIT || transaction->kind == TRANS_STMT_ROLLBACK)
		script->in_block = transaction->chain;
}

/* What psql sends in one go is one transaction, whereas a job's whole command would be. */
static void
add_piece(Script *script, const char *piece)
{
	List *statements = raw_parser(piece, RAW_PARSE_DEFAULT);
	StringInfo text = &script->text;

	if (statements == NIL)
		return;
	if (script->pieces++ > 0)
	{
		/* A comment at the end of the last piece would swallow the semicolon. */
		if (strstr(script->last_piece, "--") != NULL)
			appendStringInfoChar(text, '\n');
		appendStringInfoString(text, text->data[text->len - 1] == ';' ? " " : "; ");
		if (!script->single_transaction && !script->in_block)
			appendStringInfoString(text, "COMMIT; ");
	}
	appendStringInfoString(text, piece);
	script->last_piece = piece;
	for (int i = 0; i < list_length(statements); i++)
		follow_statement(script, list_nth_node(RawStmt, statements, i)->stmt);
}

/* psql sends the statements of its input one at a time. */
static void
add_input(Script *script, const PsqlCall *call, const char *input)
{
	List *statements;

	if (call->sets_variables && strchr(input, ':') != NULL)
		psql_job_refuse("its input may use psql's variables", NULL);
	statements = raw_parser(input, RAW_PARSE_DEFAULT);
	for (int i = 0; i < list_length(statements); i++)
	{
		const RawStmt *statement = list_nth_node(RawStmt, statements, i);
		const char *start = input + statement->stmt_location;
		const char *end =
			start + (statement->stmt_len > 0 ? statement->stmt_len : (int) strlen(start));

		while (start < end && scanner_isspace(*start))
			start++;
		while (start < end && scanner_isspace(end[-1]))
			end--;
		add_piece(script, pnstrdup(start, end - start));
	}
}

static void
set_command(Job *job, const PsqlCall *call, const char *input, List **notes)
{
	Script script = {.single_transaction = call->single_transaction};

	initStringInfo(&script.text);
	for (int i = 0; i < call->command_count; i++)
		add_piece(&script, call->commands[i]);
	if (call->command_count == 0 && input != NULL && !call->discards_input)
		add_input(&script, call, input);
	if (script.pieces == 0)
		psql_job_refuse("it gives psql no SQL", NULL);
	if (script.in_block)
		psql_job_refuse("it leaves a transaction open", NULL);
	if (script.pieces > 1 && !call->stops_at_error && !call->single_transaction)
		*notes = lappend(*notes, "an error ends the run, where psql went on to the next command");
	job_set(job, JOB_COMMAND, CStringGetTextDatum(script.text.data));
	options_check_value(job, JOB_COMMAND);
}

List *
psql_job_fill(Job *job, const PsqlCall *call, const char *input)
{
	List *notes = NIL;

	check_server(call->connection.values);
	set_owner_and_database(job, call, &notes);
	set_settings(job, call->connection.values);
	set_command(job, call, input, &notes);
	if (call->saves_output)
		notes = lappend(notes, "its output is no longer written to a file");
	return notes;
}
