/*
 * explain_notation.c
 *		Recognises refused text that is a schedule in some other notation, and
 *		points to the function that takes it.
 */
#include "cron/read/explain.h"
#include "cron/read/reader.h"

#define DIGITS "0123456789"

/* Whether text is a unit of time, or the start of one, and nothing more. */
static bool
is_unit(const char *text)
{
	static const char *const units[] = {"seconds", "secs", "minutes", "mins",
										"hours",   "hrs",  "days",	  "weeks"};

	for (size_t i = 0; *text != '\0' && i < sizeof(units) / sizeof(units[0]); i++)
	{
		size_t same = 0;

		while (text[same] != '\0' && cron_lower(text[same]) == units[i][same])
			same++;
		if (text[same] == '\0')
			return true;
	}
	return false;
}

/* As in "@every 90s", "rate(5 minutes)", "PT5M", "every hour" and pg_cron's "30 seconds". */
static bool
is_interval(const char *body)
{
	bool has_every = cron_starts_with(body, "every ");
	const char *number = body + (has_every ? strlen("every ") : 0);
	const char *unit = number + strspn(number, DIGITS);

	if (cron_starts_with(body, "@every") || cron_starts_with(body, "rate("))
		return true;
	if (*body == 'P' && cron_is_digit(body[1 + (body[1] == 'T')]))
		return true;
	return (has_every || unit > number) && is_unit(unit + (*unit == ' '));
}

/* As in AWS's "at(2026-11-20T13:00:00)", or a bare timestamp. */
static bool
is_instant(const char *body)
{
	if (cron_starts_with(body, "at(") || cron_starts_with(body, "@at "))
		return true;
	return strspn(body, DIGITS) == 4 && body[4] == '-' && strspn(body + 5, DIGITS) == 2 &&
		   body[7] == '-' && cron_is_digit(body[8]);
}

static bool
contains(const char *text, const char *word)
{
	for (; *text != '\0'; text++)
	{
		if (cron_starts_with(text, word))
			return true;
	}
	return false;
}

/* Weekdays, a date and a time, or some of these, and perhaps a zone. */
static bool
is_systemd_event(const char *body)
{
	int letters = cron_count_letters(body);
	const char *word = body;

	if (cron_starts_with(body, "oncalendar") || cron_starts_with(body, "systemd:") ||
		cron_is_word(body, strlen(body), "minutely") ||
		cron_is_word(body, strlen(body), "quarterly"))
		return true;
	if (letters > 0 && cron_name_lookup(CRON_WEEKDAY, body, letters) < 0)
		return false;
	for (; word != NULL; word = cron_next_word(word))
	{
		if (!cron_is_letter(*word) && strcspn(word, "-~:") >= strcspn(word, " "))
			return false;
	}
	return strchr(body, ':') != NULL || contains(body, "*-") || contains(body, "..");
}

static void
refuse(const char *body, int length, const char *what, const char *hint, CronError *error)
{
	cron_fail(error, CRON_ERROR_SYNTAX, "\"%.*s%s\" %s, not a cron expression",
			  CRON_QUOTE(body, length), what);
	cron_hint(error, "%s", hint);
}

bool
cron_explain_notation(const char *body, int length, CronError *error)
{
	if (cron_starts_with(body, "@reboot"))
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "@reboot is not a time");
		cron_hint(
			error,
			"To run SQL when the server starts, use a start-up job: qcron.schedule_at_startup().");
	}
	else if (is_interval(body))
		refuse(body, length, "is an interval",
			   "Use an interval job, qcron.schedule_every(), or a step, as in \"*/5 * * * *\".",
			   error);
	else if (is_instant(body))
		cron_refuse_instant(body, length, error);
	else if (cron_is_macro_name(body, (size_t) length))
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "macro \"%.*s\" lacks its \"@\"", length, body);
		cron_hint(error, "Write @%.*s.", length, body);
	}
	else if (contains(body, "freq=") || cron_starts_with(body, "rrule"))
		refuse(
			body, length, "is an iCalendar RRULE",
			"Write it as fields: \"0 9 * * MON\" is FREQ=WEEKLY;BYDAY=MO at 09:00. For an INTERVAL, use qcron.schedule_every().",
			error);
	else if (is_systemd_event(body))
		refuse(body, length, "looks like systemd's OnCalendar",
			   "Read it with to_cronexpr(text, 'systemd').", error);
	else
		return false;
	return true;
}
