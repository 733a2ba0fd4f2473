/*
 * marks.c
 *		Telling days off from observances and from make-up workdays.
 *
 * RFC 5545 has no property for this, so each publisher has a way of its own.
 */
#include "calendar/ical/internal.h"

/* A description's heading is longer than this only if it is a sentence. */
#define MAX_HEADING 48

#define NOT_FOUND SIZE_MAX

static bool
starts_with(const char *text, const char *lower_case)
{
	for (; *lower_case != '\0'; text++, lower_case++)
	{
		if (*lower_case != (*text >= 'A' && *text <= 'Z' ? *text + ('a' - 'A') : *text))
			return false;
	}
	return true;
}

/* Where the first of some phrases starts in the first bytes of a text, in either case. */
static size_t
find_phrase(const char *text, size_t length, const char *const *phrases)
{
	for (size_t i = 0; i < length && text[i] != '\0'; i++)
	{
		for (const char *const *phrase = phrases; *phrase != NULL; phrase++)
		{
			if (starts_with(text + i, *phrase))
				return i;
		}
	}
	return NOT_FOUND;
}

static bool
has_phrase(const char *text, size_t length, const char *const *phrases)
{
	return find_phrase(text, length, phrases) != NOT_FOUND;
}

/* Whether a heading or a list of categories calls its day an observance, and no day off. */
static bool
names_observance(const char *text, size_t length)
{
	static const char *const observance[] = {"observance", NULL};
	static const char *const day_off[] = {"observance of",	  "public holiday", "federal holiday",
										  "national holiday", "bank holiday",	NULL};

	return has_phrase(text, length, observance) && !has_phrase(text, length, day_off);
}

static bool
denies_holiday(const char *text)
{
	static const char *const denials[] = {"not a public holiday", NULL};
	static const char *const partly[] = {"holiday in ", "holiday everywhere", NULL};

	return has_phrase(text, SIZE_MAX, denials) && !has_phrase(text, SIZE_MAX, partly);
}

static bool
describes_observance(const char *description)
{
	const char *second_line = strstr(description, "\\n");
	size_t heading = 0;

	while (description[heading] != '\0' && description + heading != second_line &&
		   strchr(".:", description[heading]) == NULL && !starts_with(description + heading, " - "))
		heading++;
	if (heading > MAX_HEADING)
		return denies_holiday(description);

	/* In each of its languages, Google adds the path to the setting that hides observances. */
	if (second_line == description + heading && strstr(second_line, "Google") != NULL &&
		strstr(second_line, " > ") != NULL)
		return true;
	return names_observance(description, heading) || denies_holiday(description);
}

/* Take note of a property of an event, if it says what kind of day that is. */
void
ical_read_mark(IcalEvent *event, const IcalProperty *property)
{
	char *text = property->value.text;

	if (ical_is(property->name, "X-APPLE-SPECIAL-DAY"))
	{
		if (ical_is(ical_upper(text), "ALTERNATE-WORKDAY"))
			event->mark = ICAL_MARKED_WORKDAY;
		else if (ical_is(text, "WORK-HOLIDAY"))
		{
			event->mark = ICAL_MARKED_DAY_OFF;
			event->calendar->marks_days_off = true;
		}
	}
	else if (event->mark == ICAL_UNMARKED &&
			 ((ical_is(property->name, "DESCRIPTION") && describes_observance(text)) ||
			  (ical_is(property->name, "CATEGORIES") && names_observance(text, SIZE_MAX))))
		event->mark = ICAL_MARKED_OBSERVANCE;
}

/* A day off may name its make-up day, and the other way round, so the earlier word prevails. */
static bool
names_make_up_day(const char *label)
{
	static const char *const work[] = {"make-up work", "makeup work", "make up work",
									   "alternate work", "adjusted work", "compensatory work",
									   "working saturday", "working sunday", "special working day",

									   /* Chinese in both scripts, Hungarian and Russian */
									   "补班", "補班", "上班", "(班)", "（班）", "[班]", "【班】",
									   "thelyezett munkanap", "абочая суббота", NULL};
	static const char *const rest[] = {"non-work",	"non work", "nonwork", "day off",
									   "放假",		"假期",		"不上班",  "停止上班",
									   "pihenőnap", "ерабочая", NULL};

	return find_phrase(label, SIZE_MAX, work) < find_phrase(label, SIZE_MAX, rest);
}

static bool
speaks_of_work(const char *label)
{
	static const char *const work[] = {"workday", "working day", "work day", "补班",
									   "補班",	  "абочий день", "unkanap",	 NULL};
	static const char *const rest[] = {"non-work", "non work",	"nonwork", "ерабочий",
									   "放假",	   "pihenőnap", NULL};

	return has_phrase(label, SIZE_MAX, work) && !has_phrase(label, SIZE_MAX, rest);
}

static IcalMark
mark_of(const IcalEvent *event, const char *label)
{
	static const char *const aside[] = {"(observance)", "[observance]", NULL};

	if (event->mark == ICAL_MARKED_WORKDAY || event->mark == ICAL_MARKED_DAY_OFF)
		return event->mark;
	if (names_make_up_day(label))
		return ICAL_MARKED_WORKDAY;
	if (event->calendar->marks_days_off || denies_holiday(label) ||
		has_phrase(label, SIZE_MAX, aside))
		return ICAL_MARKED_OBSERVANCE;
	return event->mark;
}

/* What kind of day an all-day event is.  Remarks on any but a plain holiday. */
IcalMark
ical_judge_event(IcalReader *reader, const IcalEvent *event, const char *label)
{
	IcalMark mark = mark_of(event, label != NULL ? label : "");
	bool may_be_worked =
		mark == ICAL_UNMARKED || (mark == ICAL_MARKED_OBSERVANCE && !reader->skip_observances);

	if (mark == ICAL_MARKED_WORKDAY)
		ical_remark(reader, ICAL_MAKE_UP_DAY, event->line);
	else if (mark == ICAL_MARKED_OBSERVANCE)
		ical_remark(reader, ICAL_OBSERVANCE, event->line);
	if (may_be_worked && label != NULL && speaks_of_work(label))
		ical_remark(reader, ICAL_DOUBTFUL_LABEL, event->summary.line);
	return mark;
}
