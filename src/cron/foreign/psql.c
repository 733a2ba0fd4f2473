/*
 * psql.c
 *		What a shell command asks of psql.
 *
 * Options are read as GNU getopt_long does: several to a word, a long one by any
 * start of its name that no other shares, and before or after other arguments.
 */
#include "cron/foreign/psql.h"

#include "cron/foreign/shell.h"
#include "cron/read/ascii.h"

#define OTHER_PROGRAM "it runs another program than psql"

typedef enum Effect
{
	NO_EFFECT, /* on the database: it shapes the output */
	SETS_COMMAND,
	SETS_DATABASE,
	SETS_HOST,
	SETS_PORT,
	SETS_USER,
	SETS_CLUSTER,
	SETS_VARIABLE,
	ONE_TRANSACTION,
	LOGS_OUTPUT,
	WRITES_FILE,
	READS_FILE,
	NOT_FOR_JOBS
} Effect;

typedef struct Option
{
	const char *name;
	char letter; /* 0 if it has none */
	bool takes_value;
	Effect effect;
} Option;

static const Option options[] = {
	{"cluster", 0, true, SETS_CLUSTER},
	{"command", 'c', true, SETS_COMMAND},
	{"csv", 0, false, NO_EFFECT},
	{"dbname", 'd', true, SETS_DATABASE},
	{"echo-all", 'a', false, NO_EFFECT},
	{"echo-errors", 'b', false, NO_EFFECT},
	{"echo-hidden", 'E', false, NO_EFFECT},
	{"echo-queries", 'e', false, NO_EFFECT},
	{"expanded", 'x', false, NO_EFFECT},
	{"field-separator", 'F', true, NO_EFFECT},
	{"field-separator-zero", 'z', false, NO_EFFECT},
	{"file", 'f', true, READS_FILE},
	{"help", '?', false, NOT_FOR_JOBS},
	{"host", 'h', true, SETS_HOST},
	{"html", 'H', false, NO_EFFECT},
	{"list", 'l', false, NOT_FOR_JOBS},
	{"log-file", 'L', true, LOGS_OUTPUT},
	{"no-align", 'A', false, NO_EFFECT},
	{"no-password", 'w', false, NO_EFFECT},
	{"no-psqlrc", 'X', false, NO_EFFECT},
	{"no-readline", 'n', false, NO_EFFECT},
	{"output", 'o', true, WRITES_FILE},
	{"password", 'W', false, NOT_FOR_JOBS},
	{"port", 'p', true, SETS_PORT},
	{"pset", 'P', true, NO_EFFECT},
	{"quiet", 'q', false, NO_EFFECT},
	{"record-separator", 'R', true, NO_EFFECT},
	{"record-separator-zero", '0', false, NO_EFFECT},
	{"set", 'v', true, SETS_VARIABLE},
	{"single-line", 'S', false, NOT_FOR_JOBS},
	{"single-step", 's', false, NOT_FOR_JOBS},
	{"single-transaction", '1', false, ONE_TRANSACTION},
	{"table-attr", 'T', true, NO_EFFECT},
	{"tuples-only", 't', false, NO_EFFECT},
	{"username", 'U', true, SETS_USER},
	{"variable", 0, true, SETS_VARIABLE},
	{"version", 'V', false, NOT_FOR_JOBS},
};

#define OPTIONS_END (options + sizeof(options) / sizeof(options[0]))

typedef struct Reader
{
	PsqlCall *call;
	ShellCommand shell; /* words moves on as they are taken */
	char *dbname;
	bool has_user;
	char *arguments[2]; /* those that are no options */
	int argument_count;
} Reader;

static bool
refuse(Reader *reader, const char *problem, const char *culprit)
{
	reader->call->problem = problem;
	reader->call->culprit = culprit;
	return false;
}

