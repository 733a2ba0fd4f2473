/*
 * psql.h
 *		What a shell command asks of psql.
 */
#ifndef QCRON_CRON_FOREIGN_PSQL_H
#define QCRON_CRON_FOREIGN_PSQL_H

#include "cron/foreign/connection.h"

#define PSQL_MAX_COMMANDS 100

typedef struct PsqlCall
{
	Connection connection;

	/* A word before psql: the user in a system crontab, or else another program.  May be NULL. */
	const char *leading_word;

	/* Those of -c.  Without any, psql reads its input. */
	const char *commands[PSQL_MAX_COMMANDS];
	int command_count;

	bool single_transaction;
	bool stops_at_error;
	bool sets_variables;
	bool saves_output;
	bool discards_input;

	/* Why the call was refused, and the word at fault or NULL.  Neither holds a password. */
	const char *problem;
	const char *culprit;
} PsqlCall;

/*
 * Reads a command that starts out with the connection of its environment.  False
 * unless it does no more than send SQL to a server.  The call points into the
 * buffer, which needs as much room as the text and its terminator.
 */
extern bool cron_psql_read(const char *text, const Connection *environment, char *buffer,
						   PsqlCall *call);

#endif
