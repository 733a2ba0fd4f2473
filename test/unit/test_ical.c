/*
 * test_ical.c
 *		The iCalendar reader, as a table of files and what each must give.
 *
 * A result lists entries as "[kind ]first day[+further days][ {rule}][ label];"
 * and then each remark with its first line, or is "line: message".  An RRULE's
 * days come before DTSTART's.
 */
#include <stdio.h>
#include <string.h>

#include "cron/civil.h"
#include "ical_arena.h"

#define OPEN "BEGIN:VCALENDAR\n"
#define CLOSE "END:VCALENDAR\n"
#define EVENT(lines) "BEGIN:VEVENT\n" lines "\nEND:VEVENT\n"

/* A file of one event, whose own lines start at line 3. */
#define ONE(lines) OPEN EVENT(lines) CLOSE
#define FROM(day, rrule) ONE("DTSTART;VALUE=DATE:" day "\nRRULE:FREQ=YEARLY" rrule)
#define OUTLOOK(start, end)                                                                        \
	ONE("DTSTART:" start "\nDTEND:" end "\nX-MICROSOFT-CDO-ALLDAYEVENT:TRUE")
#define XMAS "DTSTART;VALUE=DATE:20261225"
#define RULE(day, rrule) ONE("DTSTART;VALUE=DATE:" day "\nRRULE:FREQ=" rrule)
#define AUCKLAND                                                                                   \
	"BEGIN:VTIMEZONE\nTZID:(UTC+12:00) Auckland\\, Wellington\nBEGIN:STANDARD\nTZOFFSETTO:+1200\n" \
	"END:STANDARD\nBEGIN:DAYLIGHT\nTZOFFSETTO:+1300\nEND:DAYLIGHT\nEND:VTIMEZONE\n"
#define IN_AUCKLAND(day)                                                                           \
	"DTSTART;TZID=\"(UTC+12:00) Auckland, Wellington\":" day "T000000\nDURATION:P1D"
#define CASE(name, file, expected)                                                                 \
	{                                                                                              \
		name, file, sizeof(file) - 1, expected                                                     \
	}

