/*
 * range_operand.c
 *		Input, output and casts of cronexpr_or_tsrange.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "libpq/pqformat.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"

#include "cron/stored/stored.h"
#include "type/cronexpr.h"
#include "type/range_operand.h"

PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_in);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_out);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_recv);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_send);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_to_cronexpr);
PG_FUNCTION_INFO_V1(cronexpr_or_tsrange_to_tsrange);

extern PGDLLEXPORT Datum cronexpr_in(PG_FUNCTION_ARGS);
extern PGDLLEXPORT Datum cronexpr_recv(PG_FUNCTION_ARGS);

static Datum
make_operand(bool is_range, Datum value)
{
	Size size = VARSIZE(DatumGetPointer(value));
	RangeOperand *operand = palloc(offsetof(RangeOperand, value) + size);

	SET_VARSIZE(operand, offsetof(RangeOperand, value) + size);
	operand->is_range = is_range;
	memcpy(operand->value, DatumGetPointer(value), size);
	return PointerGetDatum(operand);
}

/* No schedule starts as a range does. */
static bool
starts_like_range(const char *input)
{
	while (scanner_isspace(*input) || *input == '\v')
		input++;
	return *input == '[' || *input == '(' || pg_strncasecmp(input, "empty", strlen("empty")) == 0;
}

/* Gives 0 after a soft error, which the context then holds. */
static Datum
read_operand(const char *input, Node *escontext)
{
	LOCAL_FCINFO(call, 3);
	bool is_range = starts_like_range(input);
	FmgrInfo range_input;
	Datum value;

	fmgr_info(F_RANGE_IN, &range_input);
	InitFunctionCallInfoData(*call, is_range ? &range_input : NULL, 3, InvalidOid, escontext, NULL);
	call->args[0] = (NullableDatum){.value = CStringGetDatum(input)};
	call->args[1] = (NullableDatum){.value = ObjectIdGetDatum(TSRANGEOID)};
	call->args[2] = (NullableDatum){.value = Int32GetDatum(-1)};
	value = is_range ? FunctionCallInvoke(call) : cronexpr_in(call);
	return DatumGetPointer(value) != NULL ? make_operand(is_range, value) : (Datum) 0;
}

static char *
print_operand(Datum datum)
{
	const RangeOperand *operand = range_operand_from_datum(datum);

	if (operand->is_range)
		return OidOutputFunctionCall(F_RANGE_OUT, range_operand_value(operand));
	return cronexpr_to_cstring(range_operand_value(operand));
}

Datum
cronexpr_or_tsrange_in(PG_FUNCTION_ARGS)
{
	return read_operand(PG_GETARG_CSTRING(0), fcinfo->context);
}

Datum
cronexpr_or_tsrange_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(print_operand(PG_GETARG_DATUM(0)));
}

/*
 * A client that leaves a binary parameter's type open may send a tsrange, a
 * cronexpr or text.  A range is one byte of flags, and then nothing or a length
 * word whose first byte is zero.  The other two are longer and hold no zero.
 */
Datum
cronexpr_or_tsrange_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	const char *bytes = message->data + message->cursor;
	int size = message->len - message->cursor;

	if (size == 1 || (size > 1 && bytes[1] == '\0'))
		return make_operand(true, OidReceiveFunctionCall(F_RANGE_RECV, message, TSRANGEOID, -1));
	if (size > 1 && bytes[0] == CRON_WIRE_VERSION)
		return make_operand(false, DirectFunctionCall1(cronexpr_recv, PointerGetDatum(message)));
	return read_operand(pq_getmsgtext(message, size, &size), NULL);
}

/* Text would depend on DateStyle, so a range goes in its own binary form. */
Datum
cronexpr_or_tsrange_send(PG_FUNCTION_ARGS)
{
	const RangeOperand *operand = range_operand_from_datum(PG_GETARG_DATUM(0));

	if (operand->is_range)
		PG_RETURN_BYTEA_P(OidSendFunctionCall(F_RANGE_SEND, range_operand_value(operand)));
	PG_RETURN_BYTEA_P(cstring_to_text(cronexpr_to_cstring(range_operand_value(operand))));
}

static Datum
cast_operand(Datum datum, bool to_range)
{
	const RangeOperand *operand = range_operand_from_datum(datum);

	if ((bool) operand->is_range != to_range)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("\"%s\" is used as a %s, but is a %s", print_operand(datum),
					   to_range ? "range" : "schedule", to_range ? "schedule" : "range"),
				errhint("Cast the parameter where it first appears, as in $1::%s.",
						to_range ? "cronexpr" : "tsrange"));
	return PointerGetDatum(PG_DETOAST_DATUM_COPY(range_operand_value(operand)));
}

Datum
cronexpr_or_tsrange_to_cronexpr(PG_FUNCTION_ARGS)
{
	return cast_operand(PG_GETARG_DATUM(0), false);
}

Datum
cronexpr_or_tsrange_to_tsrange(PG_FUNCTION_ARGS)
{
	return cast_operand(PG_GETARG_DATUM(0), true);
}
