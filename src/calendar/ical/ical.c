/*
 * ical.c
 *		The structure of an iCalendar file: its components, and their events.
 *
 * The whole file is read before any event is judged, because an event with a
 * RECURRENCE-ID replaces one occurrence of another, before or after it.
 */
#include <stdlib.h>

#include "calendar/ical/internal.h"

#define MAX_DEPTH 8

typedef struct Parser
{
	IcalReader *reader;
	IcalValue open[MAX_DEPTH]; /* the BEGINs that have no END yet */
	int depth;
	IcalCalendar *calendar; /* the open or the last one; NULL before the first */
	IcalEvent *event;		/* the open one, if any */
	bool in_day_list;		/* the last property was one whose loose end would change the days */
	IcalEvent *events;
	IcalEvent **events_end;
	size_t replacements;
} Parser;

static bool
fail_not_icalendar(IcalReader *reader, int line)
{
	ical_fail(reader, ICAL_MALFORMED, line, "expected BEGIN:VCALENDAR");
	return ical_hint(reader, "Pass the contents of an .ics file, not its name or address.");
}

static bool
fail_unclosed(Parser *parser, int line)
{
	IcalValue open = parser->open[parser->depth - 1];

	return ical_fail(parser->reader, ICAL_MALFORMED, line, "BEGIN:%.30s of line %d has no END",
					 open.text, open.line);
}

static bool
begin_component(Parser *parser, IcalValue name)
{
	bool is_event = ical_is(name.text, "VEVENT");

	if (parser->depth == MAX_DEPTH || (is_event && parser->depth > 1) ||
		(ical_is(name.text, "VCALENDAR") && parser->depth > 0))
		return fail_unclosed(parser, name.line);
	parser->open[parser->depth++] = name;
	if (parser->depth == 1)
		parser->calendar = parser->reader->allocate(parser->reader, sizeof(IcalCalendar));
	if (is_event)
	{
		parser->event = parser->reader->allocate(parser->reader, sizeof(IcalEvent));
		parser->event->calendar = parser->calendar;
		parser->event->line = name.line;
	}
	return true;
}

static bool
end_component(Parser *parser, IcalValue name)
{
	IcalEvent *event = parser->event;
	IcalValue open = parser->open[--parser->depth];

	if (!ical_is(name.text, open.text))
		return ical_fail(parser->reader, ICAL_MALFORMED, name.line,
						 "END:%.30s does not match BEGIN:%.30s of line %d", name.text, open.text,
						 open.line);
	if (event == NULL || parser->depth > 1)
		return true;

	if (event->start.text == NULL && !event->cancelled)
		return ical_fail(parser->reader, ICAL_MALFORMED, event->line, "the event has no DTSTART");
	if (event->uid.text != NULL && event->recurrence_id.text != NULL)
		parser->replacements++;
	*parser->events_end = event;
	parser->events_end = &event->next;
	parser->event = NULL;
	return true;
}

/* Where an event keeps a property that decides its days and may come once, or NULL. */
static IcalValue *
single_value(IcalEvent *event, const char *name)
{
	if (ical_is(name, "DTSTART"))
		return &event->start;
	if (ical_is(name, "DTEND"))
		return &event->end;
	if (ical_is(name, "DURATION"))
		return &event->duration;
	if (ical_is(name, "RECURRENCE-ID"))
		return &event->recurrence_id;
	return NULL;
}

/* Where an event keeps a property that decides its days and may come many times, or NULL. */
static IcalValueList **
repeated_value(IcalEvent *event, const char *name)
{
	if (ical_is(name, "RRULE"))
		return &event->rrules;
	if (ical_is(name, "RDATE"))
		return &event->rdates;
	if (ical_is(name, "EXDATE"))
		return &event->exdates;
	return NULL;
}

static void
prepend(IcalReader *reader, IcalValueList **list, IcalValue value)
{
	IcalValueList *item = reader->allocate(reader, sizeof(IcalValueList));

	item->value = value;
	item->next = *list;
	*list = item;
}