static const struct
{
	const char *name;
	const char *file;
	size_t length;
	const char *expected;
} cases[] = {
	CASE("no end", ONE(XMAS), "2026-12-25;"),
	CASE("DTEND is exclusive", ONE(XMAS "\nDTEND;VALUE=DATE:20270102"), "2026-12-25+7;"),
	CASE("DTEND first, and equal", ONE("DTEND;VALUE=DATE:20261225\n" XMAS), "2026-12-25;"),
	CASE("dates without VALUE", ONE("DTSTART:2026-12-25\nDTEND:20261227"), "2026-12-25+1;"),
	CASE("weeks", ONE(XMAS "\nDURATION:P2W"), "2026-12-25+13;"),
	CASE("hours", ONE(XMAS "\nDURATION:P1DT24H0M"), "2026-12-25+1;"),
	CASE("no events", OPEN CLOSE, ""),
	CASE("cancelled", OPEN EVENT(XMAS "\nSTATUS:CANCELLED") EVENT("DTSTART:20270101") CLOSE,
		 "2027-01-01;"),
	CASE("other components",
		 OPEN "BEGIN:VTIMEZONE\nBEGIN:STANDARD\nDTSTART:16011028T030000\nRRULE:FREQ=DAILY\n"
			  "END:STANDARD\nEND:VTIMEZONE\nBEGIN:VTODO\nDTSTART:20260101\nEND:VTODO\n" EVENT(
				  "BEGIN:VALARM\nDURATION:P9D\nSUMMARY:alarm\nEND:VALARM\n" XMAS) CLOSE,
		 "2026-12-25;"),

	CASE("escapes", ONE(XMAS "\nSUMMARY:a\\, b\\; c\\nd\\\\n e\\x\\"),
		 "2026-12-25 a, b; c\nd\\n e\\x\\;"),
	CASE("quoted parameter", ONE(XMAS "\nSUMMARY;ALTREP=\"cid:a;b\";LANGUAGE=en:x: y"),
		 "2026-12-25 x: y;"),
	CASE("folds", ONE("DTST\r\n ART:2026\n\t1225\nSUMMARY:No\xC3\r\n \xABl\r\n  day"),
		 "2026-12-25 No\xC3\xABl day;"),
	CASE("lower case, CR, no last line end",
		 "begin:vcalendar\rbegin:vevent\rdtstart;value=date:20261225 \rend:vevent\rend:vcalendar",
		 "2026-12-25;"),
	CASE("CR CR LF", ONE(XMAS "\r\r\nSUMMARY:a\r\r\n b\r\r\nbad"), "2026-12-25 ab;damaged 6"),
	CASE("blank lines", "\n \n" OPEN "\n" EVENT(XMAS "\n\n") CLOSE " \n\x1A", "2026-12-25;"),
	CASE("joined files with marks", "\xEF\xBB\xBF" ONE(XMAS) "\xEF\xBB\xBF" ONE("DTSTART:20270101"),
		 "2026-12-25;2027-01-01;"),
	CASE("mark read as Latin-1", "\xC3\xAF\xC2\xBB\xC2\xBF" ONE(XMAS), "2026-12-25;"),
	CASE("indented",
		 "\n  BEGIN:VCALENDAR\n  BEGIN:VEVENT\n  " XMAS "\n  SUMMARY:a\n   b\n  END:VEVENT\n"
		 "  END:VCALENDAR\n",
		 "2026-12-25 ab;"),

	CASE("midnight to midnight",
		 ONE("DTSTART;TZID=\"(UTC+01:00) Berlin\":20261225T000000\nDTEND:20261227T000000"),
		 "2026-12-25+1;"),
	CASE("midnight to 23:59", ONE("DTSTART:20261225T000000\nDTEND:20261225T235900"), "2026-12-25;"),
	CASE("a DATE with a time", ONE(XMAS "T000000"), "2026-12-25;"),
	CASE("Berlin in UTC", OUTLOOK("20261224T230000Z", "20261225T230000Z"), "2026-12-25;"),
	CASE("New York in UTC", OUTLOOK("20261225T050000Z", "20261226T050000Z"), "2026-12-25;"),
	CASE("a day of 25 hours", OUTLOOK("20261024T220000Z", "20261025T230000Z"), "2026-10-25;"),
	CASE("a day of 23 hours", OUTLOOK("20260328T230000Z", "20260329T220000Z"), "2026-03-29;"),
	CASE("Auckland or Pago Pago", OUTLOOK("20261224T110000Z", "20261225T110000Z") ONE(XMAS),
		 "offer 2026-12-24;2026-12-25;timed 3"),
	CASE("an afternoon called all-day", OUTLOOK("20261224T140000", "20261224T150000") ONE(XMAS),
		 "2026-12-25;timed 3"),
	CASE("a course of four days", ONE("DTSTART:20261214T090000\nDTEND:20261217T170000") ONE(XMAS),
		 "offer 2026-12-14+3;2026-12-25;timed 3"),
	CASE("UTC in the file's zone",
		 OPEN "X-WR-TIMEZONE:(UTC+12:00) Auckland, Wellington\n" AUCKLAND EVENT(
			 "DTSTART:20261224T110000Z\nDTEND:20261225T110000Z")
			 EVENT("DTSTART:20270101T000000Z\nDTEND:20270102T000000Z") CLOSE,
		 "2026-12-25;2027-01-01;"),
	CASE(
		"UTC times at UTC+13",
		OPEN AUCKLAND EVENT(IN_AUCKLAND(
			"20301225") "\nUID:a\nRRULE:FREQ=YEARLY;UNTIL=20331224T110000Z\nEXDATE:20311224T110000Z\nRDATE:20350101T110000Z")
			EVENT("UID:a\nRECURRENCE-ID:20321224T110000Z\nSTATUS:CANCELLED") CLOSE,
		"2033-12-25;2030-12-25;2035-01-02;"),
	CASE("the second before midnight at UTC+12",
		 OPEN AUCKLAND EVENT(IN_AUCKLAND("20300601") "\nRRULE:FREQ=DAILY;UNTIL=20300602T115959Z")
			 CLOSE,
		 "2030-06-02;2030-06-01;"),
	CASE("a meeting is left out",
		 OPEN EVENT("DTSTART:20261224T090000Z\nDURATION:PT1H\nRRULE:FREQ=WEEKLY") EVENT(XMAS) CLOSE,
		 "2026-12-25;timed 3"),
	CASE("only meetings", ONE("DTSTART:20261224T000000\nDTEND:20261224T120000"),
		 "3: the event has a time of day, and the file has no all-day event"),

	CASE("yearly", FROM("20210619", ""), "2021-06-19 {0 0 0 19 6 ?};"),
	CASE("nth", FROM("20261126", ";BYMONTH=11;BYDAY=+4TH;WKST=SU;"),
		 "2026-11-26 {0 0 0 ? 11 THU#4};"),
	CASE("last", FROM("20260525", ";INTERVAL=1;BYDAY=-1MO;BYMONTH=5"),
		 "2026-05-25 {0 0 0 ? 5 MONL};"),
	CASE("second to last", FROM("20260518", ";COUNT=3;BYDAY=-2MO;BYMONTH=5"),
		 "2027-05-24;2028-05-22;2026-05-18;"),
	CASE("position", FROM("20261126", ";BYDAY=TH;BYMONTH=11;BYSETPOS=4"),
		 "2026-11-26 {0 0 0 ? 11 THU#4};"),
	CASE("every 12 months",
		 ONE("DTSTART:20261126\nRRULE:FREQ=MONTHLY;INTERVAL=12;BYDAY=TH;BYSETPOS=4"),
		 "2026-11-26 {0 0 0 ? 11 THU#4};"),
	CASE("every 24 months", ONE(XMAS "\nRRULE:FREQ=MONTHLY;INTERVAL=24;COUNT=3;BYMONTH=6,12"),
		 "2028-12-25;2030-12-25;2026-12-25;"),
	CASE("last weekday", FROM("20260529", ";BYDAY=MO,TU,WE,TH,FR;BYMONTH=5;BYSETPOS=-1"),
		 "2026-05-29 {0 0 0 LW 5 ?};"),
	CASE("last day", FROM("20260228", ";BYDAY=SU,MO,TU,WE,TH,FR,SA;BYMONTH=2;BYSETPOS=-1"),
		 "2026-02-28 {0 0 0 L 2 ?};"),
	CASE("days from the end", FROM("20260630", ";BYMONTH=6,12;BYMONTHDAY=-1,-3"),
		 "2026-06-30 {0 0 0 L,L-2 6,12 ?};"),
	CASE("day and weekday", FROM("20261103", ";BYMONTH=11;BYDAY=TU;BYMONTHDAY=2,3,4,5,6,7,8"),
		 "2026-11-03 {spring: 0 0 0 2,3,4,5,6,7,8 11 TUE};"),
	CASE("every Friday", FROM("20260102", ";BYDAY=FR"), "2026-01-02 {0 0 0 ? * FRI};"),
	CASE("a start off the rule", FROM("20260101", ";BYMONTH=7"),
		 "2026-01-02 {0 0 0 1 7 ?};2026-01-01;"),
	CASE("several days each year", FROM("20261231", "\nDURATION:P3D"),
		 "2026-12-31+2 {0 0 0 31 12 ?};"),
	CASE("leap days", FROM("20960229", ";COUNT=2"), "2104-02-29;2096-02-29;"),
	CASE("interval", FROM("20250120", ";INTERVAL=4;UNTIL=20330120"),
		 "2029-01-20;2033-01-20;2025-01-20;"),
	CASE("until a midnight in the east", FROM("20261225", ";UNTIL=20271224T230000Z"),
		 "2027-12-25;2026-12-25;"),
	CASE("until just before one in the west", FROM("20261225", ";UNTIL=20271225T045959Z"),
		 "2026-12-25;"),
	CASE("until the end of a day", FROM("20261225", ";UNTIL=20271225T235959Z"),
		 "2027-12-25;2026-12-25;"),
	CASE("COUNT includes what EXDATE removes", FROM("20261225", ";COUNT=3\nEXDATE:20271225"),
		 "2028-12-25;2026-12-25;"),
	CASE("EXDATE without end", FROM("20261225", "\nEXDATE:20291225,20261225\nEXDATE:20271225"),
		 "2028-12-25;2029-12-26 {0 0 0 25 12 ?};"),
	CASE("RDATE", ONE(XMAS "\nRDATE:20270101,20270102\nEXDATE:20270101"), "2026-12-25;2027-01-02;"),
	CASE("moved and cancelled occurrences",
		 OPEN EVENT("UID:a\nRECURRENCE-ID:20200504\nDTSTART:20200508")
			 EVENT("UID:a\nDTSTART:20190506\nRRULE:FREQ=YEARLY;BYMONTH=5;BYDAY=1MO")
				 EVENT("UID:a\nRECURRENCE-ID:20210503\nSTATUS:CANCELLED")
					 EVENT("UID:b\nDTSTART:20200504") CLOSE,
		 "2020-05-08;2021-05-04 {0 0 0 ? 5 MON#1};2019-05-06;2020-05-04;"),

	CASE("daily", RULE("20270103", "DAILY"), "2027-01-03 {0 0 0 * * ?};"),
	CASE("weekly", RULE("20270103", "WEEKLY;UNTIL=99991231"), "2027-01-03 {0 0 0 ? * SUN};"),
	CASE("every 168 hours", RULE("20270103", "HOURLY;INTERVAL=168"), "2027-01-03 {0 0 0 ? * SUN};"),
	CASE("every 6 months", RULE("20261225", "MONTHLY;INTERVAL=6"), "2026-12-25 {0 0 0 25 6,12 ?};"),
	CASE("second Saturdays", RULE("20270109", "MONTHLY;BYDAY=2SA"),
		 "2027-01-09 {0 0 0 ? * SAT#2};"),
	CASE("fortnights from Sunday",
		 RULE("20270105", "WEEKLY;INTERVAL=2;COUNT=3;BYDAY=TU,SU;WKST=SU"),
		 "2027-01-17;2027-01-19;2027-01-05;"),
	CASE("fortnights from Monday", RULE("20270105", "WEEKLY;INTERVAL=2;COUNT=3;BYDAY=TU,SU"),
		 "2027-01-10;2027-01-19;2027-01-05;"),
	CASE("day of the year", FROM("20270913", ";BYYEARDAY=256;COUNT=2"), "2028-09-12;2027-09-13;"),
	CASE("week of the year", FROM("20270104", ";BYWEEKNO=1;BYDAY=MO;COUNT=3"),
		 "2028-01-03;2029-01-01;2027-01-04;"),
	CASE("endless, and not cron's", FROM("20890120", ";INTERVAL=4"),
		 "2093-01-20;2097-01-20;2089-01-20;listed 4"),

	CASE("a date at noon", ONE("DTSTART;VALUE=DATE:20261225T120000\nDURATION:P1D"), "2026-12-25;"),
	CASE("make-up day", ONE(XMAS "\nDURATION:P2D\nX-APPLE-SPECIAL-DAY:ALTERNATE-WORKDAY"),
		 "work 2026-12-25;work 2026-12-26;make-up 2"),
	CASE("make-up day by its label", ONE(XMAS "\nSUMMARY:春节 补班"),
		 "work 2026-12-25 春节 补班;make-up 2"),
	CASE("a day off that names one", ONE(XMAS "\nSUMMARY:調整放假 (2/20補班)"),
		 "2026-12-25 調整放假 (2/20補班);"),
	CASE("a make-up day that names its holiday", ONE(XMAS "\nSUMMARY:上班(补春节假期)"),
		 "work 2026-12-25 上班(补春节假期);make-up 2"),
	CASE("a label that may be either", ONE(XMAS "\nSUMMARY:春节假期补班"),
		 "2026-12-25 春节假期补班;doubtful 4"),
	CASE("a make-up day among observances",
		 ONE(XMAS "\nSUMMARY:Special Working Day\nDESCRIPTION:Observance"),
		 "work 2026-12-25 Special Working Day;make-up 2"),
	CASE("a doubtful observance", ONE(XMAS "\nSUMMARY:Workday\nDESCRIPTION:Observance"),
		 "2026-12-25 Workday;doubtful 4;observance 2"),
	CASE("a doubtful label", ONE(XMAS "\nSUMMARY:Working Day"),
		 "2026-12-25 Working Day;doubtful 4"),
	CASE("a clear label", ONE(XMAS "\nSUMMARY:Non-Working Day"), "2026-12-25 Non-Working Day;"),
	CASE("observance by category", ONE(XMAS "\nCATEGORIES:Holidays,OBSERVANCES"),
		 "2026-12-25;observance 2"),
	CASE("observance in German", ONE(XMAS "\nDESCRIPTION:Gedenktag\\nSiehe Google > Feiertage"),
		 "2026-12-25;observance 2"),
	CASE("no observance", ONE(XMAS "\nDESCRIPTION:Closed in observance of Christmas"),
		 "2026-12-25;"),
	CASE("a loose description", ONE("DESCRIPTION:a\nb\nEnd: 5 pm\nDuration: 2 days\n" XMAS),
		 "2026-12-25;damaged 4"),
	CASE("text after the end", ONE(XMAS) "<!-- cached -->\nServed: today", "2026-12-25;damaged 6"),
	CASE("two encodings in a label", ONE(XMAS "\nSUMMARY:\x92 \xC3\xA9 \xE9 \xED\xA0\x80"),
		 "2026-12-25 \u2019 \u00E9 \u00E9 \u00ED\u00A0\u20AC;stray 4"),

	CASE("empty", "", "1: the file is empty"),
	CASE("a web page", "\n<!DOCTYPE html>\n", "2: expected BEGIN:VCALENDAR"),
	CASE("an address", "https://example.org/a.ics", "1: expected BEGIN:VCALENDAR"),
	CASE("binary", OPEN "a\0b", "2: the file has a zero byte, so it is not text"),
	CASE("cut short", OPEN EVENT(XMAS), "4: BEGIN:VCALENDAR of line 1 has no END"),
	CASE("event in event", ONE(XMAS "\nBEGIN:VEVENT"), "4: BEGIN:VEVENT of line 2 has no END"),
	CASE("wrong END", OPEN "BEGIN:VEVENT\n" CLOSE,
		 "3: END:VCALENDAR does not match BEGIN:VEVENT of line 2"),
	CASE("open quote", ONE("DTSTART;TZID=\"a:20261225"),
		 "3: expected NAME:value, found \"DTSTART;TZID=\"a:20261225\""),
	CASE("a rule cut in two", FROM("20261225", ";BYMONTH=1\n2;COUNT=2"),
		 "5: expected NAME:value, found \"2;COUNT=2\""),
	CASE("hourly", RULE("20261225", "HOURLY"), "4: RRULE repeats by parts of a day"),
	CASE("no start", ONE("SUMMARY:a"), "2: the event has no DTSTART"),
	CASE("two starts", ONE(XMAS "\n" XMAS), "4: the event has a second DTSTART"),
	CASE("no such day", ONE("DTSTART:20260229"), "3: \"20260229\" is not a valid date"),
	CASE("quoted bytes", ONE("DTSTART:\xC3\xA9%s"), "3: \"??%s\" is not a valid date"),
	CASE("backwards", ONE(XMAS "\nDTEND:20261224"), "4: DTEND is before DTSTART"),
	CASE("months", ONE(XMAS "\nDURATION:P1M"), "4: \"P1M\" is not a valid DURATION"),
	CASE("too long", ONE(XMAS "\nDURATION:P999999999W"), "3: the event ends after the year 9999"),
	CASE("another scale", OPEN "CALSCALE:HEBREW\n" CLOSE, "2: CALSCALE:HEBREW is not supported"),
	CASE("lunar rule", FROM("20260217", ";RSCALE=CHINESE"),
		 "4: RRULE with RSCALE=CHINESE is not supported"),
	CASE("no FREQ", ONE(XMAS "\nRRULE:COUNT=2"), "4: RRULE has no FREQ"),
	CASE("no name", FROM("20261225", ";=;"), "4: RRULE has a part that is not NAME=value"),
	CASE("month 13", FROM("20261225", ";BYMONTH=13"), "4: RRULE has an invalid BYMONTH=13"),
	CASE("interval 0", FROM("20261225", ";INTERVAL=0"), "4: RRULE has an invalid INTERVAL=0"),
	CASE("through the year", FROM("20260202", ";BYDAY=1MO"),
		 "4: RRULE with a numbered day but no BYMONTH is not supported"),
	CASE("EXRULE", FROM("20261225", "\nEXRULE:FREQ=YEARLY"), "5: EXRULE is not supported"),
	CASE("this and future", ONE(XMAS "\nRECURRENCE-ID;RANGE=THISANDFUTURE:20261225"),
		 "4: RANGE=THISANDFUTURE is not supported"),
	CASE("period", ONE(XMAS "\nRDATE:20270101T000000/P2D"),
		 "4: a period such as \"20270101T000000/P2D\" is not supported"),
	CASE("too many", FROM("20260102", ";BYDAY=FR;UNTIL=99981231"),
		 "4: the file's events repeat more than 100000 times"),
};

