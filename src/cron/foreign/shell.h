/*
 * shell.h
 *		Splits a simple command into words, as sh does.
 */
#ifndef QCRON_CRON_FOREIGN_SHELL_H
#define QCRON_CRON_FOREIGN_SHELL_H

#include <stdbool.h>

typedef struct ShellCommand
{
	/* The words without their quotes, each with its terminator, one after another. */
	char *words;
	char *end;

	bool saves_output;	 /* a redirection names a file other than /dev/null */
	bool discards_input; /* it reads from /dev/null */
} ShellCommand;

/*
 * Gives NULL, or why the words of the text cannot be known without running a
 * shell.  The buffer needs as much room as the text and its terminator.
 */
extern const char *cron_shell_split(const char *text, char *buffer, ShellCommand *command);

#endif
