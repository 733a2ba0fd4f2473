/*
 * refusal.c
 *		Filling in a CronError.
 */
#include "cron/read/refusal.h"

#include <stdarg.h>
#include <stdio.h>

bool
cron_fail(CronError *error, CronErrorCode code, const char *format, ...)
{
	va_list arguments;

	if (error == NULL)
		return false;
	error->code = code;
	error->hint[0] = '\0';
	va_start(arguments, format);
	(void) vsnprintf(error->message, sizeof(error->message), format, arguments);
	va_end(arguments);
	return false;
}

bool
cron_hint(CronError *error, const char *format, ...)
{
	va_list arguments;

	if (error == NULL)
		return false;
	va_start(arguments, format);
	(void) vsnprintf(error->hint, sizeof(error->hint), format, arguments);
	va_end(arguments);
	return false;
}

bool
cron_refuse_length(CronError *error)
{
	return cron_fail(error, CRON_ERROR_TOO_LONG, "text is longer than %d bytes", CRON_MAX_TEXT);
}

bool
cron_refuse_zone(const char *text, int length, CronError *error)
{
	cron_fail(error, CRON_ERROR_SYNTAX, "\"%.*s%s\" sets a time zone, which an expression cannot",
			  CRON_QUOTE(text, length));
	return cron_hint(error, "Drop it, and pass the zone's name as the zone argument.");
}

bool
cron_refuse_instant(const char *text, int length, CronError *error)
{
	cron_fail(error, CRON_ERROR_SYNTAX, "\"%.*s%s\" is a single instant, not a cron expression",
			  CRON_QUOTE(text, length));
	return cron_hint(error, "To run SQL once, use a one-off job: qcron.schedule_at().");
}