static bool
marks_all_day(const IcalProperty *property)
{
	if (ical_is(property->name, "DTSTART"))
		return ical_has_parameter(property, "VALUE", "DATE");
	return (ical_is(property->name, "X-MICROSOFT-CDO-ALLDAYEVENT") ||
			ical_is(property->name, "X-MICROSOFT-MSNCALENDAR-ALLDAYEVENT")) &&
		   ical_is(ical_upper(property->value.text), "TRUE");
}

static const char *
zone_parameter(IcalReader *reader, const IcalProperty *property)
{
	size_t length;
	const char *zone = ical_parameter(property, "TZID", &length);

	return zone == NULL ? NULL : memcpy(reader->allocate(reader, length + 1), zone, length);
}

static bool
read_event_property(Parser *parser, const IcalProperty *property)
{
	IcalReader *reader = parser->reader;
	IcalEvent *event = parser->event;
	const char *name = property->name;
	IcalValue value = property->value;
	IcalValue *single = single_value(event, name);
	IcalValueList **repeated = repeated_value(event, name);

	parser->in_day_list = repeated != NULL;
	if (*value.text == '\0')
		return true;
	if (marks_all_day(property))
		event->marked_all_day = true;
	if (ical_is(name, "DTSTART"))
		event->zone = zone_parameter(reader, property);

	if (ical_is(name, "EXRULE"))
		return ical_fail(reader, ICAL_UNSUPPORTED, value.line, "EXRULE is not supported");
	if (ical_is(name, "RECURRENCE-ID") && ical_has_parameter(property, "RANGE", "THISANDFUTURE"))
		return ical_fail(reader, ICAL_UNSUPPORTED, value.line,
						 "RANGE=THISANDFUTURE is not supported");
	if (single != NULL && single->text != NULL)
		return ical_fail(reader, ICAL_MALFORMED, value.line, "the event has a second %s", name);

	if (single != NULL)
		*single = value;
	else if (repeated != NULL)
		prepend(reader, repeated, value);
	else if (ical_is(name, "UID"))
		event->uid = value;
	else if (ical_is(name, "SUMMARY") && event->summary.text == NULL)
		event->summary = value;
	else if (ical_is(name, "STATUS"))
		event->cancelled =
			ical_is(ical_upper(value.text), "CANCELLED") || ical_is(value.text, "CANCELED");
	else
		ical_read_mark(event, property);
	return true;
}

static bool
read_calendar_property(Parser *parser, const IcalProperty *property)
{
	IcalValue value = property->value;

	if (ical_is(property->name, "X-WR-TIMEZONE"))
		parser->calendar->default_zone = ical_upper(value.text);
	if (ical_is(property->name, "CALSCALE") && !ical_is(ical_upper(value.text), "GREGORIAN"))
		return ical_fail(parser->reader, ICAL_UNSUPPORTED, value.line,
						 "CALSCALE:%.30s is not supported", value.text);
	return true;
}

/* Whether a damaged line starts as one of the properties that decide an event's days. */
static bool
is_about_days(const char *line)
{
	static const char *const names[] = {"DTSTART", "DTEND",	 "DURATION", "RECURRENCE-ID", "RRULE",
										"RDATE",   "EXDATE", "EXRULE",	 "STATUS"};

	for (size_t i = 0; i < sizeof(names) / sizeof(names[0]); i++)
	{
		if (strncmp(line, names[i], strlen(names[i])) == 0)
			return true;
	}
	return false;
}

