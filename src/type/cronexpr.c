/*
 * cronexpr.c
 *		Input, output and validation of the cronexpr type.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "libpq/pqformat.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "cron/stored/stored.h"
#include "pg_version.h"
#include "type/cronexpr.h"

PG_FUNCTION_INFO_V1(cronexpr_in);
PG_FUNCTION_INFO_V1(cronexpr_out);
PG_FUNCTION_INFO_V1(cronexpr_recv);
PG_FUNCTION_INFO_V1(cronexpr_send);
PG_FUNCTION_INFO_V1(cronexpr_is_valid);
PG_FUNCTION_INFO_V1(cronexpr_error);

/* Reads the sets of a value that is not toasted, and returns where its text starts. */
static inline size_t
load(const struct varlena *stored, CronExpr *expr)
{
	size_t text_start =
		cron_load((const uint8 *) VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored), expr);

	if (unlikely(text_start == 0))
		ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
				errmsg("cronexpr value is corrupt, or was stored by a later version of qcron"));
	return text_start;
}

void
cronexpr_unpack(Datum value, CronExpr *expr)
{
	struct varlena *stored = cronexpr_detoast(value);

	(void) load(stored, expr);
	cronexpr_free_if_copy(stored, value);
}

char *
cronexpr_to_cstring(Datum value)
{
	struct varlena *stored = cronexpr_detoast(value);
	CronExpr expr;
	size_t start = load(stored, &expr);
	char *result = pnstrdup(VARDATA_ANY(stored) + start, VARSIZE_ANY_EXHDR(stored) - start);

	cronexpr_free_if_copy(stored, value);
	return result;
}

Datum
cronexpr_from_parsed(const CronParsed *parsed)
{
	struct varlena *stored = palloc(VARHDRSZ + cron_stored_bound(parsed));
	size_t size = cron_store(parsed, (uint8 *) VARDATA(stored));

	SET_VARSIZE(stored, VARHDRSZ + size);
	return PointerGetDatum(stored);
}

static bool
has_high_bit(const char *input, size_t length)
{
	for (size_t i = 0; i < length; i++)
	{
		if (IS_HIGHBIT_SET(input[i]))
			return true;
	}
	return false;
}

/* Unlike pg_server_to_any, this raises nothing for a character that Unicode lacks. */
static pg_noinline const char *
convert_to_utf8(const char *input, size_t *length, CronError *error)
{
	int encoding = GetDatabaseEncoding();
	Oid conversion = FindDefaultConversion(PG_CATALOG_NAMESPACE, encoding, PG_UTF8);
	int capacity = ((int) *length + 1) * MAX_CONVERSION_GROWTH + 1;
	char *utf8 = palloc(capacity);

	if (!OidIsValid(conversion) ||
		pg_do_encoding_conversion_buf(conversion, encoding, PG_UTF8,
									  (unsigned char *) unconstify(char *, input), (int) *length,
									  (unsigned char *) utf8, capacity, true) != (int) *length)
	{
		pfree(utf8);
		cron_fail(error, CRON_ERROR_SYNTAX, "unexpected character that is not ASCII");
		return NULL;
	}
	*length = strlen(utf8);
	return utf8;
}

/* The input itself, or a palloc'd copy, in the engine's encoding.  NULL if it is refused. */
static inline const char *
as_utf8(const char *input, size_t *length, CronError *error)
{
	int encoding = GetDatabaseEncoding();

	if (encoding != PG_UTF8 && encoding != PG_SQL_ASCII && *length <= CRON_MAX_TEXT &&
		has_high_bit(input, *length))
		return convert_to_utf8(input, length, error);
	return input;
}

static inline bool
is_toasted_and_too_long(Datum input)
{
	return cronexpr_is_toasted(input) && toast_raw_datum_size(input) > VARHDRSZ + CRON_MAX_TEXT;
}

const char *
cronexpr_fetch_utf8(Datum input, size_t *length, CronError *error)
{
	struct varlena *plain;

	if (is_toasted_and_too_long(input))
	{
		cron_refuse_length(error);
		return NULL;
	}
	plain = cronexpr_detoast(input);
	*length = VARSIZE_ANY_EXHDR(plain);
	return as_utf8(VARDATA_ANY(plain), length, error);
}

