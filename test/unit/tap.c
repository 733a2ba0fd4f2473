/*
 * tap.c
 *		Test results in the Test Anything Protocol.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "tap.h"

static int tests = 0;
static int failures = 0;

bool
tap_ok(bool passed, const char *format, ...)
{
	char name[512];
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(name, sizeof(name), format, arguments);
	va_end(arguments);

	failures += !passed;
	printf("%s %d - ", passed ? "ok" : "not ok", ++tests);

	/* To TAP, a bare # starts a directive, and a line end the next result. */
	for (const char *c = name; *c != '\0'; c++)
		printf("%s%c", *c == '#' ? "\\" : "", *c == '\n' || *c == '\r' ? ' ' : *c);
	printf("\n");
	(void) fflush(stdout);
	return passed;
}

bool
tap_is(const char *got, const char *expected, const char *name)
{
	return tap_ok(strcmp(got, expected) == 0, "%s", name) ||
		   tap_diag("     got: %s\n# expected: %s", got, expected);
}

bool
tap_diag(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	(void) fputs("# ", stderr);
	(void) vfprintf(stderr, format, arguments);
	(void) fputs("\n", stderr);
	va_end(arguments);
	return false;
}

int
tap_done(void)
{
	printf("1..%d\n", tests);
	return failures > 0;
}
