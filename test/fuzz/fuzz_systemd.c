/*
 * fuzz_systemd.c
 *		Fuzzes systemd's calendar events: the input is read as one, and written as one.
 */
#undef NDEBUG
#include <assert.h>

#include "cron/foreign/systemd.h"
#include "cron/write/format.h"
#include "parsed_check.h"

#define FIRES_COMPARED 20

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Weekdays may come back as "#" or as plain days, so the sets themselves need not be equal. */
static void
check_same_fires(const CronExpr *a, const CronExpr *b)
{
	CronSchedule first = {a, NULL, NULL};
	CronSchedule second = {b, NULL, NULL};
	CronTime after = 0;

	for (int i = 0; i < FIRES_COMPARED; i++)
	{
		CronTime fire = 0;
		CronTime other = 0;
		bool fires = cron_next(&first, after, &fire);

		assert(cron_next(&second, after, &other) == fires);
		if (!fires)
			return;
		assert(fire == other);
		after = fire + (CronTime) i * 86400;
	}
}

static void
check_writing(const CronExpr *expr)
{
	char event[CRON_FORMAT_SIZE];
	CronPhrase phrase = cron_phrase_in(event, sizeof(event));
	CronParsed back;
	CronError error;

	if (!cron_systemd_format(expr, &phrase, &error))
	{
		check_refusal(&error);
		return;
	}
	assert(cron_systemd_check(event, phrase.length, &error));
	assert(cron_systemd_parse(event, phrase.length, &back, &error));
	check_same_fires(expr, &back.expr);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *text = (const char *) data;
	CronParsed parsed;
	CronError error;

	if (!cron_systemd_check(text, size, &error))
		check_refusal(&error);
	if (cron_systemd_parse(text, size, &parsed, &error))
	{
		check_parsed(&parsed);
		check_writing(&parsed.expr);
	}
	if (cron_parse(text, size, &parsed, NULL))
		check_writing(&parsed.expr);
	return 0;
}
