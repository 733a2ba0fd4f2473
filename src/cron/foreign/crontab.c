/*
 * crontab.c
 *		Splits a user's crontab into lines, and each line into its parts.
 *
 * The text may be in any encoding that leaves ASCII bytes their meaning.
 */
#include "cron/foreign/crontab.h"

#include <string.h>

#include "cron/read/reader.h"

#define TIME_FIELDS 5
#define DIGITS "0123456789"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define NO_BREAK_SPACE "\xC2\xA0"
#define DOS_END_OF_FILE "\x1A"

static bool
is_empty(CrontabText text)
{
	return text.start == text.end;
}

static bool
starts_with_any(CrontabText text, const char *characters)
{
	return !is_empty(text) && *text.start != '\0' && strchr(characters, *text.start) != NULL;
}

static bool
consists_of(CrontabText word, const char *characters)
{
	if (is_empty(word))
		return false;
	while (starts_with_any(word, characters))
		word.start++;
	return is_empty(word);
}

static bool
skip_prefix(CrontabText *text, const char *prefix)
{
	size_t length = strlen(prefix);

	if (cron_crontab_length(*text) < length || memcmp(text->start, prefix, length) != 0)
		return false;
	text->start += length;
	return true;
}

static bool
skip_suffix(CrontabText *text, const char *suffix)
{
	size_t length = strlen(suffix);

	if (cron_crontab_length(*text) < length || memcmp(text->end - length, suffix, length) != 0)
		return false;
	text->end -= length;
	return true;
}

static bool
skip_blank(CrontabText *text)
{
	return skip_prefix(text, " ") || skip_prefix(text, "\t") || skip_prefix(text, NO_BREAK_SPACE);
}

static void
skip_blanks(CrontabText *text)
{
	while (skip_blank(text))
		continue;
}

static CrontabText
trim(CrontabText text)
{
	skip_blanks(&text);
	while (skip_suffix(&text, " ") || skip_suffix(&text, "\t") ||
		   skip_suffix(&text, NO_BREAK_SPACE))
		continue;
	return text;
}

/* Takes text up to a blank or one of the stop characters, and skips the blanks after it. */
static CrontabText
take_word(CrontabText *text, const char *stop)
{
	CrontabText word = {text->start, text->start};

	while (!is_empty(*text) && !starts_with_any(*text, stop) && !skip_blank(text))
		word.end = ++text->start;
	skip_blanks(text);
	return word;
}

static CrontabText
take_line(CrontabText *text)
{
	CrontabText line = {text->start, text->start};

	while (line.end < text->end && *line.end != '\r' && *line.end != '\n')
		line.end++;
	text->start = line.end;
	skip_prefix(text, "\r");
	skip_prefix(text, "\n");
	return line;
}

static CrontabText
unquote(CrontabText text)
{
	if (cron_crontab_length(text) >= 2 && starts_with_any(text, "'\"") &&
		text.end[-1] == *text.start)
	{
		text.start++;
		text.end--;
	}
	return text;
}

/* Takes a variable's name, which may have blanks if it is quoted. */
static CrontabText
take_name(CrontabText *text)
{
	if (starts_with_any(*text, "'\""))
	{
		CrontabText name = {text->start + 1, NULL};

		name.end = memchr(name.start, *text->start, cron_crontab_length(*text) - 1);
		if (name.end != NULL)
		{
			text->start = name.end + 1;
			skip_blanks(text);
			return name;
		}
	}
	return take_word(text, "=");
}

/* False if the line does not set a variable. */
static bool
read_variable(CrontabText text, CrontabLine *line)
{
	CrontabText name = take_name(&text);

	if (is_empty(name) || !skip_prefix(&text, "="))
		return false;
	line->kind = CRONTAB_VARIABLE;
	line->name = name;
	line->value = unquote(trim(text));
	if (skip_prefix(&name, "CRON_TZ") && is_empty(name))
	{
		line->kind = CRONTAB_ZONE;
		line->value = trim(line->value);
		skip_prefix(&line->value, ":"); /* POSIX's way to say that a name follows */
	}
	return true;
}

static bool
is_reboot(CrontabText word)
{
	static const char lower[] = "@reboot";
	static const char upper[] = "@REBOOT";

	if (cron_crontab_length(word) != strlen(lower))
		return false;
	for (size_t i = 0; lower[i] != '\0'; i++)
		if (word.start[i] != lower[i] && word.start[i] != upper[i])
			return false;
	return true;
}

