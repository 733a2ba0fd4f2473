/*
 * schedule.c
 *		Reads a schedule as pg_cron does.
 *
 * pg_cron takes less than cronexpr, and passes over text that cronexpr would
 * give a meaning: to it "0 0 9 * * *" is midnight on the 9th, and "1#2" is every
 * Monday.  So the part that it reads is picked out here, and only that is
 * handed to the engine.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "cron/write/format.h"
#include "pgcron/schedule.h"
#include "pgcron/settings.h"
#include "type/cronexpr.h"

#define MAX_SCHEDULE_BYTES 999
#define MAX_SECONDS 59

#define BLANKS " \t"
#define FIELD_ENDS " \t\n"
#define WHITESPACE " \t\n\r\f\v"
#define DIGITS "0123456789"
#define ALPHANUMERICS DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define NAME_LENGTH 3

typedef struct Field
{
	long first;
	long last;
	const char *names; /* of NAME_LENGTH letters each, from first on */
} Field;

static const Field fields[] = {
	[CRON_MINUTE] = {0, 59, ""},
	[CRON_HOUR] = {0, 23, ""},
	[CRON_DAY] = {1, 31, ""},
	[CRON_MONTH] = {1, 12, "janfebmaraprmayjunjulaugsepoctnovdec"},
	[CRON_WEEKDAY] = {0, 7, "sunmontuewedthufrisat"},
};

static const Field step_field = {1, PG_INT32_MAX, ""};

typedef struct Reader
{
	const char *next;
	StringInfoData kept; /* for the engine */
	PgCronSchedule schedule;
} Reader;

static bool
keep_if(Reader *reader, char expected)
{
	if (*reader->next != expected)
		return false;
	appendStringInfoChar(&reader->kept, *reader->next++);
	return true;
}

static bool
read_value(Reader *reader, const Field *field, long *value)
{
	const char *word = reader->next;
	size_t length = strspn(word, ALPHANUMERICS);

	reader->next += length;
	*value = length > 0 && strspn(word, DIGITS) == length ? strtol(word, NULL, 10) : -1;
	for (const char *name = field->names; *name != '\0'; name += NAME_LENGTH)
	{
		if (length == NAME_LENGTH && pg_strncasecmp(word, name, length) == 0)
			*value = field->first + (name - field->names) / NAME_LENGTH;
	}
	return *value >= field->first && *value <= field->last;
}

static bool
keep_value(Reader *reader, const Field *field, long *value)
{
	if (!read_value(reader, field, value))
		return false;

	/* Any step longer than its field means the same. */
	appendStringInfo(&reader->kept, "%ld", Min(*value, 60));
	return true;
}

static bool
read_term(Reader *reader, const Field *field)
{
	long first;
	long last;
	long step;

	if (!keep_if(reader, '*'))
	{
		if (!keep_value(reader, field, &first))
			return false;
		if (!keep_if(reader, '-'))
			return *reader->next != '/';
		if (!keep_value(reader, field, &last))
			return false;
		reader->schedule.has_backward_range |= last < first;
	}
	if (!keep_if(reader, '/'))
		return true;
	if (!keep_value(reader, &step_field, &step))
		return false;
	reader->schedule.has_long_step |= step > field->last;
	return true;
}

static bool
read_list(Reader *reader, const Field *field)
{
	do
	{
		if (!read_term(reader, field))
			return false;
	} while (keep_if(reader, ','));
	return true;
}

static void
ignore(Reader *reader, size_t length)
{
	reader->schedule.has_ignored_text |= strspn(reader->next, WHITESPACE) < length;
	reader->next += length;
}

static bool
read_fields(Reader *reader)
{
	for (int field = CRON_MINUTE; field <= CRON_WEEKDAY; field++)
	{
		if (field == CRON_DAY && keep_if(reader, '$'))
		{
			if (strspn(reader->next, BLANKS) == 0)
				return false;
		}
		else if (!read_list(reader, &fields[field]))
			return false;

		ignore(reader, strcspn(reader->next, FIELD_ENDS));
		reader->next += strspn(reader->next, BLANKS);
		appendStringInfoChar(&reader->kept, ' ');
	}
	return true;
}

