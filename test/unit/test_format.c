/*
 * test_format.c
 *		Formatted text reads back equal, and whatever a dialect can say is formatted.
 */
#include <string.h>

#include "cron/civil.h"
#include "cron/read/strict.h"
#include "cron/write/format.h"
#include "generate.h"
#include "random.h"
#include "tap.h"
#include "wordiest.h"

#define CASES 3000

typedef struct Formatted
{
	char text[CRON_FORMAT_SIZE];
	CronError error;
} Formatted;

static bool
format(const CronExpr *expr, CronDialect dialect, Formatted *formatted)
{
	CronPhrase phrase = cron_phrase_in(formatted->text, sizeof(formatted->text));

	return cron_format_expr(expr, dialect, &phrase, &formatted->error);
}

static bool
takes_strictly(const char *text, CronDialect dialect, CronExpr *expr)
{
	CronParsed parsed;
	CronError error;

	if (!cron_parse_as(text, strlen(text), dialect, &parsed, &error) ||
		!cron_check_strictly(text, strlen(text), &parsed, &error))
		return false;
	*expr = parsed.expr;
	return true;
}

/* Whether a dialect has terms for these sets, worked out from the sets alone. */
static bool
can_say(const CronExpr *expr, CronDialect dialect)
{
	bool both = cron_day_is_restricted(expr) && cron_weekday_is_restricted(expr);
	int special_days = cron_bit_count(expr->last_days) + cron_bit_count(expr->nearest_days) +
					   cron_bit_count(expr->nearest_last_days);
	int special_weekdays = cron_bit_count(expr->last_weekdays);

	for (int n = 0; n < 5; n++)
		special_weekdays += cron_bit_count(expr->nth_weekdays[n]);
	if (cron_rolls(expr) || cron_has_business_days(expr))
		return false;
	if (dialect == CRON_UNIX)
		return expr->seconds == 1 && expr->any_year && special_days + special_weekdays == 0 &&
			   (!both || expr->either_day || (expr->days & 1) || (expr->weekdays & 1));
	if (dialect == CRON_SPRING)
		return expr->any_year && !expr->either_day && expr->nearest_last_days <= 1;
	if (both || special_weekdays + (expr->weekdays != 0) > 1)
		return false;
	return dialect == CRON_QUARTZ || (expr->seconds == 1 && expr->nearest_last_days <= 1 &&
									  special_days + (expr->days != 0) <= 1);
}

static bool
formats_rightly(const CronExpr *expr, CronDialect dialect, int *formatted_count)
{
	const char *name = cron_dialect_name(dialect);
	Formatted formatted;
	CronExpr back;

	if (!format(expr, dialect, &formatted))
		return (!can_say(expr, dialect) &&
				strncmp(formatted.error.message, name, strlen(name)) == 0) ||
			   tap_diag("refused \"%s\": %s", formatted.text, formatted.error.message);
	++*formatted_count;
	return (can_say(expr, dialect) && takes_strictly(formatted.text, dialect, &back) &&
			cron_compare(expr, &back) == 0) ||
		   tap_diag("%s does not read back: %s", name, formatted.text);
}

/* Sets with no pattern, and every way for two plain day fields to combine. */
static CronExpr
shapeless_expression(void)
{
	CronExpr expr = must_parse("@daily");

	expr.minutes = (uint64_t) random_int64(1, (int64_t) CRON_ALL_MINUTES);
	expr.hours = (uint32_t) random_int(1, CRON_ALL_HOURS);
	expr.months = (uint16_t) random_int(1, CRON_ALL_MONTHS);
	if (random_one_in(2))
		expr.days = (uint32_t) random_int64(1, CRON_ALL_DAYS);
	if (random_one_in(2))
		expr.weekdays = (uint8_t) random_int(1, CRON_ALL_WEEKDAYS);
	expr.either_day =
		cron_day_is_restricted(&expr) && cron_weekday_is_restricted(&expr) && random_one_in(2);
	return expr;
}

static void
test_round_trips(CronDialect dialect)
{
	int formatted = 0;
	bool right = true;

	for (int i = 0; i < CASES && right; i++)
	{
		Generated generated;

		if (i % 3 == 0)
			generated.expr = shapeless_expression();
		else
			generate_expression(&generated);
		right = formats_rightly(&generated.expr, dialect, &formatted);
	}
	tap_ok(right && formatted > CASES / 4 && formatted < CASES,
		   "%s: %d read back equal, and the rest cannot be said", cron_dialect_name(dialect),
		   formatted);
}

/*
 * Vixie cron and Spring count weekdays from 0 to 7 and fold the ends together.
 * Where we take a range or step strictly, that must give our days.
 */
static bool
agrees_on_weekdays(CronDialect dialect, int first, int last, int step)
{
	char text[40];
	CronPhrase phrase = cron_phrase_in(text, sizeof(text));
	int start = dialect == CRON_SPRING && first == 7 && last >= 0 ? 0 : first;
	uint32_t expected = 0;
	CronExpr expr;

	cron_say(&phrase, "%s0 0 * * %d", dialect == CRON_SPRING ? "0 " : "", first);
	if (last >= 0)
		cron_say(&phrase, "-%d", last);
	cron_say(&phrase, "/%d", step);
	for (int day = start; day <= (last >= 0 ? last : 7); day += step)
		expected |= UINT32_C(1) << day % 7;

	if (takes_strictly(text, dialect, &expr))
		return expr.weekdays == expected || tap_diag("\"%s\" is read otherwise", text);
	return expected == 0 || (dialect == CRON_UNIX && last < 0) || (first == 7 && last == 7) ||
		   tap_diag("\"%s\" is refused", text);
}

static void
test_weekday_ranges(CronDialect dialect)
{
	bool right = true;

	for (int i = 0; i < 8 * 9 * 7; i++)
		right = agrees_on_weekdays(dialect, i % 8, i / 8 % 9 - 1, i / 72 + 1) && right;
	tap_ok(right, "%s: every weekday range is read as its engine does", cron_dialect_name(dialect));
}

static void
test_buffer(void)
{
	CronExpr expr = wordiest_expression();
	Formatted formatted;
	CronExpr back;
	bool fits;

	expr.weekdays = CRON_ALL_WEEKDAYS;
	expr.last_weekdays = expr.rolled_weekdays = 0;
	memset(expr.nth_weekdays, 0, sizeof(expr.nth_weekdays));
	expr.last_days = expr.nearest_days = expr.nearest_last_days = expr.rolled_days = CRON_ALL_DAYS;
	fits = !format(&expr, CRON_QUARTZ, &formatted) && strstr(formatted.error.message, "\"C\"");
	tap_ok(fits, "with every day term, the error still names the one that is missing");

	expr.rolled_days = 0;
	fits = format(&expr, CRON_QUARTZ, &formatted);
	tap_ok(fits && takes_strictly(formatted.text, CRON_QUARTZ, &back) &&
			   cron_compare(&expr, &back) == 0,
		   "the wordiest expression fits, in %zu bytes", strlen(formatted.text));
}

int
main(void)
{
	for (int dialect = 0; dialect < CRON_DIALECT_COUNT; dialect++)
		test_round_trips((CronDialect) dialect);
	test_weekday_ranges(CRON_UNIX);
	test_weekday_ranges(CRON_SPRING);
	test_buffer();
	return tap_done();
}
