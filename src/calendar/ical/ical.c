/*
 * ical.c
 *		The structure of an iCalendar file: its components, and their events.
 *
 * The whole file is read before any event is judged, because an event with a
 * RECURRENCE-ID replaces one occurrence of another, before or after it.
 */
#include <string.h>

#include "calendar/ical/internal.h"

#define MAX_DEPTH 8

typedef struct Parser
{
	IcalReader *reader;
	IcalValue open[MAX_DEPTH]; /* the BEGINs that have no END yet */
	int depth;
	bool saw_calendar;
	IcalEvent *event; /* the open one, if any */
	IcalEvent *events;
	IcalEvent **events_end;
	size_t replacements;
} Parser;

static bool
is(const char *text, const char *other)
{
	return strcmp(text, other) == 0;
}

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
	bool is_event = is(name.text, "VEVENT");

	if (parser->depth == MAX_DEPTH || (is_event && parser->depth > 1) ||
		(is(name.text, "VCALENDAR") && parser->depth > 0))
		return fail_unclosed(parser, name.line);
	parser->open[parser->depth++] = name;
	parser->saw_calendar = true;
	if (is_event)
	{
		parser->event = parser->reader->allocate(parser->reader, sizeof(IcalEvent));
		parser->event->line = name.line;
	}
	return true;
}

static bool
end_component(Parser *parser, IcalValue name)
{
	IcalEvent *event = parser->event;
	IcalValue open = parser->open[--parser->depth];

	if (!is(name.text, open.text))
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
	if (is(name, "DTSTART"))
		return &event->start;
	if (is(name, "DTEND"))
		return &event->end;
	if (is(name, "DURATION"))
		return &event->duration;
	if (is(name, "RRULE"))
		return &event->rrule;
	if (is(name, "RECURRENCE-ID"))
		return &event->recurrence_id;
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
	if (is(property->name, "DTSTART"))
		return ical_has_parameter(property, "VALUE=DATE");
	return (is(property->name, "X-MICROSOFT-CDO-ALLDAYEVENT") ||
			is(property->name, "X-MICROSOFT-MSNCALENDAR-ALLDAYEVENT")) &&
		   is(ical_upper(property->value.text), "TRUE");
}

/* Google's feeds in English open the description with this word alone on a line. */
static bool
describes_observance(const char *description)
{
	return is(description, "Observance") || strstr(description, "Observance\\n") == description;
}

static bool
read_event_property(IcalReader *reader, IcalEvent *event, const IcalProperty *property)
{
	const char *name = property->name;
	IcalValue value = property->value;
	IcalValue *single = single_value(event, name);

	if (*value.text == '\0')
		return true;
	if (marks_all_day(property))
		event->marked_all_day = true;

	if (is(name, "EXRULE"))
		return ical_fail(reader, ICAL_UNSUPPORTED, value.line, "EXRULE is not supported");
	if (is(name, "RECURRENCE-ID") && ical_has_parameter(property, "RANGE=THISANDFUTURE"))
		return ical_fail(reader, ICAL_UNSUPPORTED, value.line,
						 "RANGE=THISANDFUTURE is not supported");
	if (single != NULL && single->text != NULL)
		return ical_fail(reader, ICAL_MALFORMED, value.line, "the event has a second %s", name);

	if (single != NULL)
		*single = value;
	else if (is(name, "UID"))
		event->uid = value;
	else if (is(name, "SUMMARY") && event->summary.text == NULL)
		event->summary = value;
	else if (is(name, "RDATE"))
		prepend(reader, &event->rdates, value);
	else if (is(name, "EXDATE"))
		prepend(reader, &event->exdates, value);
	else if (is(name, "STATUS"))
		event->cancelled = is(ical_upper(value.text), "CANCELLED") || is(value.text, "CANCELED");
	else if (is(name, "DESCRIPTION"))
		event->observance = describes_observance(value.text);
	return true;
}

static bool
read_calendar_property(IcalReader *reader, const IcalProperty *property)
{
	IcalValue value = property->value;

	if (is(property->name, "CALSCALE") && !is(ical_upper(value.text), "GREGORIAN"))
		return ical_fail(reader, ICAL_UNSUPPORTED, value.line, "CALSCALE:%.30s is not supported",
						 value.text);
	return true;
}

static bool
read_property(Parser *parser, const IcalProperty *property)
{
	IcalValue value = property->value;
	bool begins = is(property->name, "BEGIN");
	bool ends = is(property->name, "END");

	if (begins || ends)
		ical_upper(value.text);
	if (parser->depth == 0 && !(begins && is(value.text, "VCALENDAR")))
		return fail_not_icalendar(parser->reader, value.line);

	if (begins)
		return begin_component(parser, value);
	if (ends)
		return end_component(parser, value);
	if (parser->depth == 1)
		return read_calendar_property(parser->reader, property);

	/* Time zones and alarms have a DTSTART, RRULE or DURATION of their own. */
	if (parser->depth == 2 && parser->event != NULL)
		return read_event_property(parser->reader, parser->event, property);
	return true;
}

static bool
read_events(Parser *parser, IcalLines *lines)
{
	IcalProperty property;
	int last_line = 1;

	for (;;)
	{
		if (!ical_next_property(parser->reader, lines, &property))
			return parser->saw_calendar ? false
										: fail_not_icalendar(parser->reader, property.value.line);
		if (property.name == NULL)
			break;
		if (!read_property(parser, &property))
			return false;
		last_line = property.value.line;
	}
	if (!parser->saw_calendar)
		return ical_fail(parser->reader, ICAL_MALFORMED, last_line, "the file is empty");
	if (parser->depth > 0)
	{
		fail_unclosed(parser, last_line);
		return ical_hint(parser->reader, "The file seems to be cut short.");
	}
	return true;
}

static bool
find_replaced(Parser *parser, IcalExceptions *replaced)
{
	IcalReader *reader = parser->reader;

	replaced->items = reader->allocate(reader, (parser->replacements + 1) * sizeof(IcalException));
	replaced->count = 0;
	for (IcalEvent *event = parser->events; event != NULL; event = event->next)
	{
		IcalTime time;

		if (event->uid.text == NULL || event->recurrence_id.text == NULL)
			continue;
		if (!ical_read_time(reader, event->recurrence_id.text, event->recurrence_id.line, &time))
			return false;
		replaced->items[replaced->count++] =
			(IcalException){event->uid.text, ical_nearest_day(time)};
	}
	ical_sort_exceptions(replaced);
	return true;
}

bool
ical_read(IcalReader *reader, const char *bytes, size_t length)
{
	Parser parser = {.reader = reader, .events_end = &parser.events};
	IcalLines lines;
	IcalExceptions replaced;

	if (!ical_open_lines(reader, &lines, bytes, length) || !read_events(&parser, &lines) ||
		!find_replaced(&parser, &replaced))
		return false;
	for (IcalEvent *event = parser.events; event != NULL; event = event->next)
	{
		if (!event->cancelled && !ical_add_event(reader, event, replaced))
			return false;
	}
	if (reader->all_day_events == 0 && reader->timed_events > 0)
	{
		ical_fail(reader, ICAL_UNSUPPORTED, reader->first_timed_line,
				  "the event has a time of day, and the file has no all-day event");
		return ical_hint(reader, "A calendar holds whole days, as in DTSTART;VALUE=DATE:20261225.");
	}
	return true;
}
