/*
 * fuzz_ical.c
 *		Any bytes give the iCalendar reader entries that can be stored, or an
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
check_entry(IcalReader *reader __attribute__((unused)), const IcalEntry *entry)
{
	assert(entry->line >= 1 && (size_t) entry->line <= file_size);
	assert(entry->length >= 1);
	assert(entry->first_day >= cron_days_from_date(1, 1, 1));
	assert(entry->first_day + entry->length <= cron_days_from_date(20000, 1, 1));
	assert(entry->label == NULL || strlen(entry->label) < 5 * file_size);
	assert(entry->kind != ICAL_WORKDAY || (entry->length == 1 && entry->rule == NULL));
	if (entry->rule != NULL)
	{
		CronParsed parsed;
		CronError error;
		bool valid = cron_parse(entry->rule, strlen(entry->rule), &parsed, &error);

		assert(valid && parsed.expr.any_year && !parsed.expr.either_day);
		assert(entry->length <= ICAL_MAX_RULE_DAYS);
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	IcalReader reader = {
		.add_entry = check_entry, .skip_observances = size % 2 == 0, .mend_labels = true};

	file_size = size;
	if (arena_read(&reader, (const char *) data, size))
		return 0;
	assert(reader.error.line >= 1 && (size_t) reader.error.line <= size + 1);
	assert(reader.error.message[0] != '\0');
	for (const char *c = reader.error.message; *c != '\0'; c++)
		assert(*c >= ' ' && *c <= '~');
	return 0;
}
