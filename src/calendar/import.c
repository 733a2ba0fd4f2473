/*
 * import.c
 *		qcron.import_ical: storing what the iCalendar reader finds.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg_version.h"

#include "calendar/entries.h"
#include "calendar/ical/ical.h"
#include "calendar/store.h"

PG_FUNCTION_INFO_V1(calendar_import_text);
PG_FUNCTION_INFO_V1(calendar_import_bytes);

typedef struct Import
{
	IcalReader reader;
	const char *calendar;
	int encoding;
	MemoryContext holiday_context;
	int line; /* of the holiday being stored, or 0 */
	int32 added;
} Import;

static void *
allocate(IcalReader *reader pg_attribute_unused(), size_t size)
{
	CHECK_FOR_INTERRUPTS();
	return palloc0(size);
}

static text *
convert_label(Import *import, const IcalHoliday *holiday)
{
	int length;

	if (holiday->label == NULL)
		return NULL;
	length = (int) strlen(holiday->label);
	if (!pg_verify_mbstr(import->encoding, holiday->label, length, true))
		ereport(ERROR, (errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
						errmsg("iCalendar line %d: SUMMARY is not valid %s", holiday->label_line,
							   pg_encoding_to_char(import->encoding)),
						errhint("Name the file's encoding, as in convert_from(ics, 'WIN1252').")));
	return cstring_to_text(pg_any_to_server(holiday->label, length, import->encoding));
}

static Datum
rule_from_text(const char *rule)
{
	Oid type = get_atttype(calendar_table_oid(RULE_TABLE, false), RULE_EXPR + 1);
	Oid input_function;
	Oid input_parameter;

	getTypeInputInfo(type, &input_function, &input_parameter);
	return OidInputFunctionCall(input_function, pstrdup(rule), input_parameter, -1);
}

static void
store_holiday(IcalReader *reader, const IcalHoliday *holiday)
{
	Import *import = (Import *) reader;
	MemoryContext caller = MemoryContextSwitchTo(import->holiday_context);
	DateADT day = holiday->first_day - (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE);
	text *label;

	import->line = holiday->line;
	label = convert_label(import, holiday);
	if (holiday->rule == NULL)
		import->added +=
			calendar_store_holiday(import->calendar, day, day + holiday->length - 1, label, false);
	else
	{
		HolidayRule rule = {
			.expr = rule_from_text(holiday->rule), .first_day = day, .length = holiday->length};

		import->added += calendar_store_rule(import->calendar, &rule, label, false);
	}
	import->line = 0;
	MemoryContextSwitchTo(caller);
	MemoryContextReset(import->holiday_context);
}

static void
report_line(void *argument)
{
	const Import *import = argument;

	if (import->line > 0)
		errcontext("iCalendar event at line %d", import->line);
}

static void
report_error(const IcalError *error)
{
	static const int sqlstates[] = {
		[ICAL_MALFORMED] = ERRCODE_INVALID_TEXT_REPRESENTATION,
		[ICAL_UNSUPPORTED] = ERRCODE_FEATURE_NOT_SUPPORTED,
		[ICAL_TOO_LARGE] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
	};

	ereport(ERROR, (errcode(sqlstates[error->code]),
					errmsg("iCalendar line %d: %s", error->line, error->message),
					error->hint != NULL ? errhint("%s", error->hint) : 0));
}

/* Say what a user who has not read the file would not expect. */
static void
report_surprises(const IcalReader *reader)
{
	if (reader->timed_events > 0)
		ereport(
			WARNING,
			(errmsg_plural("skipped %d event that is not all-day, at line %d",
						   "skipped %d events that are not all-day, the first at line %d",
						   reader->timed_events, reader->timed_events, reader->first_timed_line)));
	if (reader->all_day_events == 0)
		ereport(WARNING, (errmsg("the iCalendar file has no events to import")));
	if (reader->observances > 0 && !reader->skip_observances)
		ereport(NOTICE, (errmsg_plural("%d event is an observance, not a public holiday",
									   "%d events are observances, not public holidays",
									   reader->observances, reader->observances),
						 errhint("To leave those out, import with observances => false.")));
}

static struct varlena *
file_argument(FunctionCallInfo fcinfo)
{
	Size size;

	calendar_require_argument(fcinfo, 1, "ics");
	size = toast_raw_datum_size(PG_GETARG_DATUM(1)) - VARHDRSZ;
	if (size > ICAL_MAX_BYTES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("iCalendar file is too large"),
				 errdetail("It has %zu bytes, and the limit is 16 MB.", size)));
	return PG_GETARG_VARLENA_PP(1);
}

static int32
import_file(FunctionCallInfo fcinfo, int encoding)
{
	struct varlena *file = file_argument(fcinfo);
	Import import = {.reader = {.allocate = allocate, .add_holiday = store_holiday},
					 .encoding = encoding};
	ErrorContextCallback callback = {error_context_stack, report_line, &import};
	MemoryContext file_context;
	MemoryContext caller;

	calendar_require_argument(fcinfo, 2, "observances");
	import.reader.skip_observances = !PG_GETARG_BOOL(2);
	import.calendar = calendar_begin_change(fcinfo);
	file_context =
		AllocSetContextCreate(CurrentMemoryContext, "qcron iCalendar file", ALLOCSET_DEFAULT_SIZES);
	import.holiday_context =
		AllocSetContextCreate(file_context, "qcron iCalendar holiday", ALLOCSET_DEFAULT_SIZES);

	caller = MemoryContextSwitchTo(file_context);
	error_context_stack = &callback;
	if (!ical_read(&import.reader, VARDATA_ANY(file), VARSIZE_ANY_EXHDR(file)))
		report_error(&import.reader.error);
	error_context_stack = callback.previous;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(file_context);

	report_surprises(&import.reader);
	if (import.added > 0)
		calendar_end_change(import.calendar);
	return import.added;
}

Datum
calendar_import_text(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32(import_file(fcinfo, GetDatabaseEncoding()));
}

Datum
calendar_import_bytes(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT32(import_file(fcinfo, PG_UTF8));
}
