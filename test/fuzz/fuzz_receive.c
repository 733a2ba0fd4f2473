/*
 * fuzz_receive.c
 *		Fuzzes the decoders of the binary protocol and of the stored form.
 */
#include "cron/stored/stored.h"
#include "parsed_check.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	CronParsed parsed;
	CronError error;
	CronExpr expr;

	if (cron_receive(data, size, &parsed, &error))
		check_parsed(&parsed);
	else
		check_refusal(&error);

	/* Only a damaged page could hold these bytes, but even that must not crash a search. */
	if (cron_load(data, size, &expr) != 0)
		check_search(&expr);
	return 0;
}
