/*
 * import.c
 *		qcron.import_ical: storing what the iCalendar reader finds.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/namespace.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "pgtime.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "pg_version.h"

#include "calendar/change.h"
#include "calendar/entries.h"
#include "calendar/import_messages.h"
#include "calendar/store.h"

/* Events that are left out get a warning each, up to this many. */
#define MAX_LEFT_OUT_WARNINGS 20

PG_FUNCTION_INFO_V1(calendar_import_text);
PG_FUNCTION_INFO_V1(calendar_import_bytes);

typedef struct Import
{
	IcalReader reader;
	const char *calendar;
	int encoding;
	MemoryContext entry_context;
	int line; /* of the entry being stored, or 0 */
	int32 added;
	int left_out;

	/* The last zone that was asked for, since finding one reads directories. */
	const char *zone_name;
	pg_tz *zone; /* NULL if the server lacks it */
} Import;

static void *
allocate(IcalReader *reader pg_attribute_unused(), size_t size)
{
	CHECK_FOR_INTERRUPTS();
	return palloc0(size);
}

/* The server would read a name such as UTC+13 by POSIX's rule, as 13 hours west. */
static pg_tz *
find_zone(const char *name)
{
	bool has_number = strpbrk(name, "0123456789") != NULL;

	return has_number && pg_strncasecmp(name, "Etc/", strlen("Etc/")) != 0 ? NULL : pg_tzset(name);
}

static bool
zone_offset(IcalReader *reader, const char *name, int64_t instant, int32_t *offset)
{
	Import *import = (Import *) reader;
	pg_time_t time = instant;
	const struct pg_tm *local;

	CHECK_FOR_INTERRUPTS();
	if (import->zone_name == NULL || strcmp(import->zone_name, name) != 0)
	{
		import->zone_name = name;
		import->zone = find_zone(name);
	}
	local = import->zone != NULL ? pg_localtime(&time, import->zone) : NULL;
	if (local != NULL)
		*offset = (int32_t) local->tm_gmtoff;
	return local != NULL;
}

/* A character that the database's encoding lacks becomes "?", so that no label refuses a file. */
static const char *
label_in_server_encoding(const Import *import, const char *label)
{
	int encoding = GetDatabaseEncoding();
	int length = (int) strlen(label);
	Size room = (Size) length * MAX_CONVERSION_GROWTH + 1;
	char *converted;
	char *out;
	Oid conversion;

	if (import->encoding == encoding || encoding == PG_SQL_ASCII)
		return label;
	conversion = FindDefaultConversionProc(import->encoding, encoding);
	if (!OidIsValid(conversion))
		return pg_any_to_server(label, length, import->encoding);
	converted = out = palloc0(room);
	while (length > 0)
	{
		int done = pg_do_encoding_conversion_buf(
			conversion, import->encoding, encoding, (unsigned char *) label, length,
			(unsigned char *) out, (int) (converted + room - out), true);

		out += strlen(out);
		if (done < length)
		{
			*out++ = '?';
			done += pg_encoding_mblen(import->encoding, label + done);
		}
		label += done;
		length -= done;
	}
	return converted;
}

static Datum
rule_from_text(const char *rule)
{
	Oid input_function;
	Oid input_parameter;

	getTypeInputInfo(calendar_rule_type(), &input_function, &input_parameter);
	return OidInputFunctionCall(input_function, pstrdup(rule), input_parameter, -1);
}

/* Returns whether the entry is new. */
static bool
store_entry(const char *calendar, const IcalEntry *entry, text *label)
{
	DateADT day = entry->first_day - (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE);
	HolidayRule rule = {.first_day = day, .length = entry->length};

	if (entry->kind == ICAL_WORKDAY)
		return calendar_store_workday(calendar, day, true);
	if (entry->rule == NULL)
		return calendar_store_holiday(calendar, day, day + entry->length - 1, label, false);
	rule.expr = rule_from_text(entry->rule);
	return calendar_store_rule(calendar, &rule, label, false);
}

static void
add_entry(IcalReader *reader, const IcalEntry *entry)
{
	Import *import = (Import *) reader;
	MemoryContext caller = MemoryContextSwitchTo(import->entry_context);
	const char *label =
		entry->label != NULL ? label_in_server_encoding(import, entry->label) : NULL;

	if (entry->kind != ICAL_LEFT_OUT)
	{
		import->line = entry->line;
		import->added +=
			store_entry(import->calendar, entry, label != NULL ? cstring_to_text(label) : NULL);
		import->line = 0;
	}
	else if (import->left_out++ < MAX_LEFT_OUT_WARNINGS)
		import_report_left_out(import->calendar, entry, label);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(import->entry_context);
}

static void
report_line(void *argument)
{
	const Import *import = argument;

	if (import->line > 0)
		errcontext("iCalendar event at line %d", import->line);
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
	Import import = {.reader = {.allocate = allocate,
								.add_entry = add_entry,
								.zone_offset = zone_offset,
								.mend_labels = encoding == PG_UTF8},
					 .encoding = encoding};
	ErrorContextCallback callback = {error_context_stack, report_line, &import};
	MemoryContext file_context;
	MemoryContext caller;

	calendar_require_argument(fcinfo, 2, "observances");
	import.reader.skip_observances = !PG_GETARG_BOOL(2);
	import.calendar = calendar_begin_change(fcinfo);
	file_context =
		AllocSetContextCreate(CurrentMemoryContext, "qcron iCalendar file", ALLOCSET_DEFAULT_SIZES);
	import.entry_context =
		AllocSetContextCreate(file_context, "qcron iCalendar entry", ALLOCSET_DEFAULT_SIZES);

	caller = MemoryContextSwitchTo(file_context);
	error_context_stack = &callback;
	if (!ical_read(&import.reader, VARDATA_ANY(file), VARSIZE_ANY_EXHDR(file)))
		import_report_error(&import.reader.error);
	error_context_stack = callback.previous;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(file_context);

	import_report_remarks(&import.reader);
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
