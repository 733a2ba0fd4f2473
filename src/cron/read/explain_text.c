/*
 * explain_text.c
 *		Recognises refused text that has more than an expression, such as a zone, a
 *		command or a comment, or whose fields are out of step.  It only ever
 *		rewords an error.
 */
#include "cron/read/explain.h"
#include "cron/read/reader.h"
#include "cron/read/terms.h"

/* The start of a word of the text, from 0, or NULL. */
static const char *
find_word(const char *text, int index)
{
	for (; index > 0 && text != NULL; index--)
		text = cron_next_word(text);
	return text;
}

/* As in TZ=UTC, Europe/Berlin, (UTC), GMT+1, PST and +02:00. */
static bool
is_zone(const char *word)
{
	static const char *const starts[] = {
		"cron_tz=", "tz=",		 "utc",		   "gmt",	   "africa/", "america/", "antarctica/",
		"asia/",	"atlantic/", "australia/", "brazil/",  "canada/", "chile/",	  "etc/",
		"europe/",	"indian/",	 "mexico/",	   "pacific/", "us/"};
	size_t capitals;

	word += *word == '(' || *word == '[';
	for (size_t i = 0; i < sizeof(starts) / sizeof(starts[0]); i++)
	{
		if (cron_starts_with(word, starts[i]))
			return true;
	}
	if (*word == '+' || *word == '-')
		return strspn(word + 1, "0123456789") == 2 && word[3] == ':';

	/* An abbreviation must not be a name, nor a mistyped one such as SEPT or FRIT. */
	capitals = strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
	return (capitals == 3 || capitals == 4) && !cron_is_letter(word[capitals]) &&
		   word[capitals - 1] == 'T' && strchr("SDE", word[capitals - 2]) != NULL &&
		   cron_name_lookup(CRON_WEEKDAY, word, 3) < 0 && cron_name_lookup(CRON_MONTH, word, 3) < 0;
}

/* A zone before the expression, or after a macro or five fields.  NULL if there is none. */
static const char *
find_zone(const char *body)
{
	const char *word = find_word(body, *body == '@' ? 1 : 5);

	if (is_zone(body))
		return body;
	while (word != NULL && !is_zone(word))
		word = cron_next_word(word);
	return word;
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
	for (const char *word = find_word(body, 1); word != NULL; word = cron_next_word(word))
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

/* Whether there are too few fields, and commas stand beside the stars in place of spaces. */
static bool
has_commas_for_spaces(const char *body)
{
	if (find_word(body, 4) != NULL)
		return false;
	for (const char *c = strpbrk(body, ",;"); c != NULL; c = strpbrk(c + 1, ",;"))
	{
		if (c > body && (c[-1] == '*' || c[-1] == '?' || c[1] == '*' || c[1] == '?'))
			return true;
	}
	return false;
}

/* The fix for a star that touches its neighbour, or NULL. */
static const char *
missing_space_hint(const char *body)
{
	for (const char *c = strpbrk(body, "*?"); c != NULL; c = strpbrk(c + 1, "*?"))
	{
		if (c[0] == '*' && c[1] == '*')
			return "A space is missing between the stars.";
		if (c[1] == '*' || c[1] == '?')
			return "A space is missing beside the \"?\".";
		if (c > body && (cron_is_digit(c[-1]) || cron_is_letter(c[-1])))
			return *c == '*' ? "A space is missing before the star."
							 : "A space is missing before the \"?\".";
		if (*c == '*' && cron_is_digit(c[1]))
			return "A space is missing after the star, or a slash, as in */5.";
	}
	return NULL;
}

static void
hint_at_year_field(const CronParsed *parsed, CronError *error)
{
	char usual[sizeof(error->hint)];

	memcpy(usual, error->hint, sizeof(usual));
	cron_hint(
		error,
		"Six fields start at the second. If these start at the minute and end with the year, write \"unix: %.*s%s\".%s%s",
		CRON_QUOTE(parsed->text, parsed->length), *usual != '\0' ? " " : "", usual);
}

/* For slips after which the message stands, as it shows where reading stopped. */
static void
improve_hint(const CronParsed *parsed, const char *body, CronError *error)
{
	const char *missing_space = missing_space_hint(body);

	if (strchr(body, '\\') != NULL)
		cron_hint(error, "Drop the backslashes.");
	else if (cron_count_letters(body) > 1 && error->hint[0] == '\0')
		cron_hint(error, CRON_FIELDS_HINT);
	else if (missing_space != NULL)
		cron_hint(error, "%s", missing_space);
	else if (cron_could_end_with_year(parsed))
		hint_at_year_field(parsed, error);
}

void
cron_explain_text(const CronParsed *parsed, CronError *error)
{
	const char *body = cron_slice_text(parsed, parsed->body);
	const char *command = find_command(body);
	const char *stray = find_stray_word(body);
	const char *zone = find_zone(body);

	if (cron_explain_notation(body, parsed->body.length, error))
		return;
	if (zone != NULL && (command == NULL || zone <= command) && (stray == NULL || zone < stray))
		cron_refuse_zone(zone, (int) strcspn(zone, " "), error);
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
	else if (has_commas_for_spaces(body))
	{
		cron_fail(error, CRON_ERROR_SYNTAX, "fields are separated by spaces, not %s",
				  strchr(body, ';') != NULL ? "semicolons" : "commas");
		cron_hint(error, CRON_FIELDS_HINT);
	}
	else
		improve_hint(parsed, body, error);
}
