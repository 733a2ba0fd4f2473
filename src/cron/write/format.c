/*
 * format.c
 *		An expression as text for another engine.
 *
 * Weekdays are named wherever names are at home, as their numbers differ
 * between engines.  Which terms an engine lacks is left to strict.c.
 */
#include "cron/write/format.h"

#include "cron/read/strict.h"
#include "cron/write/field_text.h"

/* Sets of weekdays. */
#define SUNDAY 0x01
#define MONDAY 0x02
#define TUESDAY 0x04
#define FRIDAY 0x20
#define SATURDAY 0x40

static CronFieldStyle
style_in(const CronDialectRules *rules, CronField field)
{
	return (CronFieldStyle){.first = cron_fields[field].min,
							.last = cron_fields[field].max,
							.dash = "-",
							.star = true,
							.open_steps = !cron_has_limit(rules, CRON_NO_OPEN_STEPS),
							.wraps = !cron_has_limit(rules, CRON_NO_WRAPPING)};
}

/* A field that has nothing but values, and the space after it. */
static void
write_plain_field(CronPhrase *phrase, const CronDialectRules *rules, CronField which, uint64_t bits)
{
	char text[CRON_FIELD_TEXT_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	CronFieldStyle style = style_in(rules, which);
	CronValues values;

	cron_values_of(&values, bits, style.first);
	if (values.count == cron_field_size(which))
		cron_say(&field, "*");
	else
		cron_write_values(&field, &style, &values);
	cron_say(phrase, "%s ", text);
}

/* One term for each member of a set: the number "first" + its bit, then a suffix. */
static void
write_suffixed(CronPhrase *field, uint32_t bits, int first, const char *suffix)
{
	CronValues values;

	cron_values_of(&values, bits, first);
	for (int i = 0; i < values.count; i++)
	{
		cron_write_comma(field);
		cron_say(field, "%d%s", values.value[i], suffix);
	}
}

static void
write_last_days(CronPhrase *field, uint32_t offsets, const char *suffix)
{
	for (int offset = 30; offset >= 0; offset--)
	{
		if (((offsets >> offset) & 1) == 0)
			continue;
		cron_write_comma(field);
		if (offset == 0)
			cron_say(field, "L%s", suffix);
		else
			cron_say(field, "L-%d%s", offset, suffix);
	}
}

static void
write_month_days(CronPhrase *field, const CronExpr *expr, const CronDialectRules *rules,
				 bool needs_star)
{
	CronFieldStyle style = style_in(rules, CRON_DAY);
	CronValues days;

	style.star = !expr->either_day;
	cron_values_of(&days, expr->days, 1);
	if (needs_star)
		cron_write_leading_star(field, &style, &days);
	cron_write_values(field, &style, &days);
	write_suffixed(field, expr->nearest_days, 1, "W");
	write_suffixed(field, expr->rolled_days, 1, "C");
	write_suffixed(field, expr->rolled_back_days, 1, "P");
	write_suffixed(field, expr->workdays, 1, "B");
	write_last_days(field, expr->last_workdays, "B");
	write_last_days(field, expr->last_days, "");
	write_last_days(field, expr->nearest_last_days, "W");
}

/* Whether Sunday is at the end of a run of weekdays rather than at the start of one. */
static bool
sunday_goes_last(uint32_t weekdays)
{
	bool ends_run = (~weekdays & (FRIDAY | SATURDAY | SUNDAY)) == 0;
	bool starts_run = (~weekdays & (SUNDAY | MONDAY | TUESDAY)) == 0;

	return ends_run && !starts_run;
}

static void
write_named_weekdays(CronPhrase *field, uint32_t weekdays, bool wraps)
{
	bool has_weekend = (weekdays & (SATURDAY | SUNDAY | MONDAY)) == (SATURDAY | SUNDAY);
	CronValues values;

	if (!wraps && (has_weekend || sunday_goes_last(weekdays)))
		weekdays = cron_with_sunday_last(weekdays);
	cron_values_of(&values, weekdays, 0);
	if (wraps)
		cron_values_join_ends(&values, 0, 7);
	cron_write_named_runs(field, &values, cron_write_weekday_name, "-");
}

static void
write_numbered_weekdays(CronPhrase *field, uint32_t weekdays, bool needs_star)
{
	CronFieldStyle style = {.first = 0, .last = 6, .dash = "-"};
	CronValues values;

	if (!needs_star && sunday_goes_last(weekdays))
	{
		weekdays = cron_with_sunday_last(weekdays);
		style.last = 7;
	}
	cron_values_of(&values, weekdays, 0);
	if (needs_star)
		cron_write_leading_star(field, &style, &values);
	cron_write_runs(field, &style, values);
}

/* One term for each of the weekdays, with a mark such as "L" after it. */
static void
write_marked_weekdays(CronPhrase *field, const CronDialectRules *rules, uint32_t weekdays,
					  const char *mark)
{
	if (rules->weekday_style != CRON_WEEKDAYS_NAMED)
	{
		write_suffixed(field, weekdays, rules->sunday, mark);
		return;
	}
	for (int weekday = 0; weekday < 7; weekday++)
	{
		if ((weekdays >> weekday) & 1)
		{
			cron_write_comma(field);
			cron_write_weekday_name(field, weekday);
			cron_say(field, "%s", mark);
		}
	}
}

static void
write_weekdays(CronPhrase *field, const CronExpr *expr, const CronDialectRules *rules,
			   bool needs_star)
{
	static const char *const places[] = {"#1", "#2", "#3", "#4", "#5"};

	if (rules->weekday_style == CRON_WEEKDAYS_NUMBERED)
		write_numbered_weekdays(field, expr->weekdays, needs_star);
	else
		write_named_weekdays(field, expr->weekdays, !cron_has_limit(rules, CRON_NO_WRAPPING));
	for (int n = 0; n < 5; n++)
		write_marked_weekdays(field, rules, expr->nth_weekdays[n], places[n]);
	write_marked_weekdays(field, rules, expr->last_weekdays, "L");
	write_marked_weekdays(field, rules, expr->rolled_weekdays, "C");
}

static bool
needs_both_days(const CronExpr *expr)
{
	return cron_day_is_restricted(expr) && cron_weekday_is_restricted(expr) && !expr->either_day;
}

/* Day of month, month and day of week.  "starred" matters only if it is a day field. */
static void
write_dates(CronPhrase *phrase, const CronExpr *expr, const CronDialectRules *rules,
			CronField starred)
{
	char text[CRON_FIELD_TEXT_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	bool asks = cron_has_limit(rules, CRON_ONE_QUESTION_MARK);

	if (cron_day_is_restricted(expr))
		write_month_days(&field, expr, rules, starred == CRON_DAY);
	else
		cron_say(&field, asks && cron_weekday_is_restricted(expr) ? "?" : "*");
	cron_say(phrase, "%s ", text);

	write_plain_field(phrase, rules, CRON_MONTH, expr->months);

	field = cron_phrase_in(text, sizeof(text));
	if (cron_weekday_is_restricted(expr))
		write_weekdays(&field, expr, rules, starred == CRON_WEEKDAY);
	else
		cron_say(&field, asks ? "?" : "*");
	cron_say(phrase, "%s", text);
}

/* Vixie cron's way to ask for both day fields, with the star where it costs least. */
static void
write_starred_dates(CronPhrase *phrase, const CronExpr *expr, const CronDialectRules *rules)
{
	char texts[2][CRON_FORMAT_SIZE];
	CronPhrase by_day = cron_phrase_in(texts[0], sizeof(texts[0]));
	CronPhrase by_weekday = cron_phrase_in(texts[1], sizeof(texts[1]));

	if (expr->days & 1)
		write_dates(&by_day, expr, rules, CRON_DAY);
	if (expr->weekdays & 1)
		write_dates(&by_weekday, expr, rules, CRON_WEEKDAY);
	if (by_day.length == 0 || (by_weekday.length != 0 && by_weekday.length < by_day.length))
		cron_say(phrase, "%s", by_weekday.text);
	else
		cron_say(phrase, "%s", by_day.text);
}

/* Steps are closed, as other engines' years do not end with ours. */
static void
write_years(CronPhrase *phrase, const CronExpr *expr)
{
	char text[CRON_FIELD_TEXT_SIZE];
	CronPhrase field = cron_phrase_in(text, sizeof(text));
	CronFieldStyle style = {.first = CRON_FIRST_YEAR, .last = CRON_LAST_YEAR, .dash = "-"};
	CronValues years;

	cron_values_of_years(&years, expr);
	cron_write_values(&field, &style, &years);
	cron_say(phrase, " %s", text);
}

/* What the dialect has no place for, completing a sentence that starts with its name. */
static const char *
missing_feature(const CronExpr *expr, const CronDialectRules *rules)
{
	bool is_vixie = rules->day_pair == CRON_PAIR_EITHER_UNLESS_STARRED;

	/* A star always takes in its field's first value, so one of the fields must have that. */
	bool can_take_star = ((expr->days | expr->weekdays) & 1) != 0;

	if (expr->seconds != 1 && !cron_dialect_takes(rules, CRON_SECOND))
		return "has no seconds field";
	if (!expr->any_year && !cron_dialect_takes(rules, CRON_YEAR))
		return "has no year field";
	if (expr->either_day && !is_vixie)
		return "cannot say that either day of month or day of week is enough";
	if (needs_both_days(expr) && rules->day_pair != CRON_PAIR_BOTH && !(is_vixie && can_take_star))
		return "cannot say that both day of month and day of week must match";
	return NULL;
}

static void
write_expr(CronPhrase *phrase, const CronExpr *expr, const CronDialectRules *rules)
{
	if (rules->wrapper != NULL)
		cron_say(phrase, "%s", rules->wrapper);
	if (cron_dialect_takes(rules, CRON_SECOND))
		write_plain_field(phrase, rules, CRON_SECOND, expr->seconds);
	write_plain_field(phrase, rules, CRON_MINUTE, expr->minutes);
	write_plain_field(phrase, rules, CRON_HOUR, expr->hours);
	if (rules->day_pair == CRON_PAIR_EITHER_UNLESS_STARRED && needs_both_days(expr))
		write_starred_dates(phrase, expr, rules);
	else
		write_dates(phrase, expr, rules, CRON_YEAR);
	if (!expr->any_year)
		write_years(phrase, expr);
	else if (cron_dialect_needs(rules, CRON_YEAR))
		cron_say(phrase, " *");
	if (rules->wrapper != NULL)
		cron_say(phrase, ")");
}

bool
cron_format_expr(const CronExpr *expr, CronDialect dialect, CronPhrase *phrase, CronError *error)
{
	const CronDialectRules *rules = &cron_dialects[dialect];
	const char *missing = missing_feature(expr, rules);
	CronParsed parsed;

	if (missing != NULL)
		return cron_fail(error, CRON_ERROR_SYNTAX, "%s %s", rules->name, missing);
	write_expr(phrase, expr, rules);
	return cron_parse_as(phrase->text, phrase->length, dialect, &parsed, error) &&
		   cron_check_strictly(phrase->text, phrase->length, &parsed, error);
}

/* The dialect that says it with the least ado, if any can. */
static CronDialect
plainest_dialect(const CronExpr *expr)
{
	if (needs_both_days(expr))
		return expr->any_year ? CRON_SPRING : CRON_UNIX;
	return expr->either_day || (expr->seconds == 1 && expr->any_year) ? CRON_UNIX : CRON_QUARTZ;
}

bool
cron_spell_expr(const CronExpr *expr, CronParsed *parsed, CronError *error)
{
	CronDialect dialect = plainest_dialect(expr);
	char text[CRON_FORMAT_SIZE];
	CronPhrase phrase = cron_phrase_in(text, sizeof(text));

	if (missing_feature(expr, &cron_dialects[dialect]) != NULL)
		return cron_fail(
			error, CRON_ERROR_SYNTAX,
			"cron cannot restrict the day of month, the weekday and the year all at once");
	write_expr(&phrase, expr, &cron_dialects[dialect]);
	return cron_parse_as(text, phrase.length, dialect, parsed, error);
}
