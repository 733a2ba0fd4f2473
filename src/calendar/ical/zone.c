/*
 * zone.c
 *		Reading a UTC time on the clock of its event.
 *
 * The caller knows the IANA zones.  For other names, such as Outlook's, the
 * file's VTIMEZONE gives a standard and a summer offset.  Its rules for when
 * each holds are not needed, since an all-day event's times are midnights.
 */
#include "calendar/ical/internal.h"

/* Gather a property of a component that is no event. */
void
ical_read_zone_property(IcalReader *reader, IcalCalendar *calendar, const char *component,
						const IcalProperty *property)
{
	bool summer = ical_is(component, "DAYLIGHT");

	if (ical_is(component, "VTIMEZONE") && ical_is(property->name, "TZID"))
	{
		if (calendar->zones == NULL)
			calendar->zones = reader->allocate(reader, ICAL_MAX_ZONES * sizeof(IcalZone));

		/* Zones beyond the limit take turns in the last place. */
		calendar->zone_count += calendar->zone_count < ICAL_MAX_ZONES;
		calendar->zones[calendar->zone_count - 1] =
			(IcalZone){.name = ical_upper(property->value.text)};
	}
	else if (calendar->zone_count > 0 && ical_is(property->name, "TZOFFSETTO"))
	{
		IcalZone *zone = &calendar->zones[calendar->zone_count - 1];

		zone->has_offset[summer] = ical_read_offset(property->value.text, &zone->offsets[summer]);
	}
}

static IcalTime
with_offset(IcalTime time, int32_t offset)
{
	CronTime local = cron_time_from_days(time.day) + time.second + offset;
	int32_t day = cron_days_from_time(local);

	return (IcalTime){day, (int32_t) (local - cron_time_from_days(day)), .has_time = true};
}

/* Midnight, or the minute before it. */
static bool
is_edge_of_day(IcalTime time)
{
	return time.second == 0 || time.second >= CRON_SECONDS_PER_DAY - 60;
}

/* A zone's name is escaped in its TZID property, but not as a parameter. */
static bool
is_same_zone(const char *escaped, const char *name)
{
	for (;; escaped++, name++)
	{
		escaped += *escaped == '\\';
		if (*escaped != *name)
			return false;
		if (*name == '\0')
			return true;
	}
}

/* The time is unchanged if the zone is unknown. */
static IcalTime
in_zone(IcalReader *reader, const IcalCalendar *calendar, const char *name, IcalTime time)
{
	int32_t offset;

	if (reader->zone_offset != NULL &&
		reader->zone_offset(reader, name, cron_time_from_days(time.day) + time.second, &offset))
		return with_offset(time, offset);
	for (int i = 0; i < calendar->zone_count; i++)
	{
		const IcalZone *zone = &calendar->zones[i];
		IcalTime in_summer = with_offset(time, zone->offsets[true]);

		if (!is_same_zone(zone->name, name))
			continue;
		if (zone->has_offset[true] && is_edge_of_day(in_summer))
			return in_summer;
		if (zone->has_offset[false])
			return with_offset(time, zone->offsets[false]);
	}
	return time;
}

/* A time on the event's own clock.  It stays in UTC if that clock is unknown. */
IcalTime
ical_local_time(IcalReader *reader, const IcalEvent *event, IcalTime time)
{
	const IcalCalendar *calendar = event->calendar;
	IcalTime local;

	if (!time.utc || !time.has_time)
		return time;
	if (event->zone != NULL)
		return in_zone(reader, calendar, event->zone, time);
	if (calendar->default_zone == NULL)
		return time;

	/*
	 * Many programs write a plain date as midnight in UTC, whatever the file's
	 * zone.  So that zone counts only where it explains the time of day.
	 */
	local = in_zone(reader, calendar, calendar->default_zone, time);
	return is_edge_of_day(local) ? local : time;
}