/* NULL after the last. */
static char *
take_word(Reader *reader)
{
	char *word = reader->shell.words;

	if (word == reader->shell.end)
		return NULL;
	reader->shell.words += strlen(word) + 1;
	return word;
}

/* False if the word is not NAME=value. */
static bool
read_assignment(Reader *reader, const char *word)
{
	size_t length = 0;

	while (cron_is_letter(word[length]) || word[length] == '_' ||
		   (length > 0 && cron_is_digit(word[length])))
		length++;
	if (length == 0 || word[length] != '=')
		return false;
	cron_connection_set_variable(&reader->call->connection, word, length, word + length + 1);
	return true;
}

static bool
is_psql(const char *word)
{
	const char *slash = strrchr(word, '/');

	return strcmp(slash != NULL ? slash + 1 : word, "psql") == 0;
}

/* Takes the words through psql's own. */
static bool
read_program(Reader *reader)
{
	const char *first = reader->shell.words;
	const char *word;

	while ((word = take_word(reader)) != NULL)
	{
		if (read_assignment(reader, word))
			continue;
		if (is_psql(word))
			return true;
		if (word != first || strchr(word, '/') != NULL)
			break;
		reader->call->leading_word = word;
	}
	return refuse(reader, OTHER_PROGRAM, NULL);
}

static bool
means_on(const char *value)
{
	size_t length = strlen(value);

	return cron_is_word(value, length, "on") || strcmp(value, "1") == 0 ||
		   cron_lower(*value) == 't' || cron_lower(*value) == 'y';
}

static bool
set_variable(Reader *reader, char *name)
{
	char *equals = strchr(name, '=');
	const char *value = equals != NULL ? equals + 1 : "off";

	if (equals != NULL)
		*equals = '\0';
	if (strcmp(name, "ON_ERROR_STOP") == 0)
		reader->call->stops_at_error = *value == '\0' || means_on(value);
	else if (strcmp(name, "AUTOCOMMIT") == 0
				 ? !means_on(value)
				 : strcmp(name, "ON_ERROR_ROLLBACK") == 0 || strcmp(name, "SINGLELINE") == 0)
		return refuse(reader, "it sets a variable of psql that a job cannot follow", name);
	else
		reader->call->sets_variables = true;
	return true;
}

static bool
add_command(Reader *reader, const char *command)
{
	PsqlCall *call = reader->call;

	if (*command == '\\')
		return refuse(reader, "it runs one of psql's backslash commands", NULL);
	if (call->command_count == PSQL_MAX_COMMANDS)
		return refuse(reader, "it has too many commands", NULL);
	call->commands[call->command_count++] = command;
	return true;
}

/* An empty value leaves the environment's in force. */
static bool
set_parameter(Reader *reader, ConnectionParameter parameter, const char *value)
{
	if (*value != '\0')
		reader->call->connection.values[parameter] = value;
	reader->has_user |= parameter == CONNECTION_USER;
	return true;
}

static bool
apply_flag(Reader *reader, const Option *option)
{
	reader->call->single_transaction |= option->effect == ONE_TRANSACTION;
	return option->effect != NOT_FOR_JOBS ||
		   refuse(reader, "it has an option of psql that a job cannot follow", option->name);
}

/* The value is the rest of the option's word, or with NULL the next word. */
static bool
apply_value(Reader *reader, const Option *option, char *value)
{
	if (value == NULL && (value = take_word(reader)) == NULL)
		return refuse(reader, "it has an option of psql without its value", option->name);
	switch (option->effect)
	{
		case SETS_COMMAND:
			return add_command(reader, value);
		case SETS_DATABASE:
			reader->dbname = value;
			return true;
		case SETS_HOST:
			return set_parameter(reader, CONNECTION_HOST, value);
		case SETS_PORT:
			return set_parameter(reader, CONNECTION_PORT, value);
		case SETS_USER:
			return set_parameter(reader, CONNECTION_USER, value);
		case SETS_CLUSTER:
			return set_parameter(reader, CONNECTION_CLUSTER, value);
		case SETS_VARIABLE:
			return set_variable(reader, value);
		case READS_FILE:
			return refuse(reader, "it reads its SQL from a file, with -f", value);
		case WRITES_FILE:
			return strcmp(value, "/dev/null") == 0 ||
				   refuse(reader, "it writes its results to a file, with -o", value);
		default:
			reader->call->saves_output |= option->effect == LOGS_OUTPUT;
			return true;
	}
}

