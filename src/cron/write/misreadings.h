/*
 * misreadings.h
 *		Signs in a valid expression's text that its author meant something else.
 */
#ifndef QCRON_CRON_WRITE_MISREADINGS_H
#define QCRON_CRON_WRITE_MISREADINGS_H

#include "cron/read/parse.h"

/* Holds the longest warning. */
#define CRON_WARNING_SIZE 384

/* A warning is "kind: explanation".  Programs may rely on the kind. */
typedef void (*CronWarningVisitor)(const char *warning, void *context);

/* Calls the visitor for each likely misreading.  These hold in any zone and at any time. */
extern void cron_visit_misreadings(const CronParsed *parsed, CronWarningVisitor visitor,
								   void *context);

#endif