/* A lone name in lower case, such as "mon", may as well be a program's or a user's. */
static bool
is_named_weekday_field(CrontabText word)
{
	static const char other_fields[] = "* * * * ";
	size_t start = strlen(other_fields);
	size_t length = cron_crontab_length(word);
	char text[CRON_MAX_TEXT];
	CronParsed parsed;

	if (length >= sizeof(text) - start)
		return false;
	memcpy(text, other_fields, start);
	memcpy(text + start, word.start, length);
	text[start + length] = '\0';
	return strspn(text + start, "abcdefghijklmnopqrstuvwxyz") < length &&
		   cron_parse(text, start + length, &parsed, NULL);
}

/*
 * Whether a word is a weekday or year field and surely no command.  Taking it
 * for one would silently read a schedule with seconds one field off.
 */
static bool
is_time_field(CrontabText word)
{
	/* The list may go on after a space. */
	skip_suffix(&word, ",");
	if (!is_empty(word) && cron_is_letter(*word.start))
		return is_named_weekday_field(word);
	return starts_with_any(word, DIGITS "*?") && consists_of(word, DIGITS "*?,-/#L~");
}

/* Divides the rest of a job's line at the first percent sign that is not escaped. */
static void
split_command(CrontabText text, CrontabLine *line)
{
	const char *at = text.start;

	while (at < text.end && *at != '%')
		at += (*at == '\\' && at + 1 < text.end) ? 2 : 1;
	line->command = trim((CrontabText){text.start, at});
	if (at < text.end)
		line->input = (CrontabText){at + 1, text.end};
}

/* Where cron has the day of the month, anacron has the job's name. */
static bool
is_anacron_entry(CrontabText text)
{
	CrontabText period = take_word(&text, "");
	CrontabText delay = take_word(&text, "");
	CrontabText name = take_word(&text, "");
	CrontabText program = take_word(&text, "");

	return (consists_of(period, DIGITS) || starts_with_any(period, "@")) &&
		   consists_of(delay, DIGITS) && !consists_of(name, DIGITS "*?,-/~$()BCHLPWbchlpw") &&
		   !is_empty(program) && !is_time_field(program);
}

/* cronie and the BSDs take -n, -q and -s before a command, for its mail, log and overlap. */
static void
skip_flags(CrontabText *text)
{
	for (CrontabText rest = *text;
		 skip_prefix(&rest, "-") && consists_of(take_word(&rest, ""), "nqs");)
		*text = rest;
}

static CrontabLineKind
read_job(CrontabText text, CrontabLine *line)
{
	bool is_macro;

	if (is_anacron_entry(text))
		return CRONTAB_ANACRON;
	skip_prefix(&text, "-"); /* cronie's mark for a job that is not logged */
	is_macro = starts_with_any(text, "@");
	line->schedule = take_word(&text, "");
	for (int field = 1; !is_macro && field < TIME_FIELDS; field++)
		line->schedule.end = take_word(&text, "").end;

	skip_flags(&text);
	split_command(text, line);
	if (is_empty(line->command))
		return CRONTAB_TOO_SHORT;
	if (!is_macro && is_time_field(take_word(&text, "")))
		return CRONTAB_EXTRA_FIELD;
	return is_reboot(line->schedule) ? CRONTAB_STARTUP_JOB : CRONTAB_JOB;
}

bool
cron_crontab_next_line(CrontabText *rest, CrontabLine *line)
{
	CrontabText text;

	skip_suffix(rest, DOS_END_OF_FILE);
	if (is_empty(*rest))
		return false;

	/* Files that were joined together have byte-order marks on later lines too. */
	text = take_line(rest);
	while (skip_prefix(&text, BYTE_ORDER_MARK) || skip_blank(&text))
		continue;

	*line = (CrontabLine){.kind = CRONTAB_IGNORED};
	if (!is_empty(text) && *text.start != '#' && !read_variable(text, line))
		line->kind = read_job(text, line);
	return true;
}

size_t
cron_crontab_unescape(CrontabText text, char *out)
{
	size_t length = 0;

	while (!is_empty(text))
	{
		if (skip_prefix(&text, "\\%"))
			out[length++] = '%';
		else if (skip_prefix(&text, "%"))
			out[length++] = '\n';
		else if (skip_prefix(&text, "\\\\"))
		{
			/* The second backslash is escaped, so it escapes nothing itself. */
			out[length++] = '\\';
			out[length++] = '\\';
		}
		else
			out[length++] = *text.start++;
	}
	return length;
}
