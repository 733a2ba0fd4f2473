/*
 * internal.h
 *		What the stages of the iCalendar reader share.
 *
 * lines.c turns bytes into properties, and ical.c gathers those into events.
 * event.c finds the days of an event's first occurrence, and series.c repeats
 * them.  An RRULE is read by rrule.c, and then either listed by rrule_days.c or
 * translated by rrule_cron.c.  marks.c tells holidays from other events, and
 * value.c, label.c and zone.c read single values.
 */
#ifndef QCRON_CALENDAR_ICAL_INTERNAL_H
#define QCRON_CALENDAR_ICAL_INTERNAL_H

#include <string.h>

#include "calendar/ical/ical.h"
#include "cron/civil.h"

#define ICAL_LAST_YEAR 9999
#define ICAL_MAX_ZONES 32
#define ICAL_MAX_WEEKS 53
#define ICAL_MAX_YEAR_DAYS 366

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
	const char *name;		/* in upper case */
	const char *parameters; /* in upper case, without quotes */
	IcalValue value;
	bool damaged; /* the line is not NAME:value; name is then all of it */
} IcalProperty;

/* A position in the file's private copy, which is unfolded in place. */
typedef struct IcalLines
{
	char *next;
	int line;	   /* the number of the line at next */
	size_t indent; /* of a file pasted into indented SQL */
	bool in_prose; /* the last property was free text, whose line ends may be unescaped */
} IcalLines;

/* A VTIMEZONE, reduced to its last standard and summer offsets. */
typedef struct IcalZone
{
	const char *name;
	int32_t offsets[2];
	bool has_offset[2];
} IcalZone;

/* What a VCALENDAR says about all of its events. */
typedef struct IcalCalendar
{
	const char *default_zone; /* X-WR-TIMEZONE, or NULL */
	bool marks_days_off;	  /* so an event without a mark is none */
	int zone_count;
	IcalZone *zones;
} IcalCalendar;

typedef enum IcalMark
{
	ICAL_UNMARKED,
	ICAL_MARKED_OBSERVANCE,
	ICAL_MARKED_DAY_OFF,
	ICAL_MARKED_WORKDAY
} IcalMark;

typedef struct IcalEvent IcalEvent;
struct IcalEvent
{
	IcalEvent *next;
	IcalCalendar *calendar;
	int line;
	bool marked_all_day;
	bool cancelled;
	IcalMark mark;
	const char *zone; /* the TZID of DTSTART, or NULL */
	IcalValue uid;
	IcalValue summary;
	IcalValue start;
	IcalValue end;
	IcalValue duration;
	IcalValue recurrence_id;
	IcalValueList *rrules;
	IcalValueList *rdates;
	IcalValueList *exdates;
};

typedef struct IcalTime
{
	int32_t day;
	int32_t second;
	bool has_time;
	bool utc;
} IcalTime;

/* An occurrence that another event replaces. */
typedef struct IcalReplacement
{
	const char *uid;
	IcalTime time;
} IcalReplacement;

/* In order of uid. */
typedef struct IcalReplacements
{
	IcalReplacement *items;
	size_t count;
} IcalReplacements;

typedef enum IcalFrequency
{
	ICAL_NO_FREQUENCY,
	ICAL_HOURLY, /* only while a rule is read, which makes it daily */
	ICAL_DAILY,
	ICAL_WEEKLY,
	ICAL_MONTHLY,
	ICAL_YEARLY
} IcalFrequency;

/* A set of places counted from the start, as 1 and up, or from the end, as -1 and down. */
typedef struct IcalPlaces
{
	int count;
	int32_t last_added;
	bool members[2 * ICAL_MAX_YEAR_DAYS + 1];
} IcalPlaces;

/* An RRULE, with what it leaves to DTSTART filled in.  An empty set restricts nothing. */
typedef struct IcalRule
{
	int line;
	int32_t start;
	IcalFrequency frequency;
	int32_t interval;
	int32_t count; /* 0 if none */
	bool has_until;
	IcalTime until;
	int week_start;

	/* Bit 0 is January, the 1st, the last day or Sunday. */
	uint32_t months;
	uint32_t days;
	uint32_t last_days;
	uint32_t weekdays;

	/* Element n - 1 has the weekdays that are wanted as the nth, or the nth from the end. */
	uint8_t nth_weekdays[ICAL_MAX_WEEKS];
	uint8_t nth_last_weekdays[ICAL_MAX_WEEKS];
	int numbered_weekdays; /* how many bits those two have */

	IcalPlaces year_days;
	IcalPlaces weeks;
	IcalPlaces positions;
} IcalRule;

/* One year, month, week or day of a rule, and those of its days that the rule picks. */
typedef struct IcalPeriod
{
	int32_t first;
	int32_t length;
	int count;
	int32_t days[ICAL_MAX_YEAR_DAYS];
} IcalPeriod;

/* Every term at once takes under 700 bytes. */
typedef struct IcalCron
{
	char text[1024];
} IcalCron;

/* lines.c */
extern bool ical_open_lines(IcalReader *reader, IcalLines *lines, const char *bytes, size_t length);
extern bool ical_next_property(IcalLines *lines, IcalProperty *property);
extern const char *ical_parameter(const IcalProperty *property, const char *name, size_t *length);
extern bool ical_has_parameter(const IcalProperty *property, const char *name, const char *value);

/* value.c.  ical_fail and ical_hint return false, for the caller to return. */
extern bool ical_fail(IcalReader *reader, IcalErrorCode code, int line, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
extern bool ical_hint(IcalReader *reader, const char *hint);
extern void ical_remark(IcalReader *reader, IcalRemark remark, int line);
extern char *ical_upper(char *text);
extern char *ical_trim(char *text);
extern char *ical_split(char **rest, char separator);
extern bool ical_read_number(const char **text, int32_t *number);
extern bool ical_read_time(IcalReader *reader, const char *text, int line, IcalTime *time);
extern bool ical_read_offset(const char *text, int32_t *offset);
extern bool ical_read_duration(IcalReader *reader, IcalValue value, int64_t *seconds);
extern int32_t ical_nearest_day(IcalTime time);

/* label.c */
extern char *ical_put_utf8(char *out, uint32_t code);
extern const char *ical_read_label(IcalReader *reader, IcalValue summary);

/* marks.c */
extern void ical_read_mark(IcalEvent *event, const IcalProperty *property);
extern IcalMark ical_judge_event(IcalReader *reader, const IcalEvent *event, const char *label);

/* zone.c */
extern void ical_read_zone_property(IcalReader *reader, IcalCalendar *calendar,
									const char *component, const IcalProperty *property);
extern IcalTime ical_local_time(IcalReader *reader, const IcalEvent *event, IcalTime time);

/* rrule.c */
extern bool ical_read_rrule(IcalReader *reader, IcalValue value, int32_t start, IcalRule *rule);

/* rrule_days.c */
extern bool ical_rule_period(const IcalRule *rule, int32_t number, IcalPeriod *period);
extern bool ical_rule_has_start(const IcalRule *rule);

/* rrule_cron.c */
extern bool ical_rule_to_cron(const IcalRule *rule, IcalCron *cron);

/* event.c */
extern bool ical_add_event(IcalReader *reader, IcalEvent *event, IcalReplacements replaced);

/* series.c */
extern bool ical_add_series(IcalReader *reader, const IcalEvent *event, IcalEntry first, bool moved,
							IcalReplacements replaced);

static inline bool
ical_is(const char *text, const char *other)
{
	return strcmp(text, other) == 0;
}

#endif
