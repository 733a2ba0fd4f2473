/*
 * entries.h
 *		Adding entries to a calendar that the caller has locked.
 *
 * Each returns whether it changed more than a label.  With
 * replace, an entry that is there already takes the new label, if there is one,
 * and a rule the new observed.
 */
#ifndef QCRON_CALENDAR_ENTRIES_H
#define QCRON_CALENDAR_ENTRIES_H

#include "utils/date.h"

typedef struct HolidayRule
{
	Datum expr; /* a cronexpr */
	bool observed;
	DateADT first_day; /* earlier fires do not count */
	int32 length;	   /* days excluded from each fire on */
} HolidayRule;

extern bool calendar_store_holiday(const char *name, DateADT day, DateADT last_day, text *label,
								   bool replace);
extern bool calendar_store_rule(const char *name, const HolidayRule *rule, text *label,
								bool replace);

/* Adds the workday if it is wanted, and otherwise removes it. */
extern bool calendar_store_workday(const char *name, DateADT day, bool wanted);

/* The type of a rule's expression: cronexpr, in whichever schema that is. */
extern Oid calendar_rule_type(void);

#endif
