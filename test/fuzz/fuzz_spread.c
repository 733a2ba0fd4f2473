/*
 * fuzz_spread.c
 *		Fuzzes the reader of H and ~.  The input is the text, a line end and the key.
 */
#include "cron/foreign/spread.h"
#include "parsed_check.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *text = (const char *) data;
	const char *line_end = memchr(text, '\n', size);
	size_t length = line_end != NULL ? (size_t) (line_end - text) : size;
	size_t key_start = length + (line_end != NULL);
	CronParsed parsed;
	CronError error;

	if (cron_spread(text, length, text + key_start, size - key_start, &parsed, &error))
		check_parsed(&parsed);
	else
		check_refusal(&error);
	return 0;
}