static bool
read_long_option(Reader *reader, char *word)
{
	const char *name = word + strlen("--");
	char *value = strchr(word, '=');
	const Option *found = NULL;
	int matches = 0;

	if (value != NULL)
		*value++ = '\0';
	for (const Option *option = options; option < OPTIONS_END; option++)
	{
		if (strncmp(option->name, name, strlen(name)) != 0)
			continue;
		found = option;
		matches++;

		/* The table is sorted, so a whole name comes before the longer ones that it starts. */
		if (strcmp(option->name, name) == 0)
			break;
	}
	if (matches != 1 || (value != NULL && !found->takes_value))
		return refuse(reader, "it has an option that psql does not know", word);
	return found->takes_value ? apply_value(reader, found, value) : apply_flag(reader, found);
}

static bool
read_short_options(Reader *reader, char *word)
{
	for (char *at = word + 1; *at != '\0'; at++)
	{
		const Option *option = options;

		while (option < OPTIONS_END && option->letter != *at)
			option++;
		if (option == OPTIONS_END)
			return refuse(reader, "it has an option that psql does not know", word);
		if (option->takes_value)
			return apply_value(reader, option, at[1] != '\0' ? at + 1 : NULL);
		if (!apply_flag(reader, option))
			return false;
	}
	return true;
}

/* psql would only warn, but such a word is most often SQL that has lost its quotes. */
static bool
refuse_extra_argument(Reader *reader)
{
	return refuse(reader, "it has more arguments than psql takes", NULL);
}

static bool
read_options(Reader *reader)
{
	bool options_ended = false;
	bool ok = true;
	char *word;

	while (ok && (word = take_word(reader)) != NULL)
	{
		if (!options_ended && word[0] == '-' && word[1] != '\0')
		{
			if (strcmp(word, "--") == 0)
				options_ended = true;
			else
				ok = word[1] == '-' ? read_long_option(reader, word)
									: read_short_options(reader, word);
		}
		else if (reader->argument_count == 2)
			ok = refuse_extra_argument(reader);
		else
			reader->arguments[reader->argument_count++] = word;
	}
	return ok;
}

/* The arguments are the database and the user, as far as no option has named those. */
static bool
read_arguments(Reader *reader)
{
	for (int i = 0; i < reader->argument_count; i++)
	{
		if (reader->dbname == NULL)
			reader->dbname = reader->arguments[i];
		else if (!reader->has_user)
			set_parameter(reader, CONNECTION_USER, reader->arguments[i]);
		else
			return refuse_extra_argument(reader);
	}

	/* A connection string prevails over the options. */
	return reader->dbname == NULL ||
		   cron_connection_set_database(&reader->call->connection, reader->dbname) ||
		   refuse(reader, "its connection string is malformed, or has an unknown parameter", NULL);
}

bool
cron_psql_read(const char *text, const Connection *environment, char *buffer, PsqlCall *call)
{
	Reader reader = {.call = call};
	const char *problem = cron_shell_split(text, buffer, &reader.shell);

	*call = (PsqlCall){.connection = *environment,
					   .saves_output = reader.shell.saves_output,
					   .discards_input = reader.shell.discards_input};
	if (problem != NULL)
		return refuse(&reader, strstr(text, "psql") != NULL ? problem : OTHER_PROGRAM, NULL);
	return read_program(&reader) && read_options(&reader) && read_arguments(&reader);
}
