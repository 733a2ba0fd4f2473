/*
 * zone.h
 *		The server's time zones and timestamps, as the engine sees them.
 *
 * Zones are cached for the life of the process, so pointers to them stay valid.
 * None of these needs a transaction.
 */
#ifndef QCRON_TYPE_ZONE_H
#define QCRON_TYPE_ZONE_H

#include "datatype/timestamp.h"
#include "fmgr.h"

#include "cron/cron.h"

/* A zone of pg_timezone_names, in any letter case; any other name is an ERROR. */
extern CronZone *cronexpr_zone(const char *name);

/* The same for a text Datum. */
extern CronZone *cronexpr_zone_from_text(Datum name);

/* The same, but NULL for any other name. */
extern CronZone *cronexpr_zone_lookup(const char *name);

/* The session's TimeZone, whatever it is. */
extern CronZone *cronexpr_session_zone(void);

/* A zone's name as pg_timezone_names, or else SHOW TimeZone, spells it. */
extern const char *cronexpr_zone_name(const CronZone *zone);

/* Whether cronexpr_zone takes that name: false for a bare offset or "localtime". */
extern bool cronexpr_zone_is_named(const CronZone *zone);

#define CRON_POSTGRES_EPOCH ((CronTime) (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY)

/*
 * The whole second at or before a timestamp, with or without time zone.  The
 * infinities become CRON_TIME_MIN - 1 and CRON_TIME_MAX + 1.
 */
static inline CronTime
cronexpr_time_floor(Timestamp timestamp)
{
	if (unlikely(timestamp < MIN_TIMESTAMP))
		return CRON_TIME_MIN - 1;
	if (unlikely(timestamp >= END_TIMESTAMP))
		return CRON_TIME_MAX + 1;
	return CRON_TIME_MIN +
		   (CronTime) (((uint64) timestamp - (uint64) MIN_TIMESTAMP) / USECS_PER_SEC);
}

/* The whole second at or after it. */
static inline CronTime
cronexpr_time_ceil(Timestamp timestamp)
{
	if (unlikely(timestamp < MIN_TIMESTAMP))
		return CRON_TIME_MIN - 1;
	return cronexpr_time_floor(timestamp - 1) + (timestamp <= END_TIMESTAMP);
}

/* The timestamp of a time from CRON_TIME_MIN to CRON_TIME_MAX. */
static inline Timestamp
cronexpr_timestamp(CronTime time)
{
	return (time - CRON_POSTGRES_EPOCH) * USECS_PER_SEC;
}

#endif