/* A line that is no property is most often the rest of a description, and does no harm. */
static bool
read_damaged_line(Parser *parser, const IcalProperty *line)
{
	bool in_event = parser->depth == 2 && parser->event != NULL;

	if (parser->calendar == NULL)
		return fail_not_icalendar(parser->reader, line->value.line);
	if (in_event && (parser->in_day_list || is_about_days(line->name)))
	{
		ical_fail(parser->reader, ICAL_MALFORMED, line->value.line,
				  "expected NAME:value, found \"%.40s\"", line->name);
		return ical_hint(parser->reader,
						 "If the line continues the one before it, start it with a space.");
	}
	ical_remark(parser->reader, ICAL_DAMAGED_LINE, line->value.line);
	return true;
}

static bool
read_property(Parser *parser, const IcalProperty *property)
{
	IcalValue value = property->value;
	bool begins = ical_is(property->name, "BEGIN");
	bool ends = ical_is(property->name, "END");

	if (property->damaged || (parser->depth == 0 && !begins))
		return read_damaged_line(parser, property);
	parser->in_day_list = false;
	if (begins || ends)
		ical_upper(value.text);
	if (parser->depth == 0 && !ical_is(value.text, "VCALENDAR"))
		return fail_not_icalendar(parser->reader, value.line);

	if (begins)
		return begin_component(parser, value);
	if (ends)
		return end_component(parser, value);
	if (parser->depth == 1)
		return read_calendar_property(parser, property);

	/* Time zones and alarms have a DTSTART, RRULE or DURATION of their own. */
	if (parser->depth == 2 && parser->event != NULL)
		return read_event_property(parser, property);
	ical_read_zone_property(parser->reader, parser->calendar, parser->open[parser->depth - 1].text,
							property);
	return true;
}

static bool
read_events(Parser *parser, IcalLines *lines)
{
	IcalProperty property;
	int last_line = 1;

	while (ical_next_property(lines, &property))
	{
		if (!read_property(parser, &property))
			return false;
		last_line = property.value.line;
	}
	if (parser->calendar == NULL)
		return ical_fail(parser->reader, ICAL_MALFORMED, last_line, "the file is empty");
	if (parser->depth > 0)
	{
		fail_unclosed(parser, last_line);
		return ical_hint(parser->reader, "The file seems to be cut short.");
	}
	return true;
}

static int
compare_replacements(const void *a, const void *b)
{
	return strcmp(((const IcalReplacement *) a)->uid, ((const IcalReplacement *) b)->uid);
}

static bool
find_replaced(Parser *parser, IcalReplacements *replaced)
{
	IcalReader *reader = parser->reader;

	replaced->items =
		reader->allocate(reader, (parser->replacements + 1) * sizeof(IcalReplacement));
	replaced->count = 0;
	for (IcalEvent *event = parser->events; event != NULL; event = event->next)
	{
		IcalTime time;

		if (event->uid.text == NULL || event->recurrence_id.text == NULL)
			continue;
		if (!ical_read_time(reader, event->recurrence_id.text, event->recurrence_id.line, &time))
			return false;
		replaced->items[replaced->count++] = (IcalReplacement){event->uid.text, time};
	}
	qsort(replaced->items, replaced->count, sizeof(IcalReplacement), compare_replacements);
	return true;
}

bool
ical_read(IcalReader *reader, const char *bytes, size_t length)
{
	Parser parser = {.reader = reader, .events_end = &parser.events};
	const IcalTally *timed = &reader->remarks[ICAL_TIMED_EVENT];
	IcalLines lines;
	IcalReplacements replaced;

	if (!ical_open_lines(reader, &lines, bytes, length) || !read_events(&parser, &lines) ||
		!find_replaced(&parser, &replaced))
		return false;
	for (IcalEvent *event = parser.events; event != NULL; event = event->next)
	{
		if (!event->cancelled && !ical_add_event(reader, event, replaced))
			return false;
	}
	if (reader->all_day_events == 0 && timed->count > 0)
	{
		ical_fail(reader, ICAL_UNSUPPORTED, timed->first_line,
				  "the event has a time of day, and the file has no all-day event");
		return ical_hint(reader, "A calendar holds whole days, as in DTSTART;VALUE=DATE:20261225.");
	}
	return true;
}
