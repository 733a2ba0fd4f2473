/*
 * test_describe.c
 *		Descriptions leave nothing out, name true times, and fit their buffer.
 */
#include <stdlib.h>
#include <string.h>

#include "cron/civil.h"
#include "cron/write/describe.h"
#include "generate.h"
#include "naive.h"
#include "random.h"
#include "tap.h"
#include "wordiest.h"

#define CASES 4000

typedef struct Description
{
	char text[CRON_DESCRIPTION_SIZE];
} Description;

static size_t
describe(const CronExpr *expr, Description *description)
{
	CronPhrase phrase = cron_phrase_in(description->text, sizeof(description->text));

	cron_describe_expr(expr, &phrase);
	return phrase.length;
}

static int
compare_texts(const void *a, const void *b)
{
	return strcmp(a, b);
}

/* Adds or removes one value, but never empties a set or fills a day field. */
static uint64_t
flipped(uint64_t set, int size)
{
	uint64_t result = set ^ UINT64_C(1) << random_int(0, size - 1);

	return result == 0 || result == cron_bits_below(size) ? set : result;
}

static void
change_day_rule(CronExpr *expr)
{
	uint32_t *day_sets[] = {&expr->days, &expr->last_days, &expr->nearest_days,
							&expr->nearest_last_days, &expr->rolled_days};
	uint8_t *weekday_sets[] = {&expr->weekdays, &expr->last_weekdays, &expr->rolled_weekdays,
							   &expr->nth_weekdays[random_int(0, 4)]};
	uint32_t *days = day_sets[random_int(0, lengthof(day_sets) - 1)];
	uint8_t *weekdays = weekday_sets[random_int(0, lengthof(weekday_sets) - 1)];

	if (cron_day_is_restricted(expr) && cron_weekday_is_restricted(expr) && random_one_in(3))
		expr->either_day = !expr->either_day;
	else if (cron_day_is_restricted(expr) && random_one_in(2))
		*days = (uint32_t) flipped(*days, 31);
	else if (cron_weekday_is_restricted(expr))
		*weekdays = (uint8_t) flipped(*weekdays, 7);
}

static CronExpr
neighbour_of(CronExpr expr)
{
	int choice = random_int(0, 7);

	if (choice == 0)
		expr.seconds = flipped(expr.seconds, 60);
	else if (choice == 1)
		expr.minutes = flipped(expr.minutes, 60);
	else if (choice == 2)
		expr.hours = (uint32_t) flipped(expr.hours, 24);
	else if (choice == 3)
		expr.months = (uint16_t) flipped(expr.months, 12);
	else if (choice == 4 && !expr.any_year)
		expr.years[1] = flipped(expr.years[1], 63);
	else
		change_day_rule(&expr);
	return expr;
}

static bool
tells_neighbours_apart(const Generated *generated, const Description *description)
{
	for (int i = 0; i < 12; i++)
	{
		CronExpr neighbour = neighbour_of(generated->expr);
		Description other;

		describe(&neighbour, &other);
		if (cron_compare(&generated->expr, &neighbour) != 0 &&
			strcmp(description->text, other.text) == 0)
			return tap_diag("%s shares \"%s\" with another", generated->text, other.text);
	}
	return true;
}

static int
two_digits(const char *text)
{
	return (text[0] - '0') * 10 + text[1] - '0';
}

/*
 * Each time on the clock is a fire, unless it names a whole hour: "the 09:00
 * hour".  After "except", none is.
 */
static bool
names_only_fires(const Generated *generated, const Description *description)
{
	const char *text = description->text;
	const char *exceptions = strstr(text, "except");

	for (const char *colon = strchr(text, ':'); colon != NULL; colon = strchr(colon + 4, ':'))
	{
		int hour = two_digits(colon - 2);
		int second = colon[3] == ':' ? two_digits(colon + 4) : 0;
		bool names_hour = strstr(text, ":00 hour") != NULL;
		bool fires = names_hour
						 ? generated->meaning.hour[hour]
						 : naive_time_matches(&generated->meaning,
											  hour * 3600 + two_digits(colon + 1) * 60 + second);

		if (fires == (exceptions != NULL && colon > exceptions))
			return tap_diag("%s: %s", generated->text, text);
		if (colon[3] == '\0')
			break;
	}
	return true;
}

static void
test_random_expressions(void)
{
	bool distinct = true;
	bool truthful = true;

	for (int i = 0; i < CASES; i++)
	{
		Generated generated;
		Description description;

		generate_expression(&generated);
		describe(&generated.expr, &description);
		distinct = distinct && tells_neighbours_apart(&generated, &description);
		truthful = truthful && names_only_fires(&generated, &description);
	}
	tap_ok(distinct, "any change of meaning changes the description");
	tap_ok(truthful, "every time that is named is a fire");
}

/* The ways of saying a time of day depend on one another, so try them all together. */
static void
test_common_times(void)
{
	static const char *const sixties[] = {"0",	  "1",	  "30",	  "*",		 "*/2",	  "1/2",
										  "*/7",  "*/15", "5/15", "0,30",	 "15,45", "0-5",
										  "0-58", "5,10", "0-2",  "0-30/10", "0-5,30"};
	static const char *const hours[] = {"0",	"9",	"*",	"*/2",		  "1/2",		"*/5",
										"*/6",	"9-17", "9,17", "9,10",		  "8-11,14-17", "22-2",
										"0-22", "9-11", "23,0", "1,5,6,12,20"};
	enum
	{
		COUNT = lengthof(sixties) * lengthof(sixties) * lengthof(hours)
	};
	static char texts[COUNT][256];
	bool distinct = true;

	for (int i = 0; i < COUNT; i++)
	{
		CronPhrase phrase = cron_phrase_in(texts[i], sizeof(texts[i]));
		int rest = i / lengthof(sixties);
		CronExpr expr;

		cron_say(&phrase, "%s %s %s * * ?", sixties[i % lengthof(sixties)],
				 sixties[rest % lengthof(sixties)], hours[rest / lengthof(sixties)]);
		expr = must_parse(texts[i]);
		phrase = cron_phrase_in(texts[i], sizeof(texts[i]));
		cron_describe_expr(&expr, &phrase);
	}
	qsort(texts, COUNT, sizeof(texts[0]), compare_texts);
	for (int i = 1; i < COUNT && distinct; i++)
		distinct = strcmp(texts[i - 1], texts[i]) != 0 || tap_diag("twice: %s", texts[i]);
	tap_ok(distinct, "%d common sets of times all read differently", COUNT);
}

static void
test_buffers(void)
{
	CronExpr expr = wordiest_expression();
	Description description;
	size_t length = describe(&expr, &description);
	char small[8];
	CronPhrase phrase = cron_phrase_in(small, sizeof(small));

	tap_ok(length < CRON_DESCRIPTION_SIZE * 3 / 4, "the wordiest expression fits, in %zu bytes",
		   length);
	expr = must_parse("@daily");
	cron_describe_expr(&expr, &phrase);
	tap_is(small, "At 00:0", "a buffer that is too small is not overrun");
}

int
main(void)
{
	test_random_expressions();
	test_common_times();
	test_buffers();
	return tap_done();
}