static char result[1024];
static int tests_run;

#define APPEND(...)                                                                                \
	(void) snprintf(result + strlen(result), sizeof(result) - strlen(result), __VA_ARGS__)

static void
list_entry(IcalReader *reader __attribute__((unused)), const IcalEntry *entry)
{
	CronDate date = cron_date_from_days(entry->first_day);

	APPEND("%s", entry->kind == ICAL_WORKDAY	? "work "
				 : entry->kind == ICAL_LEFT_OUT ? "offer "
												: "");
	APPEND("%04d-%02d-%02d", date.year, date.month, date.day);
	if (entry->length > 1)
		APPEND("+%d", entry->length - 1);
	if (entry->rule != NULL)
		APPEND(" {%s}", entry->rule);
	if (entry->label != NULL)
		APPEND(" %s", entry->label);
	APPEND(";");
}

static void
list_remarks(const IcalReader *reader)
{
	static const char *const names[ICAL_REMARK_COUNT] = {
		"timed", "damaged", "stray", "listed", "doubtful", "make-up", "observance"};
	int listed = 0;

	for (int i = 0; i < ICAL_REMARK_COUNT; i++)
	{
		if (reader->remarks[i].count > 0)
			APPEND("%s%s %d", listed++ > 0 ? ";" : "", names[i], reader->remarks[i].first_line);
	}
}