/* Keeps nothing of those that mean the start of the server. */
static bool
read_macro(Reader *reader)
{
	static const char *const macros[] = {"@yearly", "@annually", "@monthly", "@weekly",
										 "@daily",	"@midnight", "@hourly"};
	char *word = pnstrdup(reader->next, strcspn(reader->next, FIELD_ENDS));

	reader->next += strlen(word);
	for (size_t i = 0; i < lengthof(macros); i++)
	{
		if (strcmp(word, macros[i]) == 0)
			appendStringInfoString(&reader->kept, word);
	}
	return reader->kept.len > 0 || strcmp(word, "@reboot") == 0 || strcmp(word, "@restart") == 0;
}

static const char *
skip_comments(const char *input)
{
	input += strspn(input, FIELD_ENDS);
	while (*input == '#')
	{
		input += strcspn(input, "\n");
		input += strspn(input, FIELD_ENDS);
	}
	return input;
}

/* Unix cron cannot always say that both day fields must match, but Spring's always means it. */
static void
need_both_days(CronParsed *parsed)
{
	static const CronDialect dialect = CRON_SPRING;
	char text[CRON_FORMAT_SIZE];
	CronPhrase phrase = cron_phrase_in(text, sizeof(text));
	CronError error;

	parsed->expr.either_day = false;
	if (!cron_format_expr(&parsed->expr, dialect, &phrase, &error) ||
		!cronexpr_parse(text, phrase.length, &dialect, parsed, &error))
		cronexpr_raise(&error, NULL);
}

static bool
read_cron(const char *input, PgCronSchedule *schedule)
{
	static const CronDialect dialect = CRON_UNIX;
	Reader reader = {.next = skip_comments(input)};
	CronParsed parsed;
	CronError error;

	initStringInfo(&reader.kept);
	if (!(*reader.next == '@' ? read_macro(&reader) : read_fields(&reader)))
		return false;
	ignore(&reader, strlen(reader.next));

	*schedule = reader.schedule;
	if (reader.kept.len > 0)
	{
		if (!cronexpr_parse(reader.kept.data, reader.kept.len, &dialect, &parsed, &error))
			cronexpr_raise(&error, NULL);
		if (parsed.expr.either_day && settings_flag(SETTING_BOTH_DAYS))
			need_both_days(&parsed);
		schedule->expr = cronexpr_from_parsed(&parsed);
	}
	return true;
}

static bool
read_seconds(const char *input, PgCronSchedule *schedule)
{
	char *rest;
	long seconds = strtol(input, &rest, 10);

	rest += strspn(rest, WHITESPACE);
	if (seconds < 1 || seconds > MAX_SECONDS ||
		pg_strncasecmp(rest, "second", strlen("second")) != 0)
		return false;

	rest += strlen("second");
	if (pg_ascii_tolower(*rest) == 's')
		rest += 1 + strspn(rest + 1, WHITESPACE);
	*schedule = (PgCronSchedule){.seconds = (int) seconds};
	return *rest == '\0';
}

bool
pgcron_try_schedule(const char *input, PgCronSchedule *schedule)
{
	return strlen(input) <= MAX_SCHEDULE_BYTES &&
		   (read_cron(input, schedule) || read_seconds(input, schedule));
}

PgCronSchedule
pgcron_read_schedule(const char *input)
{
	int length = (int) strlen(input);
	PgCronSchedule schedule = {0};

	if (!pgcron_try_schedule(input, &schedule))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("invalid schedule: %s",
					   pnstrdup(input, pg_mbcliplen(input, length, MAX_SCHEDULE_BYTES + 1))),
				errhint("Give five cron fields, as in '30 3 * * 6', a macro such as '@daily', or "
						"from '1 second' to '59 seconds'. qcron.schedule() takes more."));
	return schedule;
}

const char *
pgcron_schedule_caveat(const PgCronSchedule *schedule)
{
	StringInfoData caveat;

	initStringInfo(&caveat);
	if (schedule->has_ignored_text)
		appendStringInfo(&caveat, "as in pg_cron, only \"%s\" of the schedule counts",
						 schedule->expr != 0 ? cronexpr_to_cstring(schedule->expr) : "@reboot");
	if (schedule->has_backward_range)
		appendStringInfo(&caveat, "%sa backward range wraps around, which in pg_cron it may not",
						 caveat.len > 0 ? "; " : "");
	if (schedule->has_long_step)
		appendStringInfo(&caveat,
						 "%sa step longer than its field picks only the first value, and pg_cron "
						 "refuses it since 1.6.5",
						 caveat.len > 0 ? "; " : "");
	return caveat.len > 0 ? caveat.data : NULL;
}
