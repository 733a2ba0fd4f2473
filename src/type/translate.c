/*
 * translate.c
 *		SQL functions that read, check and write other engines' text.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "cron/foreign/spread.h"
#include "type/cronexpr.h"

PG_FUNCTION_INFO_V1(cronexpr_spread);

Datum
cronexpr_spread(PG_FUNCTION_ARGS)
{
	char *key = text_to_cstring(PG_GETARG_TEXT_PP(1));
	CronParsed parsed;
	CronError error;
	size_t length;
	const char *input = cronexpr_fetch_utf8(PG_GETARG_DATUM(0), &length, &error);

	/* A key gives the same times in every encoding.  SQL_ASCII has only its bytes to go by. */
	if (GetDatabaseEncoding() != PG_SQL_ASCII)
		key = pg_server_to_any(key, (int) strlen(key), PG_UTF8);
	if (input == NULL || !cron_spread(input, length, key, strlen(key), &parsed, &error))
		cronexpr_raise(&error, NULL);
	return cronexpr_from_parsed(&parsed);
}