static bool
check_file(const char *name, const char *file, size_t length, const char *expected)
{
	IcalReader reader = {.add_entry = list_entry, .mend_labels = true};
	bool same;

	result[0] = '\0';
	if (arena_read(&reader, file, length))
		list_remarks(&reader);
	else
		(void) snprintf(result, sizeof(result), "%d: %s", reader.error.line, reader.error.message);
	same = strcmp(result, expected) == 0;
	printf("%s %d - %s\n", same ? "ok" : "not ok", ++tests_run, name);
	if (!same)
		printf("# expected %s\n#      got %s\n", expected, result);
	return same;
}

static bool
check_utf16(const char *name, bool big_endian, bool with_mark)
{
	static const uint16_t units[] = u"\uFEFF" ONE(XMAS "\nSUMMARY:\u00EB\u5143\U0001F384");
	char file[sizeof(units)];
	size_t length = 0;

	for (const uint16_t *unit = units + !with_mark; *unit != 0; unit++, length += 2)
	{
		file[length + !big_endian] = (char) (*unit >> 8);
		file[length + big_endian] = (char) *unit;
	}
	return check_file(name, file, length, "2026-12-25 \xC3\xAB\xE5\x85\x83\xF0\x9F\x8E\x84;");
}

int
main(void)
{
	int failures = 0;

	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++)
		failures += !check_file(cases[i].name, cases[i].file, cases[i].length, cases[i].expected);
	failures += !check_utf16("UTF-16LE", false, true);
	failures += !check_utf16("UTF-16BE", true, true);
	failures += !check_utf16("UTF-16LE without a mark", false, false);
	failures += !check_utf16("UTF-16BE without a mark", true, false);
	printf("1..%d\n", tests_run);
	return failures > 0;
}
