/*
 * event.c
 *		Whether an iCalendar event is all-day, and which days it first covers.
 */
#include "calendar/ical/internal.h"

#define HOUR 3600

/* A timed event of this length may well be meant as a day off. */
#define NEARLY_A_DAY ((int64_t) 20 * HOUR)

/* From the start of an event, on its own clock. */
typedef struct Span
{
	IcalTime start;
	int64_t seconds;
} Span;

static bool
read_span(IcalReader *reader, const IcalEvent *event, Span *span)
{
	IcalTime start;
	IcalTime end;
	bool both_in_utc;

	if (!ical_read_time(reader, event->start.text, event->start.line, &start))
		return false;
	*span = (Span){ical_local_time(reader, event, start), 0};
	if (event->end.text == NULL)
		return event->duration.text == NULL ||
			   ical_read_duration(reader, event->duration, &span->seconds);
	if (!ical_read_time(reader, event->end.text, event->end.line, &end))
		return false;

	/* The file's zone may explain only one of two UTC times, and then both stay in UTC. */
	both_in_utc =
		start.utc && end.utc && (span->start.utc || ical_local_time(reader, event, end).utc);
	if (both_in_utc)
		span->start = start;
	else
		end = ical_local_time(reader, event, end);
	span->seconds =
		cron_time_from_days(end.day - span->start.day) + end.second - span->start.second;
	if (span->seconds < 0 && span->start.second == 0)
		return ical_fail(reader, ICAL_MALFORMED, event->end.line, "DTEND is before DTSTART");
	return true;
}

/*
 * Outlook writes an all-day event as the instants of its midnights, which in
 * UTC may fall on the day before.  Midnight at 10:00 or 11:00 UTC is that of
 * Hawaii or Samoa, but also that of the next day in Kiribati or New Zealand.
 */
static bool
is_midnight_elsewhere(Span span)
{
	int64_t with_clock_change = span.seconds + HOUR;

	return with_clock_change >= CRON_SECONDS_PER_DAY &&
		   with_clock_change % CRON_SECONDS_PER_DAY <= (int64_t) 2 * HOUR &&
		   (span.start.second < 10 * HOUR || span.start.second >= 12 * HOUR);
}

static bool
is_all_day(const IcalEvent *event, Span span)
{
	int64_t rest = span.seconds % CRON_SECONDS_PER_DAY;

	if (!span.start.has_time || event->marked_all_day)
		return span.start.second == 0 || is_midnight_elsewhere(span);

	/* From midnight to midnight, or to 23:59. */
	return span.start.second == 0 && span.seconds > 0 &&
		   (rest == 0 || rest >= CRON_SECONDS_PER_DAY - 60);
}

/* Some programs give a date as its noon, in no zone.  That is no midnight of the next day. */
static bool
is_plain_noon(const IcalEvent *event, IcalTime start)
{
	return start.second == 12 * HOUR && !start.utc && event->zone == NULL;
}

/* DTEND is exclusive, but some publishers give one day as DTEND = DTSTART. */
static bool
set_length(IcalEntry *entry, int64_t days)
{
	if (days < 1)
		days = 1;
	entry->length = (int32_t) days;
	return entry->first_day + days <= cron_days_from_date(ICAL_LAST_YEAR + 1, 1, 1);
}

/* Offer the caller the days between the midnights that are nearest to a long event's ends. */
static void
leave_out(IcalReader *reader, const IcalEvent *event, Span span, IcalEntry entry)
{
	int64_t days_to_end =
		(span.start.second + span.seconds + CRON_SECONDS_PER_DAY / 2) / CRON_SECONDS_PER_DAY;

	ical_remark(reader, ICAL_TIMED_EVENT, event->start.line);
	if (span.seconds < NEARLY_A_DAY ||
		!set_length(&entry, span.start.day + days_to_end - entry.first_day))
		return;
	entry.kind = ICAL_LEFT_OUT;
	entry.label = ical_read_label(reader, event->summary);
	reader->add_entry(reader, &entry);
}

/* Add an event's entries, or count it among those left out. */
bool
ical_add_event(IcalReader *reader, IcalEvent *event, IcalReplacements replaced)
{
	IcalEntry first = {.line = event->line};
	IcalMark mark;
	Span span;

	if (!read_span(reader, event, &span))
		return false;
	first.first_day = ical_nearest_day(span.start);
	if (!is_all_day(event, span))
	{
		leave_out(reader, event, span, first);
		return true;
	}

	reader->all_day_events++;
	if (is_plain_noon(event, span.start))
		first.first_day = span.start.day;
	first.label = ical_read_label(reader, event->summary);
	mark = ical_judge_event(reader, event, first.label);
	if (mark == ICAL_MARKED_OBSERVANCE && reader->skip_observances)
		return true;
	first.kind = mark == ICAL_MARKED_WORKDAY ? ICAL_WORKDAY : ICAL_HOLIDAY;
	if (!set_length(&first,
					(span.seconds - HOUR + CRON_SECONDS_PER_DAY - 1) / CRON_SECONDS_PER_DAY))
		return ical_fail(reader, ICAL_MALFORMED, event->start.line,
						 "the event ends after the year %d", ICAL_LAST_YEAR);
	return ical_add_series(reader, event, first, first.first_day != span.start.day, replaced);
}
