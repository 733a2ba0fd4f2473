/*
 * macros.c
 *		@daily and the like.
 */
#include "cron/read/reader.h"

typedef struct Macro
{
	const char *name;
	uint32_t hours;
	uint32_t days;
	uint16_t months;
	uint8_t weekdays;
} Macro;

static const Macro *
find_macro(const char *name, size_t length)
{
	static const Macro macros[] = {
		{"hourly", CRON_ALL_HOURS, CRON_ALL_DAYS, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"daily", 1, CRON_ALL_DAYS, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"midnight", 1, CRON_ALL_DAYS, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"weekly", 1, CRON_ALL_DAYS, CRON_ALL_MONTHS, 1},
		{"monthly", 1, 1, CRON_ALL_MONTHS, CRON_ALL_WEEKDAYS},
		{"yearly", 1, 1, 1, CRON_ALL_WEEKDAYS},
		{"annually", 1, 1, 1, CRON_ALL_WEEKDAYS},
	};

	for (size_t i = 0; i < sizeof(macros) / sizeof(macros[0]); i++)
	{
		if (cron_is_word(name, length, macros[i].name))
			return &macros[i];
	}
	return NULL;
}

bool
cron_is_macro_name(const char *name, size_t length)
{
	return find_macro(name, length) != NULL;
}

bool
cron_read_macro(CronParsed *parsed, CronError *error)
{
	const char *body = cron_slice_text(parsed, parsed->body);
	const Macro *macro = find_macro(body + 1, parsed->body.length - 1U);
	CronExpr *expr = &parsed->expr;

	if (macro == NULL)
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "unknown macro \"%.*s%s\"",
				  CRON_QUOTE(body, parsed->body.length));
		return cron_hint(
			error,
			"The macros are @yearly, @annually, @monthly, @weekly, @daily, @midnight and @hourly.");
	}
	expr->seconds = expr->minutes = 1;
	expr->hours = macro->hours;
	expr->days = macro->days;
	expr->months = macro->months;
	expr->weekdays = macro->weekdays;
	expr->any_year = true;
	return true;
}
