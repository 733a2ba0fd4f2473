/*
 * report.c
 *		How a run that cannot write its own record hands its details to the scheduler.
 *
 * That is a run that did not succeed, or one in another database.  Its status
 * and message are in the ticket itself, so they arrive even when memory is
 * short.  The details are larger and often absent, and are allocated apart.
 */
#include "postgres.h"

#include "catalog/pg_conversion.h"
#include "catalog/pg_namespace.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "jobs/ipc/report.h"

typedef struct PackedTexts
{
	uint32 sizes[RUN_TEXTS]; /* with the terminator; 0 for a text that is absent */
	char texts[FLEXIBLE_ARRAY_MEMBER];
} PackedTexts;

bool qcron_keep_output = true;

void
report_attach(Ticket *ticket, const RunDetails *details)
{
	PackedTexts header;
	PackedTexts *packed;
	Size total = 0;
	char *cursor;

	Assert(ticket->state == TICKET_RUNNING && !DsaPointerIsValid(ticket->texts));
	ticket->rows = details->rows;
	for (int i = 0; i < RUN_TEXTS; i++)
	{
		header.sizes[i] = details->texts[i] != NULL ? strlen(details->texts[i]) + 1 : 0;
		total += header.sizes[i];
	}
	if (total == 0)
		return;

	ticket->texts = dsa_allocate(shared_area(), offsetof(PackedTexts, texts) + total);
	packed = dsa_get_address(shared_area(), ticket->texts);
	memcpy(packed->sizes, header.sizes, sizeof(header.sizes));
	cursor = packed->texts;
	for (int i = 0; i < RUN_TEXTS; i++)
	{
		if (details->texts[i] != NULL)
			memcpy(cursor, details->texts[i], header.sizes[i]);
		cursor += header.sizes[i];
	}
}

static char *
without_invalid_bytes(const char *text, int encoding)
{
	char *copy = pstrdup(text);
	int length = (int) strlen(copy);
	int valid = 0;

	while ((valid += pg_encoding_verifymbstr(encoding, copy + valid, length - valid)) < length)
		copy[valid] = '?';
	return copy;
}

/* The server's own conversion, which no search_path can replace. */
static Oid
find_conversion(int from, int to)
{
	return FindDefaultConversion(PG_CATALOG_NAMESPACE, from, to);
}

static char *
convert(const char *text, int from, int to)
{
	Oid conversion = find_conversion(from, to);
	char *source = without_invalid_bytes(text, from);
	int length = (int) strlen(source);
	int room = (length + 1) * MAX_CONVERSION_GROWTH + 1;
	char *piece = palloc(room);
	StringInfoData converted;

	initStringInfo(&converted);
	for (int done = 0; done < length;)
	{
		if (OidIsValid(conversion))
		{
			done +=
				pg_do_encoding_conversion_buf(conversion, from, to, (unsigned char *) source + done,
											  length - done, (unsigned char *) piece, room, true);
			appendStringInfoString(&converted, piece);
		}

		/* The conversion stops at a character that it has no equivalent for. */
		if (done < length)
		{
			appendStringInfoChar(&converted, IS_HIGHBIT_SET(source[done]) ? '?' : source[done]);
			done += pg_encoding_mblen(from, source + done);
		}
	}
	return converted.data;
}

char *
report_readable(const char *text, int encoding)
{
	int own = GetDatabaseEncoding();

	if (encoding == own || encoding == PG_SQL_ASCII || own == PG_SQL_ASCII)
		return without_invalid_bytes(text, own);
	if (OidIsValid(find_conversion(encoding, own)))
		return convert(text, encoding, own);
	return convert(convert(text, encoding, PG_UTF8), PG_UTF8, own);
}

static void
unpack_texts(const Ticket *ticket, RunDetails *details)
{
	const PackedTexts *packed = dsa_get_address(shared_area(), ticket->texts);
	const char *cursor = packed->texts;

	for (int i = 0; i < RUN_TEXTS; i++)
	{
		if (packed->sizes[i] > 0)
			details->texts[i] = report_readable(cursor, ticket->encoding);
		cursor += packed->sizes[i];
	}
}

void
report_to_run(const Ticket *ticket, Run *run)
{
	Assert(ticket->state == TICKET_DONE && ticket->outcome == OUTCOME_REPORTED);
	run->status = ticket->status;
	run->started_at = ticket->started_at;
	run->finished_at = ticket->finished_at;
	run->pid = ticket->pid;
	run->sqlerrcode = ticket->sqlerrcode;
	run->message = report_readable(ticket->message, ticket->encoding);
	run->details = (RunDetails){.has_rows = ticket->started_at != 0, .rows = ticket->rows};
	if (DsaPointerIsValid(ticket->texts))
		unpack_texts(ticket, &run->details);

	/* A runner in another database has gone by the setting there, but the record is kept here. */
	if (ticket->database != ticket->home && !qcron_keep_output)
		run->details.texts[RUN_TEXT_OUTPUT] = run->details.texts[RUN_TEXT_RESULT] = NULL;
}
