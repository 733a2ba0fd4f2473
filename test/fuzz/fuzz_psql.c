/*
 * fuzz_psql.c
 *		The readers of shell commands, psql's options and connection strings stay
 *		inside their buffer, and any text survives being quoted for the shell.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "cron/foreign/psql.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const Connection no_environment;

static void
check_inside(const char *word, const char *buffer, size_t size)
{
	if (word != NULL && (word < buffer || word + strlen(word) >= buffer + size))
		abort();
}

static void
read_as_command(const char *text)
{
	size_t size = strlen(text) + 1;
	char *buffer = malloc(size);
	PsqlCall call;

	if (cron_psql_read(text, &no_environment, buffer, &call) == (call.problem != NULL))
		abort();
	check_inside(call.leading_word, buffer, size);
	for (int i = 0; i < call.command_count; i++)
		check_inside(call.commands[i], buffer, size);
	for (int i = 0; i < CONNECTION_PARAMETERS && call.problem == NULL; i++)
	{
		check_inside(call.connection.values[i], buffer, size);
		if (call.connection.values[i] != NULL && *call.connection.values[i] == '\0')
			abort();
	}
	free(buffer);
}

static void
read_as_quoted_sql(const char *sql)
{
	char *text = malloc(2 * strlen(sql) + sizeof("psql -c \"\""));
	char *end = stpcpy(text, "psql -c \"");
	char *buffer;
	PsqlCall call;

	for (const char *at = sql; *at != '\0'; *end++ = *at++)
	{
		if (strchr("$`\"\\", *at) != NULL)
			*end++ = '\\';
	}
	end = stpcpy(end, "\"");
	buffer = malloc((size_t) (end - text) + 1);
	if (!cron_psql_read(text, &no_environment, buffer, &call) || strcmp(call.commands[0], sql) != 0)
		abort();
	free(buffer);
	free(text);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *) data, size);
	Connection connection = {0};

	read_as_command(text);
	if (*text != '\\')
		read_as_quoted_sql(text);
	cron_connection_set_database(&connection, text);
	free(text);
	return 0;
}
