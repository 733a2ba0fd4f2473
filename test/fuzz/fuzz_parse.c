/*
 * fuzz_parse.c
 *		Fuzzes the expression parser, unaided and in each dialect.
 */
#include "parsed_check.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CronParsed parsed;
	CronError error;

	if (cron_parse((const char *) data, size, &parsed, &error))
		check_parsed(&parsed);
	else
		check_refusal(&error);

	for (int dialect = 0; dialect < CRON_DIALECT_COUNT; dialect++)
	{
		if (cron_parse_as((const char *) data, size, (CronDialect) dialect, &parsed, &error))
			check_parsed(&parsed);
		else
			check_refusal(&error);
	}
	return 0;
}
