/*
 * warnings.h
 *		Ways in which a valid expression may not do what its author meant.
 */
#ifndef QCRON_CRON_WRITE_WARNINGS_H
#define QCRON_CRON_WRITE_WARNINGS_H

#include "cron/read/parse.h"

/* Holds the longest warning. */
#define CRON_WARNING_SIZE 384

/* A warning is "kind: explanation".  Programs may rely on the kind. */
typedef void (*CronWarningVisitor)(const char *warning, void *context);

/* Calls the visitor for each warning that holds in a zone from "now" on. */
extern void cron_visit_warnings(const CronParsed *parsed, CronZone *zone, CronTime now,
								CronWarningVisitor visitor, void *context);

#endif
