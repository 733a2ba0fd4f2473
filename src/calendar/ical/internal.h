/*
 * internal.h
 *		What the stages of the iCalendar reader share.
 *
 * lines.c turns bytes into properties, ical.c gathers those into events,
 * and event.c turns each event into holidays, with value.c for dates
 * and rrule.c for repetition.
 */
#ifndef QCRON_CALENDAR_ICAL_INTERNAL_H
#define QCRON_CALENDAR_ICAL_INTERNAL_H

#include "calendar/ical/ical.h"
#include "cron/civil.h"

#define ICAL_LAST_YEAR 9999

/* A property's value, which the reader may edit.  Text is NULL if it is absent. */
typedef struct IcalValue
{
	char *text;
	int line;
} IcalValue;

typedef struct IcalValueList IcalValueList;
struct IcalValueList
{
	IcalValue value;
	IcalValueList *next;
};

typedef struct IcalProperty
{
	const char *name;		/* in upper case; NULL at the end of the file */
	const char *parameters; /* in upper case, without quotes */
	IcalValue value;
} IcalProperty;

/* A position in the file's private copy, which is unfolded in place. */
typedef struct IcalLines
{
	char *next;
	int line;	   /* the number of the line at next */
	size_t indent; /* of a file pasted into indented SQL */
} IcalLines;

typedef struct IcalEvent IcalEvent;
struct IcalEvent
{
	IcalEvent *next;
	int line;
	bool marked_all_day;
	bool cancelled;
	bool observance;
	IcalValue uid;
	IcalValue summary;
	IcalValue start;
	IcalValue end;
	IcalValue duration;
	IcalValue rrule;
	IcalValue recurrence_id;
	IcalValueList *rdates;
	IcalValueList *exdates;
};

/* An occurrence that EXDATE removes, or that another event replaces. */
typedef struct IcalException
{
	const char *uid;
	int32_t day;
} IcalException;

/* In order of uid, then day. */
typedef struct IcalExceptions
{
	IcalException *items;
	size_t count;
} IcalExceptions;

typedef struct IcalTime
{
	int32_t day;
	int32_t second;
	bool has_time;
	bool utc;
} IcalTime;

/* A yearly RRULE. */
typedef struct IcalRecurrence
{
	char text[1024]; /* its days, as a cron expression; every term at once takes under 700 bytes */
	CronExpr expr;
	int32_t interval;
	int32_t count; /* 0 if none */
	bool has_until;
	int32_t until;
} IcalRecurrence;

/* lines.c */
extern bool ical_open_lines(IcalReader *reader, IcalLines *lines, const char *bytes, size_t length);
extern bool ical_next_property(IcalReader *reader, IcalLines *lines, IcalProperty *property);
extern bool ical_has_parameter(const IcalProperty *property, const char *parameter);

/* value.c.  ical_fail and ical_hint return false, for the caller to return. */
extern bool ical_fail(IcalReader *reader, IcalErrorCode code, int line, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
extern bool ical_hint(IcalReader *reader, const char *hint);
extern char *ical_upper(char *text);
extern char *ical_trim(char *text);
extern char *ical_split(char **rest, char separator);
extern char *ical_unescape(char *text);
extern bool ical_read_number(const char **text, int32_t *number);
extern bool ical_read_time(IcalReader *reader, const char *text, int line, IcalTime *time);
extern bool ical_read_duration(IcalReader *reader, IcalValue value, int64_t *seconds);
extern int32_t ical_nearest_day(IcalTime time);

/* rrule.c */
extern bool ical_read_rrule(IcalReader *reader, IcalValue value, int32_t start,
							IcalRecurrence *recurrence);

/* event.c */
extern void ical_sort_exceptions(IcalExceptions *exceptions);
extern bool ical_add_event(IcalReader *reader, IcalEvent *event, IcalExceptions replaced);

#endif
