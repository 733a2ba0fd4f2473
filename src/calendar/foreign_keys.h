/*
 * foreign_keys.h
 *		Applications' foreign keys to qcron.calendar.
 */
#ifndef QCRON_CALENDAR_FOREIGN_KEYS_H
#define QCRON_CALENDAR_FOREIGN_KEYS_H

#include "storage/itemptr.h"

/* Does what each key asks for, now that the calendar's row at tid has been deleted. */
extern void calendar_enforce_foreign_keys(const char *name, ItemPointer tid);

#endif
