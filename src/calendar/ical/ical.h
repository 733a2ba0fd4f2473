/*
 * ical.h
 *		Reading the all-day events of an iCalendar (RFC 5545) file.
 *
 * Plain C with no PostgreSQL header, so it also builds alone for sanitizers and
 * fuzzers.  Days count from 1970-01-01.
 */
#ifndef QCRON_CALENDAR_ICAL_ICAL_H
#define QCRON_CALENDAR_ICAL_ICAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ICAL_MAX_BYTES ((size_t) 16 * 1024 * 1024)

/* The longest event that can repeat without end. */
#define ICAL_MAX_RULE_DAYS 366

/* A rule without end that no cron expression can say is listed as dates through this year. */
#define ICAL_LAST_LISTED_YEAR 2099

typedef enum IcalErrorCode
{
	ICAL_MALFORMED,
	ICAL_UNSUPPORTED,
	ICAL_TOO_LARGE
} IcalErrorCode;

typedef struct IcalError
{
	IcalErrorCode code;
	int line;
	char message[200]; /* printable ASCII */
	const char *hint;  /* or NULL */
} IcalError;

typedef enum IcalEntryKind
{
	ICAL_HOLIDAY,
	ICAL_WORKDAY, /* always one day, and never a rule */
	ICAL_LEFT_OUT /* an event with times of day, long enough to be meant as these days */
} IcalEntryKind;

typedef struct IcalEntry
{
	IcalEntryKind kind;
	int line; /* of its BEGIN:VEVENT */
	int32_t first_day;
	int32_t length; /* in days */

	/* NULL, or a cron expression: the holiday starts at each fire from first_day on. */
	const char *rule;

	const char *label; /* NULL if it has none */
} IcalEntry;

/* What a user who has not read the file would not expect. */
typedef enum IcalRemark
{
	ICAL_TIMED_EVENT,	 /* left out, as it is not all-day */
	ICAL_DAMAGED_LINE,	 /* ignored, as it decides no day */
	ICAL_STRAY_BYTE,	 /* in a label, and read as Windows-1252 */
	ICAL_LISTED_RULE,	 /* has no end, but is listed only through ICAL_LAST_LISTED_YEAR */
	ICAL_DOUBTFUL_LABEL, /* of a holiday, but speaks of a working day */
	ICAL_MAKE_UP_DAY,
	ICAL_OBSERVANCE,
	ICAL_REMARK_COUNT
} IcalRemark;

typedef struct IcalTally
{
	int count;
	int first_line;
} IcalTally;

/* The caller's side of a read.  The callbacks may leave by longjmp. */
typedef struct IcalReader IcalReader;
struct IcalReader
{
	/* Zeroed memory, never NULL, which the caller frees after the read. */
	void *(*allocate)(IcalReader *reader, size_t size);
	void (*add_entry)(IcalReader *reader, const IcalEntry *entry);

	/* A zone's seconds east of UTC at an instant; false for an unknown name.  May be NULL. */
	bool (*zone_offset)(IcalReader *reader, const char *zone, int64_t instant, int32_t *offset);

	/* Leave out what the file marks as an observance rather than a public holiday. */
	bool skip_observances;

	/* Make every label valid UTF-8.  Otherwise labels keep the file's bytes. */
	bool mend_labels;

	/* Results, zero at the start. */
	int all_day_events;
	IcalTally remarks[ICAL_REMARK_COUNT];
	IcalError error;

	/* A short file can ask for any amount of work, so both of these have a limit. */
	int64_t repeats;
	int64_t steps;
};

/*
 * Reads a file in UTF-16 or in any superset of ASCII; labels from UTF-16 come
 * as UTF-8.  On false see reader->error, and discard the entries so far.
 */
extern bool ical_read(IcalReader *reader, const char *bytes, size_t length);

#endif
