/*
 * easter.h
 *		The date of Easter.
 */
#ifndef QCRON_CALENDAR_EASTER_H
#define QCRON_CALENDAR_EASTER_H

/* The first Easter Sunday on or after a day.  Days count from 1970, as in the engine. */
extern int32 easter_on_or_after(int32 day, bool orthodox);

#endif
