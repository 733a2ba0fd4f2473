/*
 * tap.h
 *		Test results in the Test Anything Protocol.
 */
#ifndef TEST_TAP_H
#define TEST_TAP_H

#include <stdbool.h>

#define lengthof(array) ((int) (sizeof(array) / sizeof((array)[0])))

/* Reports one test, and returns whether it passed. */
extern bool tap_ok(bool passed, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The same, and shows both strings if they differ. */
extern bool tap_is(const char *got, const char *expected, const char *name);

/* Explains a failure.  Returns false, for a check to pass on. */
extern bool tap_diag(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Prints the plan, and returns main's exit status. */
extern int tap_done(void);

#endif
