/*
 * details.h
 *		Collects the details of the run in hand, each within its cap.
 */
#ifndef QCRON_JOBS_RUNNER_DETAILS_H
#define QCRON_JOBS_RUNNER_DETAILS_H

#include "jobs/store/history.h"

/* How many bytes are kept of a result, and of each part of an error or a notice. */
#define DETAILS_TEXT_CAP 2000

/* Forgets the last run. */
extern void details_begin(void);

/* Only the first DETAILS_TEXT_CAP bytes of the text need be there.  NULL takes the text away. */
extern void details_set_text(RunText which, const char *text, Size length);

/* Adds a line to the output.  detail and hint may be NULL. */
extern void details_add_notice(const char *severity, const char *message, const char *detail,
							   const char *hint);

/* What has been collected, but for the rows.  Only a success has a result. */
extern RunDetails details_get(bool succeeded);

#endif
