/*
 * import_messages.c
 *		What qcron.import_ical tells its caller.
 */
#include "postgres.h"

#include "utils/builtins.h"

#include "calendar/import_messages.h"
#include "calendar/store.h"
#include "cron/civil.h"

/* Each text takes the number of cases, and the line of the first. */
static const struct
{
	int level;
	const char *one;
	const char *several;
	const char *hint;
} remarks[ICAL_REMARK_COUNT] = {
	[ICAL_TIMED_EVENT] = {WARNING, "skipped %d event that is not all-day, at line %d",
						  "skipped %d events that are not all-day, the first at line %d", NULL},
	[ICAL_DAMAGED_LINE] =
		{WARNING, "ignored %d line that is no iCalendar property, at line %d",
		 "ignored %d lines that are no iCalendar properties, the first at line %d",
		 "If a line continues the one before it, start it with a space."},
	[ICAL_STRAY_BYTE] = {WARNING, "%d label has bytes that are not UTF-8, at line %d",
						 "%d labels have bytes that are not UTF-8, the first at line %d",
						 "Those bytes were read as Windows-1252. If the whole file is in another "
						 "encoding, name it, as in convert_from(ics, 'WIN1251')."},
	[ICAL_LISTED_RULE] =
		{WARNING, "%d rule without end was stored as dates, at line %d",
		 "%d rules without end were stored as dates, the first at line %d",
		 "No holiday rule can say this, so the dates end with the year " CppAsString2(
			 ICAL_LAST_LISTED_YEAR) ". Give the RRULE an UNTIL to choose the end."},
	[ICAL_DOUBTFUL_LABEL] = {WARNING, "%d holiday has a label that speaks of work, at line %d",
							 "%d holidays have labels that speak of work, the first at line %d",
							 "If people work on such a day, say so with qcron.add_workday."},
	[ICAL_MAKE_UP_DAY] = {NOTICE, "%d event is a make-up workday, not a holiday, at line %d",
						  "%d events are make-up workdays, not holidays, the first at line %d",
						  NULL},
	[ICAL_OBSERVANCE] = {NOTICE, "%d event is an observance, not a public holiday",
						 "%d events are observances, not public holidays",
						 "To leave those out, import with observances => false."},
};

void
import_report_error(const IcalError *error)
{
	static const int sqlstates[] = {
		[ICAL_MALFORMED] = ERRCODE_INVALID_TEXT_REPRESENTATION,
		[ICAL_UNSUPPORTED] = ERRCODE_FEATURE_NOT_SUPPORTED,
		[ICAL_TOO_LARGE] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
	};

	ereport(ERROR, errcode(sqlstates[error->code]),
			errmsg("iCalendar line %d: %s", error->line, error->message),
			error->hint != NULL ? errhint("%s", error->hint) : 0);
}

/* In ISO form, which reads the same under every DateStyle. */
static char *
date_literal(int32 day)
{
	CronDate date = cron_date_from_days(day);

	return psprintf("'%04d-%02d-%02d'", date.year, date.month, date.day);
}

void
import_report_left_out(const char *calendar, const IcalEntry *entry, const char *label)
{
	ereport(WARNING,
			errmsg("iCalendar line %d: skipped a long event that has times of day", entry->line),
			errhint("If it is a holiday, add it with: SELECT qcron.add_holiday(%s, %s, %s%s);",
					quote_literal_cstr(calendar), date_literal(entry->first_day),
					date_literal(entry->first_day + entry->length - 1),
					label == NULL ? ""
								  : psprintf(", %s", quote_literal_cstr(calendar_excerpt(label)))));
}

void
import_report_remarks(const IcalReader *reader)
{
	for (int i = 0; i < ICAL_REMARK_COUNT; i++)
	{
		const IcalTally *tally = &reader->remarks[i];

		if (tally->count > 0 && !(i == ICAL_OBSERVANCE && reader->skip_observances))
			ereport(remarks[i].level,
					errmsg(tally->count == 1 ? remarks[i].one : remarks[i].several, tally->count,
						   tally->first_line),
					remarks[i].hint != NULL ? errhint("%s", remarks[i].hint) : 0);
	}
	if (reader->all_day_events == 0)
		ereport(WARNING, errmsg("the iCalendar file has no events to import"));
	else if (reader->skip_observances && reader->remarks[ICAL_OBSERVANCE].count == 0)
		ereport(WARNING, errmsg("the iCalendar file marks no event as an observance"),
				errdetail("So observances => false has left nothing out."),
				errhint("Look through qcron.calendar_entries, and take out what is no day off with "
						"qcron.remove_holiday."));
}
