/*
 * inspect.c
 *		SQL functions that tell about an expression: its meaning in English, its
 *		text for another engine, its pitfalls, a month of it and its least gap.
 */
#include "postgres.h"

#include "access/xact.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "cron/civil.h"
#include "cron/read/strict.h"
#include "cron/search/gap.h"
#include "cron/write/describe.h"
#include "cron/write/format.h"
#include "cron/write/preview.h"
#include "cron/write/warnings.h"
#include "type/cronexpr.h"
#include "type/zone.h"

PG_FUNCTION_INFO_V1(cronexpr_describe);
PG_FUNCTION_INFO_V1(cronexpr_format);
PG_FUNCTION_INFO_V1(cronexpr_is_strictly_valid);
PG_FUNCTION_INFO_V1(cronexpr_strict_error);
PG_FUNCTION_INFO_V1(cronexpr_min_gap);
PG_FUNCTION_INFO_V1(cronexpr_preview);
PG_FUNCTION_INFO_V1(cronexpr_warnings);

Datum
cronexpr_describe(PG_FUNCTION_ARGS)
{
	char buffer[CRON_DESCRIPTION_SIZE];
	CronPhrase phrase = cron_phrase_in(buffer, sizeof(buffer));
	CronExpr expr;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	cron_describe_expr(&expr, &phrase);
	PG_RETURN_TEXT_P(cstring_to_text(buffer));
}

Datum
cronexpr_format(PG_FUNCTION_ARGS)
{
	CronDialect dialect = cronexpr_dialect(PG_GETARG_DATUM(1));
	char buffer[CRON_FORMAT_SIZE];
	CronPhrase phrase = cron_phrase_in(buffer, sizeof(buffer));
	CronExpr expr;
	CronError error;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	if (!cron_format_expr(&expr, dialect, &phrase, &error))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("cannot format cron expression \"%s\": %s",
							   cronexpr_to_cstring(PG_GETARG_DATUM(0)), error.message)));
	PG_RETURN_TEXT_P(cstring_to_text(buffer));
}

/* For the arguments (text, dialect). */
static bool
parse_strictly(FunctionCallInfo fcinfo, CronError *error)
{
	CronDialect dialect = cronexpr_dialect(PG_GETARG_DATUM(1));
	CronParsed parsed;
	text *input;

	/* This comes first, so that huge text is never fetched. */
	if (!cronexpr_parse_text(PG_GETARG_DATUM(0), &dialect, &parsed, error))
		return false;
	input = PG_GETARG_TEXT_PP(0);
	return cron_check_strictly(VARDATA_ANY(input), VARSIZE_ANY_EXHDR(input), &parsed, error);
}

Datum
cronexpr_is_strictly_valid(PG_FUNCTION_ARGS)
{
	CronError error;

	PG_RETURN_BOOL(parse_strictly(fcinfo, &error));
}

Datum
cronexpr_strict_error(PG_FUNCTION_ARGS)
{
	CronError error;

	if (parse_strictly(fcinfo, &error))
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(cronexpr_error_message(&error)));
}

Datum
cronexpr_min_gap(PG_FUNCTION_ARGS)
{
	CronExpr expr;
	int64_t seconds;
	Interval *gap;

	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	if (!cron_shortest_gap(&expr, &seconds))
		PG_RETURN_NULL();
	gap = palloc0(sizeof(Interval));
	gap->day = (int32) (seconds / SECS_PER_DAY);
	gap->time = seconds % SECS_PER_DAY * USECS_PER_SEC;
	PG_RETURN_INTERVAL_P(gap);
}

Datum
cronexpr_preview(PG_FUNCTION_ARGS)
{
	DateADT day = PG_GETARG_DATEADT(1);
	char buffer[CRON_PREVIEW_SIZE];
	CronPhrase phrase = cron_phrase_in(buffer, sizeof(buffer));
	CronExpr expr;
	CronSchedule schedule;
	CronDate date;

	if (DATE_NOT_FINITE(day) || day >= TIMESTAMP_END_JULIAN - POSTGRES_EPOCH_JDATE)
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("month to preview is out of range for timestamp")));
	cronexpr_unpack(PG_GETARG_DATUM(0), &expr);
	schedule = cronexpr_call_schedule(fcinfo, 2, &expr);
	date = cron_date_from_days(day + (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE));
	cron_preview_month(&schedule, date.year, date.month, &phrase);
	PG_RETURN_TEXT_P(cstring_to_text(buffer));
}

static void
return_warning(const char *warning, void *context)
{
	ReturnSetInfo *result = context;
	Datum value = CStringGetTextDatum(warning);
	bool is_null = false;

	tuplestore_putvalues(result->setResult, result->setDesc, &value, &is_null);
}

Datum
cronexpr_warnings(PG_FUNCTION_ARGS)
{
	char *input = cronexpr_to_cstring(PG_GETARG_DATUM(0));
	CronTime now = cronexpr_time_floor(GetCurrentTransactionStartTimestamp());
	CronParsed parsed;
	CronError error;

	/* Some warnings go by the spelling, which only the text has. */
	if (!cronexpr_parse(input, strlen(input), NULL, &parsed, &error))
		cronexpr_raise(&error, NULL);
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	cron_visit_warnings(&parsed, cronexpr_call_schedule(fcinfo, 1, &parsed.expr).zone, now,
						return_warning, fcinfo->resultinfo);
	return (Datum) 0;
}
