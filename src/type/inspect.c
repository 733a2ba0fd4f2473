/*
 * inspect.c
 *		SQL functions that tell about an expression: its meaning in English, its
 *		pitfalls, a month of it and its least gap.
 */
#include "postgres.h"

#include "access/xact.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/timestamp.h"
#include "utils/tuplestore.h"

#include "cron/civil.h"
#include "cron/search/gap.h"
#include "cron/write/describe.h"
#include "cron/write/preview.h"
#include "cron/write/warnings.h"
#include "type/call.h"
#include "type/cronexpr.h"
#include "type/zone.h"

PG_FUNCTION_INFO_V1(cronexpr_describe);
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

/* Some warnings go by the spelling, which only the text has. */
static void
parse_again(Datum value, CronParsed *parsed)
{
	char *input = cronexpr_to_cstring(value);
	CronError error;

	if (!cronexpr_parse(input, strlen(input), NULL, parsed, &error))
		cronexpr_raise(&error, NULL);
	pfree(input);
}

static void
list_warning(const char *warning, void *context)
{
	List **list = context;

	*list = lappend(*list, pstrdup(warning));
}

List *
cronexpr_misreadings(Datum value)
{
	List *misreadings = NIL;
	CronParsed parsed;

	parse_again(value, &parsed);
	cron_visit_misreadings(&parsed, list_warning, &misreadings);
	return misreadings;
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
	CronTime now = cronexpr_time_floor(GetCurrentTransactionStartTimestamp());
	CronParsed parsed;
	CronSchedule schedule;

	parse_again(PG_GETARG_DATUM(0), &parsed);
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	schedule = cronexpr_call_schedule(fcinfo, 1, &parsed.expr);
	cron_visit_warnings(&parsed, schedule.zone, schedule.calendar, now, return_warning,
						fcinfo->resultinfo);
	return (Datum) 0;
}
