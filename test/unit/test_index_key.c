/*
 * test_index_key.c
 *		Index keys keep their format, and a search of them finds what matches.
 */
#include <stdio.h>

#include "cron/stored/index_key.h"
#include "naive.h"
#include "random.h"
#include "tap.h"

#define EXPRESSIONS 3000
#define WINDOWS_EACH 8

/* Indexes on disk hold these. */
static const struct
{
	const char *text;
	const char *keys;
} golden[] = {
	{"30 9 * * *", "023a0000"},
	{"17 30 9 * * ?", "023a0000"},
	{"0,59 0,23 * * MON-FRI", "000002003e 003b02003e 056402003e 059f02003e"},
	{"0 0 13 2 FRI", "00000a180002000010002001"},
	{"0 0 0 L-1,3W,LW,9C * ?", "000001f00000000000000002000000040000000100000100"},
	{"0 0 0 ? * MONL,TUEC,WED#1,SAT#5", "000006000040000000080402"},
	{"0 0 0 * * ? 1970,2035,2099", "000070000000000000000001000000000000000202"},
	{"0 0 2B,L-1B,9P * *", "0000811000000000000001000000000200000002"},
	{"59 9-17 * * *", "05db0005000000000000000103fe00"},
	{"* */5 23 * * ?", "05f300020084210842108421"},
	{"* * * * * ?", "05f40000"},
};

static void
test_format(const char *text, const char *expected)
{
	CronExpr expr = must_parse(text);
	CronKey keys[CRON_MAX_KEYS];
	int count = cron_index_keys(&expr, keys);
	char hex[CRON_MAX_KEYS * (2 * CRON_MAX_KEY_SIZE + 1)] = "";
	char *end = hex;

	for (int i = 0; i < count; i++)
		for (size_t byte = 0; byte < keys[i].size; byte++)
			end += snprintf(end, 4, "%s%02x", i > 0 && byte == 0 ? " " : "", keys[i].bytes[byte]);
	tap_is(hex, expected, text);
}

static bool
index_finds(const CronExpr *expr, CronWindow window)
{
	CronKey keys[CRON_MAX_KEYS];
	CronSlotRun runs[CRON_MAX_SLOT_RUNS];
	int key_count = cron_index_keys(expr, keys);
	int run_count = cron_index_slot_runs(window, runs);

	for (const CronKey *key = keys; key < keys + key_count; key++)
	{
		int slot = cron_index_key_slot(key->bytes);
		CronExpr part;

		cron_index_key_expr(key->bytes, &part);
		for (const CronSlotRun *run = runs; run < runs + run_count; run++)
			if (slot >= run->first && slot <= run->last && cron_matches_in(&part, window))
				return true;
	}
	return false;
}

static CronTime
round_down(CronTime time, int unit)
{
	return time - (time % unit + unit) % unit;
}

static bool
naive_matches_in(const Meaning *meaning, CronWindow window)
{
	for (CronTime midnight = round_down(window.first, NAIVE_DAY); midnight <= window.last;
		 midnight += NAIVE_DAY)
	{
		if (!naive_day_matches(meaning, NULL, (int) (midnight / NAIVE_DAY)))
			continue;
		for (CronTime time = midnight > window.first ? midnight : window.first;
			 time <= window.last && time < midnight + NAIVE_DAY; time++)
			if (naive_time_matches(meaning, (int) (time - midnight)))
				return true;
	}
	return false;
}

/* A window of any length up to days, which often has a fire at or just beyond one end. */
static CronWindow
random_window(const CronExpr *expr)
{
	CronSchedule schedule = {expr, NULL, NULL};
	CronTime end = random_int64(INT64_C(-1000000000), INT64_C(4200000000));
	CronTime length = random_int64(0, INT64_C(1) << random_int(0, 18));
	CronTime fire;

	if (!random_one_in(4) && cron_next(&schedule, end, &fire))
		end = fire + random_int(-1, 1);
	return random_one_in(2) ? (CronWindow){end, end + length} : (CronWindow){end - length, end};
}

static CronWindow
whole_minutes(CronWindow window)
{
	return (CronWindow){round_down(window.first, 60), round_down(window.last, 60) + 59};
}

static void
test_searches(void)
{
	int matches = 0;
	int wrong = 0;
	int lost = 0;
	int needless = 0;

	for (int i = 0; i < EXPRESSIONS; i++)
	{
		Generated generated;

		generate_expression(&generated);
		for (int j = 0; j < WINDOWS_EACH; j++)
		{
			CronWindow window = random_window(&generated.expr);
			bool expected = naive_matches_in(&generated.meaning, window);
			bool found = index_finds(&generated.expr, window);
			int faults = wrong + lost + needless;

			matches += expected;
			wrong += cron_matches_in(&generated.expr, window) != expected;
			lost += expected && !found;
			needless += found && !naive_matches_in(&generated.meaning, whole_minutes(window));
			if (faults == 0 && wrong + lost + needless > 0)
				tap_diag("\"%s\" from %lld to %lld", generated.text, (long long) window.first,
						 (long long) window.last);
		}
	}
	tap_ok(matches > EXPRESSIONS && matches < EXPRESSIONS * (WINDOWS_EACH - 1),
		   "%d of %d windows have a match", matches, EXPRESSIONS * WINDOWS_EACH);
	tap_ok(wrong == 0, "matching in a window agrees with enumeration");
	tap_ok(lost == 0, "the keys lose no match");
	tap_ok(needless == 0, "the keys are exact to the minute");
}

int
main(void)
{
	for (int i = 0; i < lengthof(golden); i++)
		test_format(golden[i].text, golden[i].keys);
	test_searches();
	return tap_done();
}
