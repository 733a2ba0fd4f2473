/*
 * import_messages.h
 *		What qcron.import_ical tells its caller.
 */
#ifndef QCRON_CALENDAR_IMPORT_MESSAGES_H
#define QCRON_CALENDAR_IMPORT_MESSAGES_H

#include "calendar/ical/ical.h"

extern void import_report_error(const IcalError *error);

/* Give the call that adds an event which was left out.  The label may be NULL. */
extern void import_report_left_out(const char *calendar, const IcalEntry *entry, const char *label);

/* Say what a user who has not read the file would not expect. */
extern void import_report_remarks(const IcalReader *reader);

#endif
