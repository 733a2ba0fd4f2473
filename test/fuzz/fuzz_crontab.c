/*
 * fuzz_crontab.c
 *		The crontab reader stays inside any input, and comes to its end.
 */
#include <stdint.h>
#include <stdlib.h>

#include "cron/foreign/crontab.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void
check_part(CrontabText part, CrontabText line)
{
	char *unescaped;

	if (part.start == NULL)
		return;
	if (part.start < line.start || part.start > part.end || part.end > line.end)
		abort();
	if (part.start == part.end)
		return;
	unescaped = malloc(cron_crontab_length(part));
	cron_crontab_unescape(part, unescaped);
	free(unescaped);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CrontabText rest = {(const char *) data, (const char *) data + size};
	CrontabText consumed = {rest.start, rest.start};
	CrontabLine line;

	while (cron_crontab_next_line(&rest, &line))
	{
		consumed = (CrontabText){consumed.end, rest.start};
		if (consumed.start >= consumed.end)
			abort();
		check_part(line.name, consumed);
		check_part(line.value, consumed);
		check_part(line.schedule, consumed);
		check_part(line.command, consumed);
		check_part(line.input, consumed);
	}
	return 0;
}
