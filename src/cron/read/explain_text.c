/*
 * explain_text.c
 *		Recognises text that was refused because it is something else: a whole
 *		crontab line, an interval, a zone setting.  Or it has a comment, or a
 *		space that puts the fields out of step.  It only ever rewords an error.
 */
#include "cron/read/explain.h"

/* The start of a word of the text, from 0, or NULL. */
static const char *
find_word(const char *text, int index)
{
	for (; index > 0 && text != NULL; index--)
	{
		text = strchr(text, ' ');
		text = text == NULL ? NULL : text + 1;
	}
	return text;
}

/* As in "@every 90s", "rate(5 minutes)" and pg_cron's "30 seconds". */
static bool
is_interval(const char *body)
{
	static const char *const units[] = {"sec", "min", "hour", "day", "week"};
	const char *unit = body + strspn(body, "0123456789");

	if (cron_starts_with(body + (*body == '@'), "every") || cron_starts_with(body, "rate("))
		return true;
	if (unit == body)
		return false;
	unit += *unit == ' ';
	for (size_t i = 0; i < sizeof(units) / sizeof(units[0]); i++)
	{
		if (cron_starts_with(unit, units[i]) && strchr(unit, ' ') == NULL)
			return true;
	}
	return false;
}

/* Whether a word is more like a program than like a mistyped field. */
static bool
is_command(const char *word)
{
	int letters = cron_count_letters(word);

	if (letters == 0)
		return strchr("./~$([", *word) != NULL && !cron_is_digit(word[1]);
	if (letters == 1 || *word != cron_lower(*word) ||
		(letters >= 3 && cron_name_lookup(CRON_WEEKDAY, word, 3) >= 0))
		return false;
	return letters > 3 || (word[letters] == ' ' && !cron_is_digit(word[letters + 1]));
}

/* The command that follows a macro or five fields, or NULL. */
static const char *
find_command(const char *body)
{
	const char *command = find_word(body, *body == '@' ? 1 : 5);

	if (command == NULL || *body == '@')
		return command == body + 2 ? NULL : command;
	if (cron_is_letter(*body) || memchr(body, '?', (size_t) (command - body)) != NULL)
		return NULL;
	return is_command(command) ? command : NULL;
}

/* The first word that can only be the rest of a field, or a comment.  NULL if there is none. */
static const char *
find_stray_word(const char *body)
{
	for (const char *word = find_word(body, 1); word != NULL; word = find_word(word, 1))
	{
		if (*word == ',' || *word == '#' || ((*word == '-' || *word == '/') && word[1] == ' '))
			return word;
	}
	return NULL;
}

static void
refuse_stray_word(const char *body, const char *word, CronError *error)
{
	if (*word == '#' && !cron_is_digit(word[1]))
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "\"%.*s%s\" is a comment, not a field",
				  CRON_QUOTE(word, (int) strlen(word)));
		cron_hint(error, "Drop the comment, and keep only \"%.*s%s\".",
				  CRON_QUOTE(body, (int) (word - body) - 1));
		return;
	}
	if (*word == ',')
	{
		/* The comma may as well be the slip, so the message stands. */
		cron_hint(error, "A space before a comma ends the field. Write a list as in 1,15.");
		return;
	}
	cron_fail(error, CRON_ERROR_SYNTAX, "the space before \"%.*s%s\" splits a field in two",
			  CRON_QUOTE(word, (int) strcspn(word, " ")));
	cron_hint(error, "Write each field without spaces, as in MON-FRI, */5 or FRI#3.");
}

void
cron_explain_text(const CronParsed *parsed, CronError *error)
{
	const char *body = parsed->text + parsed->body.start;
	const char *command = find_command(body);
	const char *stray = find_stray_word(body);
	int length = parsed->body.length;

	if (cron_starts_with(body, "@reboot"))
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "@reboot is not a time");
		cron_hint(
			error,
			"To run SQL when the server starts, use a start-up job: qcron.schedule_at_startup().");
	}
	else if (is_interval(body))
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "\"%.*s%s\" is an interval, not a cron expression",
				  CRON_QUOTE(body, length));
		cron_hint(error,
				  "Use an interval job, qcron.schedule_every(), or a step, as in \"*/5 * * * *\".");
	}
	else if (cron_starts_with(body, "cron_tz=") || cron_starts_with(body, "tz="))
	{
		cron_fail(error, CRON_ERROR_SYNTAX,
				  "\"%.*s%s\" sets a time zone, which an expression cannot",
				  CRON_QUOTE(body, (int) strcspn(body, " ")));
		cron_hint(error, "Drop it, and pass the zone's name as the zone argument.");
	}
	else if (stray != NULL && (command == NULL || stray <= command))
		refuse_stray_word(body, stray, error);
	else if (command != NULL)
	{
		cron_fail(error, CRON_ERROR_SYNTAX,
				  "\"%.*s%s\" is not a field; this looks like a whole crontab line",
				  CRON_QUOTE(command, (int) strlen(command)));
		cron_hint(error, "Drop the command, and keep only \"%.*s%s\".",
				  CRON_QUOTE(body, (int) (command - body) - 1));
	}
}
