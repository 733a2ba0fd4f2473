/*
 * test_parse.c
 *		Dialects, cleaning, equality, order and the stored form.
 */
#include <stdio.h>

#include "cron/stored/stored.h"
#include "generate.h"
#include "random.h"
#include "tap.h"

static bool
parse(const char *text, CronParsed *parsed, CronError *error)
{
	return cron_parse(text, strlen(text), parsed, error);
}

static int
compare_texts(const char *a, const char *b)
{
	CronExpr first = must_parse(a);
	CronExpr second = must_parse(b);

	return cron_compare(&first, &second);
}

static void
test_dialects(void)
{
	static const struct
	{
		const char *text;
		CronDialect dialect;
		const char *meaning;
	} cases[] = {
		{"0 9 * * 1", CRON_UNIX, "0 0 9 ? * MON"},
		{"0 0 9 ? * 1 *", CRON_QUARTZ, "0 0 9 ? * SUN"},
		{"0 0 9 ? * 1", CRON_QUARTZ, "0 0 9 ? * SUN"},
		{"0 9 ? * MON *", CRON_UNIX, "0 0 9 ? * MON"},
		{"0 9 ? * 0 *", CRON_UNIX, "0 0 9 ? * SUN"},
		{"0 9 * * 1 2030", CRON_UNIX, "0 0 9 ? * MON 2030"},
		{"0 0 9 * * MON", CRON_QUARTZ, "0 0 9 ? * MON"},
		{"0 0 9 * * 0-2", CRON_SPRING, "0 0 9 ? * SUN-TUE"},
		{"0 0 9 * * 1-7", CRON_QUARTZ, "0 0 9 * * ?"},
		{"cron(0 9 ? * 1 *)", CRON_AWS, "0 0 9 ? * SUN"},
		{"AWS: Cron( 0 9 ? * 1 * )", CRON_AWS, "0 0 9 ? * SUN"},
		{"spring:0 0 9 * * */2", CRON_SPRING, "0 0 9 ? * MON,WED,FRI,SUN"},
		{"spring: 0 0 9 * * FRI/2", CRON_SPRING, "0 0 9 ? * FRI,SUN"},
		{"0 9 * * */2", CRON_UNIX, "0 0 9 ? * SUN,TUE,THU,SAT"},
		{"0 9 * * FRI/2", CRON_UNIX, "0 0 9 ? * FRI"},
		{"0 9 * * 5-7/2", CRON_UNIX, "0 0 9 ? * FRI,SUN"},
		{"unix: */99999999999 * * * *", CRON_UNIX, "0 0 * * * ?"},
		{"spring: @Annually", CRON_SPRING, "0 0 0 1 1 ?"},
	};

	for (int i = 0; i < lengthof(cases); i++)
	{
		CronParsed parsed;

		tap_ok(parse(cases[i].text, &parsed, NULL) && parsed.dialect == cases[i].dialect &&
				   compare_texts(cases[i].text, cases[i].meaning) == 0,
			   "%s is %s for %s", cases[i].text, cron_dialect_name(cases[i].dialect),
			   cases[i].meaning);
	}
}

static void
test_cleaning(void)
{
	static const char *const cases[][2] = {
		{"\xEF\xBB\xBF 0\t9  * *\xC2\xA0mon\r\n", "0 9 * * mon"},
		{"\xE2\x80\x9C 00 9 * * Mon\xE2\x80\x93wed, Fri \xE2\x80\x9D", "00 9 * * Mon-wed,Fri"},
		{"`Unix:  @daily`\n", "Unix: @daily"},
		{"'0,\n 30 * * * *'", "0,30 * * * *"},

		/* One space too many must not pass for a field, least of all one that may be left out. */
		{" 0 9 * * *", "0 9 * * *"},
		{"0 0 9 * * ? ", "0 0 9 * * ?"},
		{"0 9  * * MON", "0 9 * * MON"},
		{"quartz:  0 9 * * ?", "refused"},
	};

	for (int i = 0; i < lengthof(cases); i++)
	{
		CronParsed parsed;

		tap_is(parse(cases[i][0], &parsed, NULL) ? parsed.text : "refused", cases[i][1],
			   cases[i][1]);
	}
}

