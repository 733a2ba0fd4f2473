/*
 * translate.c
 *		SQL functions that read, check and write other engines' text.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "cron/foreign/spread.h"
#include "cron/foreign/systemd.h"
#include "cron/read/strict.h"
#include "cron/write/format.h"
#include "type/cronexpr.h"

PG_FUNCTION_INFO_V1(cronexpr_from_text);
PG_FUNCTION_INFO_V1(cronexpr_format);
PG_FUNCTION_INFO_V1(cronexpr_is_strictly_valid);
PG_FUNCTION_INFO_V1(cronexpr_strict_error);
PG_FUNCTION_INFO_V1(cronexpr_spread);

/* What a "dialect" argument names.  systemd's events have no fields, so they are no dialect. */
typedef struct Notation
{
	bool is_systemd;
	CronDialect dialect;
} Notation;

static Notation
find_notation(Datum name)
{
	text *typed = DatumGetTextPP(name);
	size_t length = VARSIZE_ANY_EXHDR(typed);
	Notation notation = {.is_systemd = cron_is_word(VARDATA_ANY(typed), length, CRON_SYSTEMD_NAME)};
	char list[CRON_DIALECT_LIST_SIZE];

	if (!notation.is_systemd && !cron_dialect_lookup(VARDATA_ANY(typed), length, &notation.dialect))
	{
		cron_list_dialects(list, CRON_SYSTEMD_NAME);
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("unknown cron dialect \"%s\"", cronexpr_quotable(typed)),
				errhint("The dialects are %s.", list));
	}
	return notation;
}

/* For the arguments (text, dialect). */
static bool
parse_in_notation(FunctionCallInfo fcinfo, CronParsed *parsed, CronError *error)
{
	Notation notation = find_notation(PG_GETARG_DATUM(1));
	size_t length;
	const char *input = cronexpr_fetch_utf8(PG_GETARG_DATUM(0), &length, error);

	if (input == NULL)
		return false;
	if (notation.is_systemd)
		return cron_systemd_parse(input, length, parsed, error);
	return cron_parse_as(input, length, notation.dialect, parsed, error);
}

/* The casts from text, and to_cronexpr, which adds a dialect. */
Datum
cronexpr_from_text(PG_FUNCTION_ARGS)
{
	CronParsed parsed;
	CronError error;

	if (PG_NARGS() > 1 ? !parse_in_notation(fcinfo, &parsed, &error)
					   : !cronexpr_parse_text(PG_GETARG_DATUM(0), &parsed, &error))
		cronexpr_raise(&error, NULL);
	return cronexpr_from_parsed(&parsed);
}

Datum
cronexpr_format(PG_FUNCTION_ARGS)
{
	Notation notation = find_notation(PG_GETARG_DATUM(1));
	char buffer[CRON_FORMAT_SIZE];
	CronPhrase phrase = cron_phrase_in(buffer, sizeof(buffer));
	CronExpr expr;
	CronError error;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	if (notation.is_systemd ? !cron_systemd_format(&expr, &phrase, &error)
							: !cron_format_expr(&expr, notation.dialect, &phrase, &error))
	{
		char *printed = cronexpr_to_cstring(PG_GETARG_DATUM(0));

		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot format cron expression \"%.*s%s\": %s",
					   CRON_QUOTE(printed, strlen(printed)), error.message));
	}
	PG_RETURN_TEXT_P(cstring_to_text(buffer));
}

/* For the arguments (text, dialect). */
static bool
check_strictly(FunctionCallInfo fcinfo, CronError *error)
{
	Notation notation = find_notation(PG_GETARG_DATUM(1));
	size_t length;
	const char *input = cronexpr_fetch_utf8(PG_GETARG_DATUM(0), &length, error);
	CronParsed parsed;

	if (input == NULL)
		return false;
	if (notation.is_systemd)
		return cron_systemd_check(input, length, error);
	return cron_parse_as(input, length, notation.dialect, &parsed, error) &&
		   cron_check_strictly(input, length, &parsed, error);
}

Datum
cronexpr_is_strictly_valid(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(check_strictly(fcinfo, NULL));
}

Datum
cronexpr_strict_error(PG_FUNCTION_ARGS)
{
	CronError error;

	if (check_strictly(fcinfo, &error))
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(cronexpr_error_message(&error)));
}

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
