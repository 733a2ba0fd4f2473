/*
 * legacy_zones.h
 *		The old names of time zones, which some systems no longer install.
 */
#ifndef QCRON_LEGACY_ZONES_H
#define QCRON_LEGACY_ZONES_H

/* What to do about a name that the server lacks, if it is a legacy name; else NULL. */
extern const char *legacy_zone_hint(const char *name);

#endif