static void
test_refusals(void)
{
	static const char *const cases[][2] = {
		{"\"\"", "text is empty"},
		{"' '", "text is empty"},
		{"\"'0 9 * * *'\"", "minute \"'0\": unexpected \"'0\""},
		{"0 9 * * \xE2\x98\x85", "unexpected character U+2605"},
		{"0 9 * * *\xC0\xA0", "unexpected character that is not ASCII"},
		{"0 9 * * *\xE2\x80", "unexpected character that is not ASCII"},
		{"0 9 * * *\x01", "unexpected character U+0001"},
		{"cron(", "\"cron(\" has no \")\" at the end"},
		{"cron()", "text is empty"},
		{"unix: cron(0 9 ? * 1 *)", "text in the unix dialect cannot be read as aws"},
		{"spring: 0 9 * * *", "found 5 fields, but spring needs 6"},
		{"quartz: 0 */90 * * * ?", "minute \"*/90\": step is longer than the field"},
		{"0 0 0 ,1 * ?", "day of month has an empty list item"},
		{"0 0 0 ?,1 * ?", "day of month \"?\": ? must be alone in its field"},
		{"0 0 0 L/2 * ?", "day of month \"L/2\": unexpected \"/2\""},
		{"0 0 0 ? * Funday", "day of week \"Funday\": unknown weekday"},
		{"0 0 9 * * 0,FRX", "day of week \"FRX\": unknown weekday"},
		{"0 0 9 * * MON/2",
		 "day of week \"MON/2\" is ambiguous: Quartz and Spring number weekdays differently"},
		{"@dailyish", "unknown macro \"@dailyish\""},
		{"30 seconds", "\"30 seconds\" is an interval, not a cron expression"},
	};

	for (int i = 0; i < lengthof(cases); i++)
	{
		CronParsed parsed;
		CronError error;

		tap_is(parse(cases[i][0], &parsed, &error) ? "accepted" : error.message, cases[i][1],
			   cases[i][1]);
	}
}

/* Spaces are looked for a block at a time, so move each across the end of a block. */
static void
test_block_ends(void)
{
	bool same = true;

	for (int width = 1; width < 3 * CRON_TEXT_BLOCK; width++)
	{
		char text[4 * CRON_TEXT_BLOCK];

		(void) snprintf(text, sizeof(text), "%0*d 9 1 2 *", width, 5);
		same = same && compare_texts(text, "5 9 1 2 *") == 0;
		(void) snprintf(text, sizeof(text), "cron(%0*d 9 1 2 ? * )", width, 5);
		same = same && compare_texts(text, "5 9 1 2 *") == 0;
	}
	tap_ok(same, "fields are found wherever they lie in the text");
}

static void
test_length_limit(void)
{
	char text[CRON_MAX_TEXT + 1];
	CronParsed parsed;
	CronError error;

	/* Leading zeros, so that cleaning takes nothing away. */
	(void) snprintf(text, sizeof(text), "%0*d 0 9 * * 1", CRON_MAX_TEXT - 10, 0);
	tap_ok(!cron_parse_as(text, CRON_MAX_TEXT, CRON_SPRING, &parsed, &error) &&
			   error.code == CRON_ERROR_TOO_LONG,
		   "a dialect's name cannot push text over the limit");
	text[CRON_MAX_TEXT - 1] = '*';
	tap_ok(parse(text, &parsed, NULL) && parsed.length == CRON_MAX_TEXT, "the longest text");
	tap_ok(!cron_parse(text, CRON_MAX_TEXT + 1, &parsed, &error) &&
			   error.code == CRON_ERROR_TOO_LONG,
		   "one byte more");
}

static void
test_equality(void)
{
	static const struct
	{
		bool equal;
		const char *a;
		const char *b;
	} cases[] = {
		{true, "0 0 0 1-31,L,5C * ?", "@daily"},
		{true, "0 0 0 ? * 1-7,6L,2#1", "@daily"},
		{true, "0 0 1-31 * MON", "@daily"},
		{true, "0 0 15 * 0-6", "@daily"},
		{true, "0 0 */1 * MON", "0 0 * * MON"},
		{true, "0 0 */2 * MON", "spring: 0 0 0 1/2 * MON"},
		{true, "0 0 L-0 * *", "0 0 $ * *"},
		{true, "0 0 0 ? * L", "0 0 * * SAT"},
		{true, "0 0 0 * * ? *,2030", "@daily"},
		{true, "0 0 28-3/2 * *", "0 0 1,3,28,30 * *"},
		{false, "0 0 1/2 * MON", "0 0 */2 * MON"},
		{false, "0 0 L 1 *", "0 0 31 1 *"},
		{false, "0 0 5C * *", "0 0 5 * *"},
		{false, "0 0 0 * * ? 1970-2099", "@daily"},
	};

	for (int i = 0; i < lengthof(cases); i++)
		tap_ok((compare_texts(cases[i].a, cases[i].b) == 0) == cases[i].equal, "%s %s %s",
			   cases[i].a, cases[i].equal ? "=" : "<>", cases[i].b);
}

