/*
 * windows_zones.h
 *		The common time zones of Windows, for the hint that refuses one.
 */
#ifndef QCRON_TYPE_WINDOWS_ZONES_H
#define QCRON_TYPE_WINDOWS_ZONES_H

/* The chief IANA zone for a name such as "W. Europe Standard Time", in any letter case, or NULL. */
extern const char *windows_zone_iana_name(const char *name);

#endif
