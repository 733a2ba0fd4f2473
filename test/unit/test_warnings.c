/*
 * test_warnings.c
 *		Which warnings an expression gets, as of 1 January 2026.
 */
#include <string.h>

#include "cron/write/phrase.h"
#include "cron/write/warnings.h"
#include "naive.h"
#include "tap.h"

typedef struct Case
{
	const char *text;
	const char *expected;
} Case;

static const Case kinds_in_utc[] = {
	{"@hourly", ""},
	{"* * * * * ?", ""},
	{"0 9 * * 1-5", ""},

	{"0 0 31 4,6 *", "never fires;"},
	{"0 0 29 2 * 2027", "never fires;"},
	{"spring: 0 0 0 1-7 * MON#2", "never fires;"},
	{"59 59 23 31 12 ? 2025", "has ended;"},
	{"1 0 0 1 1 ? 2020-2026", ""},

	{"0 0 15,30 * *", "skips short months;"},
	{"0 0 30,31 * *", "skips short months;"},
	{"0 0 31W * *", "skips short months;"},
	{"0 0 L-28 * *", "skips short months;"},
	{"0 0 * * FRI#5", "skips short months;"},
	{"0 0 31P * *", "skips short months;"},
	{"0 0 21B * *", "skips short months;"},
	{"0 0 L-20B * *", "skips short months;"},
	{"0 0 24B * *", "never fires;"},
	{"0 0 20B * *", ""},
	{"0 0 28 * *", ""},
	{"0 0 25-31 * *", ""},
	{"0 0 30,L * *", ""},
	{"0 0 31 1,3,5 *", ""},
	{"0 0 29 * * 2028", ""},
	{"0 0 * 1 FRI#5 2026", ""},

	{"*/7 * * * * ?", "uneven step;"},
	{"0-59/45 * * * *", "uneven step;"},
	{"30/15 * * * *", "uneven step;"},
	{"unix: */90 * * * *", "uneven step;"},
	{"0 */5 * * *", "uneven step;"},
	{"0 0 1/5 * *", "uneven step;"},
	{"0 0 1 */5 *", "uneven step;"},
	{"0 0 * * */2", "uneven step;"},
	{"spring: 0 0 0 * * 1-7/2", "uneven step;"},
	{"3-59/15 */6 * */3 *", ""},
	{"*/60 */24 1/1 * *", ""},
	{"0 9-17/5 * * MON-FRI/2", ""},
	{"*/7 9 * * *", ""},
	{"0,7,14 * * * *", ""},

	{"0 0 1-7 * MON", "either day;"},
	{"0 0 1-7 * */7", "both days;"},
	{"spring: 0 0 0 1-7 * MON", ""},

	{"0 0 1,15W * *", "W in a list;"},
	{"0 0 1W,15W * *", ""},
	{"0 0 15,LW * *", ""},
	{"0 0 1,3B * *", "B in a list;"},
	{"0 0 1,15C * *", "C in a list;"},
	{"0 0 10,25P * *", "P in a list;"},
	{"0 0 1B,3B,LB * *", ""},

	{"* 5 * * *", "every minute;"},
	{"* */2 * * *", "every minute;"},
	{"* */5 * * * ?", "every second;"},
	{"* * 5 * * ?", "every minute;every second;"},
	{"0-59 5 * * *", ""},
	{"* 9-17 * * *", ""},

	{"0 0 9 ? * 2", "weekday numbers;"},
	{"0 0 9 ? * 6L", "weekday numbers;"},
	{"0 0 9 ? * 2#1", "weekday numbers;"},
	{"0 0 9 ? * MON", ""},
	{"0 0 9 ? * 1-7", ""},
	{"0 0 9 ? * 2 *", "weekday numbers;"},
	{"0 */15 9-17 * * 1-5 *", "weekday numbers;"},
	{"quartz: 0 0 9 ? * 2", ""},
	{"cron(0 9 ? * 2 *)", ""},

	{"0 9 * * 1-5 *", "six fields;"},
	{"30 6 * * * *", "six fields;"},
	{"0 0 9 * * *", ""},
	{"0 */5 * * * *", ""},
	{"0 45 * * 1-5 *", ""},
	{"spring: 0 9 * * 1-5 *", ""},
};

#define SKIPPED(time)                                                                              \
	"clock change: " time " is skipped; it fires once when the clocks have gone forward;"
#define REPEATED(time, passes) "clock change: " time " is repeated; it fires " passes ";"

/* Clocks there change on the second Sunday of March and the first of November, at 02:00. */
static const Case texts_in_new_york[] = {
	{"30 2 * * *", SKIPPED("02:30 on 2026-03-08")},
	{"0 2 10 3 *", SKIPPED("02:00 on 2030-03-10")},
	{"59 59 1 * * ?", REPEATED("01:59:59 on 2026-11-01", "the first time only")},
	{"*/15 1,2 * * *",
	 SKIPPED("02:00 on 2026-03-08") REPEATED("01:00 on 2026-11-01", "both times")},
	{"0 0,3 * * *", ""},
	{"30 2 * * MON-SAT", ""},
	{"30 * * * *", ""},
};

static void
note_text(const char *warning, void *context)
{
	cron_say(context, "%s;", warning);
}

static void
note_kind(const char *warning, void *context)
{
	cron_say(context, "%.*s;", (int) strcspn(warning, ":"), warning);
}

static void
run_cases(const Case *cases, int count, const char *zone_name, CronWarningVisitor note)
{
	static NaiveZone zone;

	naive_zone_load(&zone, zone_name);
	for (int i = 0; i < count; i++)
	{
		char found[1024];
		CronPhrase phrase = cron_phrase_in(found, sizeof(found));
		CronParsed parsed;
		CronError error;

		if (cron_parse(cases[i].text, strlen(cases[i].text), &parsed, &error))
			cron_visit_warnings(&parsed, &zone.zone, NULL,
								(CronTime) naive_day(2026, 1, 1) * NAIVE_DAY, note, &phrase);
		else
			cron_say(&phrase, "%s", error.message);
		tap_is(found, cases[i].expected, cases[i].text);
	}
}

int
main(void)
{
	run_cases(kinds_in_utc, lengthof(kinds_in_utc), "UTC", note_kind);
	run_cases(texts_in_new_york, lengthof(texts_in_new_york), "America/New_York", note_text);
	return tap_done();
}
