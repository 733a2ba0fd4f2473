/*
 * fuzz_ical.c
 *		Any bytes give the iCalendar reader holidays that can be stored, or an
 *		error that names a line.
 */
#include <assert.h>
#include <string.h>

#include "../unit/ical_arena.h"
#include "cron/civil.h"
#include "cron/read/parse.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static size_t file_size;

static void
check_holiday(IcalReader *reader __attribute__((unused)), const IcalHoliday *holiday)
{
	assert(holiday->line >= 1 && (size_t) holiday->line <= file_size);
	assert(holiday->length >= 1);
	assert(holiday->first_day >= cron_days_from_date(1, 1, 1));
	assert(holiday->first_day + holiday->length <= cron_days_from_date(20000, 1, 1));
	assert(holiday->label == NULL || strlen(holiday->label) < 2 * file_size);
	if (holiday->rule != NULL)
	{
		CronParsed parsed;
		CronError error;
		bool valid = cron_parse(holiday->rule, strlen(holiday->rule), &parsed, &error);

		assert(valid && parsed.expr.any_year && !parsed.expr.either_day);
		assert(holiday->length <= ICAL_MAX_RULE_DAYS);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	IcalReader reader = {.add_holiday = check_holiday, .skip_observances = size % 2 == 0};

	file_size = size;
	if (arena_read(&reader, (const char *) data, size))
		return 0;
	assert(reader.error.line >= 1 && (size_t) reader.error.line <= size + 1);
	assert(reader.error.message[0] != '\0');
	for (const char *c = reader.error.message; *c != '\0'; c++)
		assert(*c >= ' ' && *c <= '~');
	return 0;
}
