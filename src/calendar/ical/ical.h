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

typedef struct IcalHoliday
{
	int line; /* of its BEGIN:VEVENT */
	int32_t first_day;
	int32_t length; /* in days */

	/* NULL, or a cron expression: the holiday starts at each fire from first_day on. */
	const char *rule;

	const char *label; /* NULL if it has none; in the file's encoding */
	int label_line;
} IcalHoliday;

/* The caller's side of a read.  The callbacks may leave by longjmp. */
typedef struct IcalReader IcalReader;
struct IcalReader
{
	/* Zeroed memory, never NULL, which the caller frees after the read. */
	void *(*allocate)(IcalReader *reader, size_t size);
	void (*add_holiday)(IcalReader *reader, const IcalHoliday *holiday);

	/* Leave out what Google marks as an observance rather than a public holiday. */
	bool skip_observances;

	/* Results, zero at the start. */
	int all_day_events;
	int observances;
	int timed_events;
	int first_timed_line;
	IcalError error;

	/* How much repeating has been done, which is limited. */
	int64_t work;
};

/*
 * Reads a file in UTF-16 or in any superset of ASCII; labels from UTF-16 come
 * as UTF-8.  On false see reader->error, and discard the holidays so far.
 */
extern bool ical_read(IcalReader *reader, const char *bytes, size_t length);

#endif