static pg_attribute_always_inline bool
parse_bytes(const char *input, size_t length, const CronDialect *dialect, CronParsed *parsed,
			CronError *error)
{
	const char *utf8 = as_utf8(input, &length, error);
	bool valid;

	if (utf8 == NULL)
		return false;
	valid = dialect != NULL ? cron_parse_as(utf8, length, *dialect, parsed, error)
							: cron_parse(utf8, length, parsed, error);
	if (utf8 != input)
		pfree(unconstify(char *, utf8));
	return valid;
}

bool
cronexpr_parse(const char *input, size_t length, const CronDialect *dialect, CronParsed *parsed,
			   CronError *error)
{
	return parse_bytes(input, length, dialect, parsed, error);
}

bool
cronexpr_parse_text(Datum input, CronParsed *parsed, CronError *error)
{
	struct varlena *plain;
	bool valid;

	if (is_toasted_and_too_long(input))
		return cron_refuse_length(error);

	plain = cronexpr_detoast(input);
	valid = parse_bytes(VARDATA_ANY(plain), VARSIZE_ANY_EXHDR(plain), NULL, parsed, error);
	cronexpr_free_if_copy(plain, input);
	return valid;
}

char *
cronexpr_error_message(const CronError *error)
{
	return psprintf("invalid cron expression: %s", error->message);
}

void
cronexpr_raise(const CronError *error, struct Node *escontext pg_attribute_unused())
{
	static const int sqlstates[] = {
		[CRON_ERROR_SYNTAX] = ERRCODE_INVALID_TEXT_REPRESENTATION,
		[CRON_ERROR_RANGE] = ERRCODE_DATETIME_FIELD_OVERFLOW,
		[CRON_ERROR_TOO_LONG] = ERRCODE_STRING_DATA_RIGHT_TRUNCATION,
		[CRON_ERROR_BINARY] = ERRCODE_INVALID_BINARY_REPRESENTATION,
	};

	errsave(escontext, errcode(sqlstates[error->code]), errmsg("%s", cronexpr_error_message(error)),
			error->hint[0] != '\0' ? errhint("%s", error->hint) : 0);
}

char *
cronexpr_quotable(const text *name)
{
	int length = (int) VARSIZE_ANY_EXHDR(name);
	int kept = pg_mbcliplen(VARDATA_ANY(name), length, NAMEDATALEN);

	return psprintf("%.*s%s", kept, VARDATA_ANY(name), kept < length ? "..." : "");
}

/* Returns 0 after a soft error. */
static Datum
read_cstring(const char *input, struct Node *escontext)
{
	CronParsed parsed;
	CronError error;

	if (parse_bytes(input, strnlen(input, CRON_MAX_TEXT + 1), NULL, &parsed, &error))
		return cronexpr_from_parsed(&parsed);
	cronexpr_raise(&error, escontext);
	return (Datum) 0;
}

Datum
cronexpr_from_cstring(const char *input)
{
	return read_cstring(input, NULL);
}

Datum
cronexpr_in(PG_FUNCTION_ARGS)
{
	return read_cstring(PG_GETARG_CSTRING(0), fcinfo->context);
}

Datum
cronexpr_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(cronexpr_to_cstring(PG_GETARG_DATUM(0)));
}

Datum
cronexpr_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int size = message->len - message->cursor;
	CronParsed parsed;
	CronError error;

	if (!cron_receive((const uint8 *) pq_getmsgbytes(message, size), size, &parsed, &error))
		cronexpr_raise(&error, NULL);
	return cronexpr_from_parsed(&parsed);
}

Datum
cronexpr_send(PG_FUNCTION_ARGS)
{
	char *printed = cronexpr_to_cstring(PG_GETARG_DATUM(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, CRON_WIRE_VERSION);
	appendStringInfoString(&message, printed);
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

Datum
cronexpr_is_valid(PG_FUNCTION_ARGS)
{
	CronParsed parsed;

	PG_RETURN_BOOL(cronexpr_parse_text(PG_GETARG_DATUM(0), &parsed, NULL));
}

Datum
cronexpr_error(PG_FUNCTION_ARGS)
{
	CronParsed parsed;
	CronError error;

	if (cronexpr_parse_text(PG_GETARG_DATUM(0), &parsed, &error))
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(cronexpr_error_message(&error)));
}
