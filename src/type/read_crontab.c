/*
 * read_crontab.c
 *		qcron.read_crontab: a crontab's entries as rows.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/tuplestore.h"

#include "pg_version.h"
#include "type/cronexpr.h"
#include "type/read_crontab.h"
#include "type/zone.h"

PG_FUNCTION_INFO_V1(qcron_read_crontab);

typedef enum Column
{
	COLUMN_LINE,
	COLUMN_SCHEDULE,
	COLUMN_ZONE,
	COLUMN_COMMAND,
	COLUMN_STDIN,
	COLUMN_COUNT
} Column;

typedef struct Reader
{
	ReturnSetInfo *result;
	int line_number;
	const CronZone *zone; /* of the last CRON_TZ; NULL if there is none */
} Reader;

CrontabText
crontab_text(const text *crontab)
{
	const char *start = VARDATA_ANY(crontab);

	return (CrontabText){start, start + VARSIZE_ANY_EXHDR(crontab)};
}

char *
crontab_unescape(CrontabText escaped)
{
	char *result = palloc(cron_crontab_length(escaped) + 1);

	result[cron_crontab_unescape(escaped, result)] = '\0';
	return result;
}

/* cronie draws each ~ at random.  The command is a key that stays when lines move. */
static Datum
spread_schedule(const CrontabLine *line)
{
	text *schedule =
		cstring_to_text_with_len(line->schedule.start, (int) cron_crontab_length(line->schedule));
	char *key = crontab_unescape(line->command);

	return DirectFunctionCall2(cronexpr_spread, PointerGetDatum(schedule),
							   CStringGetTextDatum(key));
}

Datum
crontab_schedule(const CrontabLine *line)
{
	static const CronDialect dialect = CRON_UNIX;
	size_t length = cron_crontab_length(line->schedule);
	CronParsed parsed;
	CronError error;

	if (memchr(line->schedule.start, '~', length) != NULL)
		return spread_schedule(line);
	if (!cronexpr_parse(line->schedule.start, length, &dialect, &parsed, &error))
		cronexpr_raise(&error, NULL);
	return cronexpr_from_parsed(&parsed);
}

void
crontab_check_entry(const CrontabLine *line)
{
	if (line->kind == CRONTAB_ANACRON)
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("entry is from an anacrontab, and needs qcron.schedule_every"),
				errhint("anacron runs a command every so many days, at no set time. Give that "
						"period as an interval, such as '7 days'."));
	if (line->kind == CRONTAB_TOO_SHORT)
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("entry ends before its command"),
				errhint("Write five time fields or a macro such as @daily, then the command, "
						"all on one line. Start a comment with \"#\"."));
	if (line->kind == CRONTAB_EXTRA_FIELD)
		ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
				errmsg("entry has more than five time fields"),
				errhint("A crontab has no field for seconds or years, and no spaces in a list."));
}

static void
add_row(const Reader *reader, const CrontabLine *line)
{
	Datum values[COLUMN_COUNT] = {0};
	bool nulls[COLUMN_COUNT] = {
		[COLUMN_SCHEDULE] = line->kind == CRONTAB_STARTUP_JOB,
		[COLUMN_ZONE] = reader->zone == NULL,
		[COLUMN_STDIN] = line->input.start == NULL,
	};

	values[COLUMN_LINE] = Int32GetDatum(reader->line_number);
	if (!nulls[COLUMN_SCHEDULE])
		values[COLUMN_SCHEDULE] = crontab_schedule(line);
	if (!nulls[COLUMN_ZONE])
		values[COLUMN_ZONE] = CStringGetTextDatum(cronexpr_zone_name(reader->zone));
	values[COLUMN_COMMAND] = CStringGetTextDatum(crontab_unescape(line->command));
	if (!nulls[COLUMN_STDIN])
		values[COLUMN_STDIN] = CStringGetTextDatum(crontab_unescape(line->input));
	tuplestore_putvalues(reader->result->setResult, reader->result->setDesc, values, nulls);
}

static const CronZone *
named_zone(CrontabText name)
{
	Size length = cron_crontab_length(name);

	return length == 0 ? NULL : cronexpr_zone(pnstrdup(name.start, length));
}

static void
read_line(Reader *reader, const CrontabLine *line)
{
	crontab_check_entry(line);
	if (line->kind == CRONTAB_ZONE)
		reader->zone = named_zone(line->value);
	else if (line->kind == CRONTAB_JOB || line->kind == CRONTAB_STARTUP_JOB)
		add_row(reader, line);
}

/* Puts the line in the message itself, since many clients show no error context. */
static void
rethrow_with_line(const Reader *reader)
{
	ErrorData *error = CopyErrorData();

	FlushErrorState();
	if (ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_DATA_EXCEPTION)
		error->message = psprintf("crontab line %d: %s", reader->line_number, error->message);
	ReThrowError(error);
}

static void
read_lines(Reader *reader, CrontabText rest)
{
	MemoryContext line_context =
		AllocSetContextCreate(CurrentMemoryContext, "crontab line", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller_context = MemoryContextSwitchTo(line_context);
	CrontabLine line;

	while (cron_crontab_next_line(&rest, &line))
	{
		CHECK_FOR_INTERRUPTS();
		reader->line_number++;
		read_line(reader, &line);
		MemoryContextReset(line_context);
	}
	MemoryContextSwitchTo(caller_context);
	MemoryContextDelete(line_context);
}

Datum
qcron_read_crontab(PG_FUNCTION_ARGS)
{
	CrontabText crontab = crontab_text(PG_GETARG_TEXT_PP(0));
	MemoryContext caller_context = CurrentMemoryContext;
	Reader *reader = palloc0(sizeof(Reader)); /* off the stack, so it outlasts the longjmp */

	InitMaterializedSRF(fcinfo, 0);
	reader->result = (ReturnSetInfo *) fcinfo->resultinfo;

	PG_TRY();
	{
		read_lines(reader, crontab);
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(caller_context);
		rethrow_with_line(reader);
	}
	PG_END_TRY();
	return (Datum) 0;
}
