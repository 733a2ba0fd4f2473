/*
 * fuzz_inspect.c
 *		Whatever the parser takes can be described, formatted and reviewed.
 */
#include <stdlib.h>
#include <string.h>

#include "cron/read/strict.h"
#include "cron/search/gap.h"
#include "cron/write/describe.h"
#include "cron/write/format.h"
#include "cron/write/warnings.h"

#define HALF_YEAR INT64_C(15778800)

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void
require(bool condition)
{
	if (!condition)
		abort();
}

/* Changes by an hour twice a year, at a different time of day each time. */
static void
seasonal_span(CronZone *zone, CronTime instant, CronSpan *span)
{
	CronTime season = (instant - CRON_TIME_MIN) / HALF_YEAR;

	(void) zone;
	span->start = CRON_TIME_MIN + season * HALF_YEAR;
	span->end = span->start + HALF_YEAR;
	span->offset = season % 2 == 0 ? 0 : 3600;
	span->previous_offset = 3600 - span->offset;
}

static void
check_warning(const char *warning, void *context)
{
	(void) context;
	require(strstr(warning, ": ") != NULL && strlen(warning) < CRON_WARNING_SIZE - 1);
}

/* What an engine takes can be formatted for it, and what is formatted reads back. */
static void
check_dialect(const char *input, size_t length, CronDialect dialect)
{
	char text[CRON_FORMAT_SIZE];
	CronPhrase phrase = cron_phrase_in(text, sizeof(text));
	CronParsed parsed;
	CronParsed back;
	CronError error;

	if (!cron_parse_as(input, length, dialect, &parsed, &error))
		return;
	if (cron_format_expr(&parsed.expr, dialect, &phrase, &error))
		require(cron_parse_as(text, phrase.length, dialect, &back, &error) &&
				cron_compare(&parsed.expr, &back.expr) == 0);
	else
		require(!cron_check_strictly(input, length, &parsed, &error));
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char text[CRON_DESCRIPTION_SIZE];
	CronPhrase phrase = cron_phrase_in(text, sizeof(text));
	CronZone zone = {seasonal_span};
	CronParsed parsed;
	CronError error;
	int64_t gap;

	for (int dialect = 0; dialect < CRON_DIALECT_COUNT; dialect++)
		check_dialect((const char *) data, size, (CronDialect) dialect);
	if (!cron_parse((const char *) data, size, &parsed, &error))
		return 0;

	cron_describe_expr(&parsed.expr, &phrase);
	require(phrase.length < sizeof(text) - 1);
	require(!cron_shortest_gap(&parsed.expr, &gap) || gap > 0);
	cron_visit_warnings(&parsed, &zone, NULL, 112 * HALF_YEAR, check_warning, NULL);
	return 0;
}
