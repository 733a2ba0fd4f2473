/*
 * connection.c
 *		Where and how psql connects: libpq's variables, connection strings and URIs.
 *
 * Other parameters, such as a password, only get a client in, and a job needs none.
 */
#include "cron/foreign/connection.h"

#include "cron/read/ascii.h"

#define BLANKS " \t"

static const struct
{
	const char *variable;
	const char *keyword; /* or NULL */
} parameters[CONNECTION_PARAMETERS] = {
	[CONNECTION_HOST] = {"PGHOST", "host"},
	[CONNECTION_HOSTADDR] = {"PGHOSTADDR", "hostaddr"},
	[CONNECTION_PORT] = {"PGPORT", "port"},
	[CONNECTION_DATABASE] = {"PGDATABASE", "dbname"},
	[CONNECTION_USER] = {"PGUSER", "user"},
	[CONNECTION_OPTIONS] = {"PGOPTIONS", "options"},
	[CONNECTION_SERVICE] = {"PGSERVICE", "service"},
	[CONNECTION_CLUSTER] = {"PGCLUSTER", NULL},
	[CONNECTION_TIMEZONE] = {"PGTZ", NULL},
	[CONNECTION_DATESTYLE] = {"PGDATESTYLE", NULL},
	[CONNECTION_GEQO] = {"PGGEQO", NULL},
};

void
cron_connection_set_variable(Connection *connection, const char *name, size_t name_length,
							 const char *value)
{
	for (int i = 0; i < CONNECTION_PARAMETERS; i++)
	{
		if (strlen(parameters[i].variable) == name_length &&
			memcmp(parameters[i].variable, name, name_length) == 0)
			connection->values[i] = *value != '\0' ? value : NULL;
	}
}

/*
 * False for a keyword that is not known to be harmless.  libpq refuses a
 * misspelt dbname, where passing over it would choose another database.
 */
static bool
set_keyword(Connection *connection, const char *keyword, const char *value)
{
	static const char *const harmless_starts[] = {"application_name",
												  "channel_binding",
												  "client_encoding",
												  "connect_timeout",
												  "fallback_application_name",
												  "gss",
												  "keepalives",
												  "krbsrvname",
												  "passfile",
												  "password",
												  "require",
												  "ssl",
												  "target_session_attrs",
												  "tcp_user_timeout"};

	for (int i = 0; i < CONNECTION_PARAMETERS; i++)
	{
		if (parameters[i].keyword != NULL && strcmp(parameters[i].keyword, keyword) == 0)
		{
			connection->values[i] = *value != '\0' ? value : NULL;
			return true;
		}
	}
	for (size_t i = 0; i < sizeof(harmless_starts) / sizeof(harmless_starts[0]); i++)
	{
		if (cron_starts_with(keyword, harmless_starts[i]))
			return true;
	}
	return false;
}

/* Unquotes the value at *cursor in place, and steps over it.  False if its quote stays open. */
static bool
take_value(char **cursor)
{
	char *out = *cursor;
	bool quoted = *out == '\'';
	char *at = out + quoted;
	bool at_end;

	for (; *at != '\0' && strchr(quoted ? "'" : BLANKS, *at) == NULL; at++)
	{
		if (at[0] == '\\' && at[1] != '\0')
			at++;
		*out++ = *at;
	}
	at_end = *at == '\0';
	*out = '\0';
	*cursor = at + !at_end;
	return !(quoted && at_end);
}

static bool
read_keywords(Connection *connection, char *at)
{
	for (at += strspn(at, BLANKS); *at != '\0'; at += strspn(at, BLANKS))
	{
		char *keyword = at;
		char *keyword_end = at + strcspn(at, BLANKS "=");
		char *value;

		at = keyword_end + strspn(keyword_end, BLANKS);
		if (*at++ != '=')
			return false;
		*keyword_end = '\0';
		value = at += strspn(at, BLANKS);
		if (!take_value(&at) || !set_keyword(connection, keyword, value))
			return false;
	}
	return true;
}

static int
hex_digit(char c)
{
	if (cron_is_digit(c))
		return c - '0';
	return cron_lower(c) >= 'a' && cron_lower(c) <= 'f' ? cron_lower(c) - 'a' + 10 : -1;
}

/* Replaces each %XX in place. */
static bool
decode(char *text)
{
	for (const char *at = text; *at != '\0'; at++, text++)
	{
		if (*at != '%')
			*text = *at;
		else if (hex_digit(at[1]) < 0 || hex_digit(at[2]) < 0 || (at[1] == '0' && at[2] == '0'))
			return false;
		else
		{
			*text = (char) (hex_digit(at[1]) * 16 + hex_digit(at[2]));
			at += 2;
		}
	}
	*text = '\0';
	return true;
}

/* Ends a text at the first such character, and gives what follows it, or NULL. */
static char *
cut_at(char *text, char separator)
{
	char *found = strchr(text, separator);

	if (found == NULL)
		return NULL;
	*found = '\0';
	return found + 1;
}

static bool
set_part(Connection *connection, const char *keyword, char *part)
{
	return part == NULL || *part == '\0' ||
		   (decode(part) && set_keyword(connection, keyword, part));
}

static bool
read_host(Connection *connection, char *host)
{
	char *rest;

	/* A list of hosts stays whole, and so names no server that could be this one. */
	if (strchr(host, ',') != NULL)
		return set_part(connection, "host", host);
	rest = *host == '[' ? cut_at(++host, ']') : host;
	return rest != NULL && set_part(connection, "port", cut_at(rest, ':')) &&
		   set_part(connection, "host", host);
}

static bool
read_query(Connection *connection, char *query)
{
	while (query != NULL && *query != '\0')
	{
		char *next = cut_at(query, '&');
		char *value = cut_at(query, '=');

		if (value == NULL || !decode(query) || !decode(value) ||
			!set_keyword(connection, query, value))
			return false;
		query = next;
	}
	return true;
}

/* [user[:password]@][host][:port][/dbname][?keyword=value&...] */
static bool
read_uri(Connection *connection, char *text)
{
	char *host = text;
	char *query;

	if (text[strcspn(text, "@/")] == '@')
	{
		host = cut_at(text, '@');
		cut_at(text, ':');
		if (!set_part(connection, "user", text))
			return false;
	}
	query = cut_at(host, '?');
	return set_part(connection, "dbname", cut_at(host, '/')) && read_host(connection, host) &&
		   read_query(connection, query);
}

bool
cron_connection_set_database(Connection *connection, char *dbname)
{
	static const char *const schemes[] = {"postgresql://", "postgres://"};

	for (size_t i = 0; i < sizeof(schemes) / sizeof(schemes[0]); i++)
	{
		if (strncmp(dbname, schemes[i], strlen(schemes[i])) == 0)
			return read_uri(connection, dbname + strlen(schemes[i]));
	}
	if (strchr(dbname, '=') != NULL)
		return read_keywords(connection, dbname);
	if (*dbname != '\0')
		connection->values[CONNECTION_DATABASE] = dbname;
	return true;
}
