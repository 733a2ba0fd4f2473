/*
 * attempt.h
 *		Runs a check whose failure must not end the statement.
 */
#ifndef QCRON_JOBS_API_ATTEMPT_H
#define QCRON_JOBS_API_ATTEMPT_H

/*
 * Gives the message of the error that the check raised, or NULL.  What the check
 * has allocated stays.  An error that says nothing about its argument, such as a
 * cancel, is raised again.
 */
extern char *attempt_check(void (*check)(void *), void *argument);

#endif
