/*
 * shell.c
 *		Splits a simple command into words, as sh does.
 *
 * Nothing is expanded or run.  What would need either is refused.
 */
#include "cron/foreign/shell.h"

#include "cron/read/ascii.h"

#define NO_BREAK_SPACE "\xC2\xA0"

#define EXPANSION "it needs a shell expansion"
#define OPEN_QUOTE "it has a quote that is not closed"

typedef struct Splitter
{
	const char *at;
	char *out;
	bool in_target; /* of a redirection, whose file name does not matter */
} Splitter;

static bool
is_one_of(char c, const char *characters)
{
	return c != '\0' && strchr(characters, c) != NULL;
}

static bool
take(Splitter *splitter, const char *text)
{
	if (strncmp(splitter->at, text, strlen(text)) != 0)
		return false;
	splitter->at += strlen(text);
	return true;
}

/* To a shell a no-break space is a letter, but between words it is only ever pasted by mistake. */
static bool
take_blank(Splitter *splitter)
{
	return take(splitter, " ") || take(splitter, "\t") || take(splitter, NO_BREAK_SPACE);
}

static void
skip_blanks(Splitter *splitter)
{
	while (take_blank(splitter))
		continue;
}

static bool
at_word_end(Splitter splitter)
{
	return *splitter.at == '\0' || is_one_of(*splitter.at, "<>|&;()") || take_blank(&splitter);
}

/* Whether the shell replaces what starts here, even inside double quotes. */
static bool
at_substitution(const Splitter *splitter)
{
	const char *at = splitter->at;

	if (at[0] != '$')
		return at[0] == '`';
	if (splitter->in_target)
		return at[1] == '(';
	return cron_is_letter(at[1]) || cron_is_digit(at[1]) || is_one_of(at[1], "_({[$@*#?!-");
}

static const char *
copy_single_quoted(Splitter *splitter)
{
	while (!take(splitter, "'"))
	{
		if (*splitter->at == '\0')
			return OPEN_QUOTE;
		*splitter->out++ = *splitter->at++;
	}
	return NULL;
}

static const char *
copy_double_quoted(Splitter *splitter)
{
	while (!take(splitter, "\""))
	{
		if (*splitter->at == '\0')
			return OPEN_QUOTE;
		if (at_substitution(splitter))
			return EXPANSION;
		if (splitter->at[0] == '\\' && is_one_of(splitter->at[1], "$`\"\\"))
			splitter->at++;
		*splitter->out++ = *splitter->at++;
	}
	return NULL;
}

/* Outside quotes, the shell also replaces patterns, braces, a tilde, and bash's $'...'. */
static bool
at_expansion(const Splitter *splitter, const char *word)
{
	const char *at = splitter->at;

	if (at_substitution(splitter))
		return true;
	if (splitter->in_target)
		return false;
	if (at[0] == '~')
		return splitter->out == word || splitter->out[-1] == '=';
	return is_one_of(at[0], "*?[{") || (at[0] == '$' && is_one_of(at[1], "'\""));
}

static const char *
copy_word(Splitter *splitter)
{
	const char *word = splitter->out;
	const char *problem = NULL;

	while (problem == NULL && !at_word_end(*splitter))
	{
		if (take(splitter, "'"))
			problem = copy_single_quoted(splitter);
		else if (take(splitter, "\""))
			problem = copy_double_quoted(splitter);
		else if (at_expansion(splitter, word))
			problem = EXPANSION;
		else if (take(splitter, "\\") && *splitter->at == '\0')
			problem = "it ends in a backslash, but a crontab's entry has only one line";
		else
			*splitter->out++ = *splitter->at++;
	}
	*splitter->out++ = '\0';
	return problem;
}

static bool
at_redirection(const char *at)
{
	if (at[0] == '&')
		return at[1] == '>';
	return is_one_of(at[cron_is_digit(at[0])], "<>");
}

static const char *
take_redirection(Splitter *splitter, ShellCommand *command)
{
	char *target = splitter->out;
	const char *problem;
	bool is_input;
	bool names_descriptor;

	splitter->at += !is_one_of(*splitter->at, "<>");
	is_input = *splitter->at++ == '<';
	names_descriptor = !is_input && take(splitter, "&");
	if (!is_input && !names_descriptor && !take(splitter, ">"))
		take(splitter, "|");
	skip_blanks(splitter);
	if (at_word_end(*splitter) || *splitter->at == '#')
		return "it has a redirection that names no file";

	splitter->in_target = true;
	problem = copy_word(splitter);
	splitter->in_target = false;
	splitter->out = target;
	if (problem != NULL)
		return problem;
	if (strcmp(target, "/dev/null") == 0)
		command->discards_input |= is_input;
	else if (is_input)
		return "it reads its input from a file";
	else if (!names_descriptor || !is_one_of(target[0], "0123456789-"))
		command->saves_output = true;
	return NULL;
}

/* Only the end of the command may follow its words. */
static const char *
take_operator(Splitter *splitter)
{
	if (take(splitter, ";") || take(splitter, "&"))
	{
		skip_blanks(splitter);
		if (*splitter->at == '\0' || *splitter->at == '#')
			return NULL;
	}
	else if (take(splitter, "|") && !take(splitter, "|"))
		return "it has a pipe";
	return "it has more than one shell command";
}

const char *
cron_shell_split(const char *text, char *buffer, ShellCommand *command)
{
	Splitter splitter = {.at = text, .out = buffer};
	const char *problem = NULL;

	*command = (ShellCommand){.words = buffer};
	skip_blanks(&splitter);
	while (problem == NULL && *splitter.at != '\0' && *splitter.at != '#')
	{
		if (take(&splitter, "<<"))
			problem = "it has a here-document";
		else if (at_redirection(splitter.at))
			problem = take_redirection(&splitter, command);
		else if (at_word_end(splitter))
			problem = take_operator(&splitter);
		else
			problem = copy_word(&splitter);
		skip_blanks(&splitter);
	}
	command->end = splitter.out;
	return problem;
}