/* These bytes are on users' disks.  They were worked out from the layout in stored.h. */
static void
test_stored_bytes(void)
{
	static const char *const cases[][2] = {
		{"0 15 10 ? * 6L",
		 "0104 0100000000000000 0080000000000000 00040000 ffffff7f ff0f 00 20 0000000000 00"},
		{"0 0 1,L-1,2W,L-3W JAN MON,TUE#2 1970,2034,2099",
		 "010f 0100000000000000 0100000000000000 01000000 01000000 0100 02 "
		 "02000000 02000000 08000000 00000000 00 0004000000 00 0100000000000000 0100000000000000 02"},
		{"0 0 0 5C * ?", "0102 0100000000000000 0100000000000000 01000000 00000000 ff0f 7f "
						 "00000000 00000000 00000000 10000000"},
	};

	for (int i = 0; i < lengthof(cases); i++)
	{
		uint8_t stored[256];
		const uint8_t *byte = stored;
		CronParsed parsed;
		bool same = parse(cases[i][0], &parsed, NULL);
		size_t size = cron_store(&parsed, stored);

		for (const char *hex = cases[i][1]; *hex != '\0'; hex += 2)
		{
			char printed[3];

			hex += *hex == ' ';
			(void) snprintf(printed, sizeof(printed), "%02x", *byte++);
			same &= strncmp(printed, hex, 2) == 0;
		}
		tap_ok(same && size == (size_t) (byte - stored) + strlen(cases[i][0]) &&
				   memcmp(byte, cases[i][0], strlen(cases[i][0])) == 0,
			   "the stored bytes of %s", cases[i][0]);
	}
}

/* Without its prefix, read in its dialect, stored, loaded and printed, it stays the same. */
static bool
reads_back(const Generated *generated)
{
	const char *body = strchr(generated->text, ':') + 1;
	uint8_t stored[1024];
	CronDialect dialect;
	CronParsed parsed;
	CronExpr loaded;
	size_t size;
	size_t text_start;

	if (!cron_dialect_lookup(generated->text, (size_t) (body - 1 - generated->text), &dialect) ||
		!cron_parse_as(body, strlen(body), dialect, &parsed, NULL))
		return false;
	size = cron_store(&parsed, stored);
	text_start = cron_load(stored, size, &loaded);
	return text_start > 0 && cron_load(stored, text_start - 1, &parsed.expr) == 0 &&
		   cron_parse((const char *) stored + text_start, size - text_start, &parsed, NULL) &&
		   cron_compare(&loaded, &generated->expr) == 0 &&
		   cron_compare(&parsed.expr, &generated->expr) == 0 &&
		   cron_hash(&parsed.expr, 7) == cron_hash(&loaded, 7);
}

static bool
order_is_total(void)
{
	Generated three[3];

	/* With one time of day, the tie-break decides. */
	for (int i = 0; i < 3; i++)
	{
		generate_expression(&three[i]);
		three[i].expr.seconds = three[i].expr.minutes = 1;
		three[i].expr.hours = random_one_in(4) ? 3 : 1;
	}
	for (int i = 0; i < 3; i++)
	{
		const CronExpr *a = &three[i].expr;
		const CronExpr *b = &three[(i + 1) % 3].expr;
		const CronExpr *c = &three[(i + 2) % 3].expr;

		if (cron_compare(a, b) != -cron_compare(b, a) ||
			(cron_compare(a, b) <= 0 && cron_compare(b, c) <= 0 && cron_compare(a, c) > 0))
			return false;
	}
	return true;
}

static void
test_properties(void)
{
	bool passed = true;

	for (int i = 0; i < 20000 && passed; i++)
	{
		Generated generated;

		generate_expression(&generated);
		passed = reads_back(&generated) || tap_diag("%s", generated.text);
	}
	tap_ok(passed, "what is printed reads back equal");

	passed = true;
	for (int i = 0; i < 5000 && passed; i++)
		passed = order_is_total();
	tap_ok(passed, "the order is total");
}

int
main(void)
{
	test_dialects();
	test_cleaning();
	test_refusals();
	test_block_ends();
	test_length_limit();
	test_equality();
	test_stored_bytes();
	test_properties();
	return tap_done();
}
