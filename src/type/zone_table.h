/*
 * zone_table.h
 *		A server time zone, copied into a table that answers in a few loads.
 */
#ifndef QCRON_TYPE_ZONE_TABLE_H
#define QCRON_TYPE_ZONE_TABLE_H

#include "pgtime.h"

#include "cron/cron.h"

/* The table of a zone.  It is built once, and kept for the life of the process. */
extern CronZone *cronexpr_zone_table(pg_tz *tz);

/* The server's zone that a table was built from. */
extern pg_tz *cronexpr_zone_source(const CronZone *zone);

#endif
