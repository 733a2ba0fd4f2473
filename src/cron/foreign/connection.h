/*
 * connection.h
 *		Where and how psql connects: libpq's variables, connection strings and URIs.
 */
#ifndef QCRON_CRON_FOREIGN_CONNECTION_H
#define QCRON_CRON_FOREIGN_CONNECTION_H

#include <stdbool.h>
#include <stddef.h>

/* Those parameters that decide where a command runs, or what it does there. */
typedef enum ConnectionParameter
{
	CONNECTION_HOST,
	CONNECTION_HOSTADDR,
	CONNECTION_PORT,
	CONNECTION_DATABASE,
	CONNECTION_USER,
	CONNECTION_OPTIONS,
	CONNECTION_SERVICE,
	CONNECTION_CLUSTER, /* read by Debian's wrapper of psql */
	CONNECTION_TIMEZONE,
	CONNECTION_DATESTYLE,
	CONNECTION_GEQO,
	CONNECTION_PARAMETERS
} ConnectionParameter;

/* A value is NULL or has at least one character. */
typedef struct Connection
{
	const char *values[CONNECTION_PARAMETERS];
} Connection;

/* Follows an environment variable, if libpq would.  This keeps the pointer to the value. */
extern void cron_connection_set_variable(Connection *connection, const char *name,
										 size_t name_length, const char *value);

/*
 * Follows psql's dbname, which is a name, a connection string or a URI, and is
 * cut up in place.  False if it is malformed.
 */
extern bool cron_connection_set_database(Connection *connection, char *dbname);

#endif
