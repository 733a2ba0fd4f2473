/*
 * describe.c
 *		English for an expression: its times, then its days, months and years.
 */
#include "cron/write/describe.h"

#include "cron/civil.h"

#define ODD_DAYS UINT32_C(0x55555555)
#define EVEN_DAYS UINT32_C(0x2AAAAAAA)

/* From this many values on, a step is easier to read than the list. */
#define MIN_STEPPED_DAYS 8
#define MIN_STEPPED_YEARS 5

/* A list whose items are said one after another, their number known ahead. */
typedef struct Items
{
	CronPhrase *phrase;
	const char *conjunction;
	int count;
	int said;
} Items;

static void
begin_item(Items *items)
{
	cron_say_separator(items->phrase, items->said++, items->count, items->conjunction);
}

static bool
has_several(uint32_t bits)
{
	return (bits & (bits - 1)) != 0;
}

static void
say_ordinals(CronPhrase *phrase, uint32_t bits)
{
	CronValues values;

	cron_values_of(&values, bits, 1);
	cron_say(phrase, "the ");
	cron_say_list(phrase, &values, cron_say_ordinal, "and");
}

static bool
is_stepped(const CronValues *days)
{
	return days->count >= MIN_STEPPED_DAYS && cron_values_step(days) > 1;
}

static void
say_numbered_days(CronPhrase *phrase, uint32_t days)
{
	CronValues values;

	cron_values_of(&values, days, 1);
	if (days == ODD_DAYS || days == EVEN_DAYS)
		cron_say(phrase, "the %s-numbered days", days == ODD_DAYS ? "odd" : "even");
	else if (is_stepped(&values))
	{
		cron_say(phrase, "every ");
		cron_say_ordinal(phrase, cron_values_step(&values));
		cron_say(phrase, " day from the ");
		cron_say_ordinal(phrase, values.value[0]);
		cron_say(phrase, " through the ");
		cron_say_ordinal(phrase, cron_values_last(&values));
	}
	else
		say_ordinals(phrase, days);
}

/* "The 1st and the 3rd working day" would read as two working days. */
static void
say_days_beside_workdays(CronPhrase *phrase, uint32_t days)
{
	CronValues values;

	cron_values_of(&values, days, 1);
	say_numbered_days(phrase, days);
	if (!is_stepped(&values))
		cron_say(phrase, " day%s", has_several(days) ? "s" : "");
}

/* Bit n is n before the month's last "day" or "working day". */
static void
say_last_units(CronPhrase *phrase, uint32_t offsets, const char *unit)
{
	uint32_t earlier = offsets >> 1;

	if (offsets == 1)
		cron_say(phrase, "the last %s", unit);
	else if ((offsets & (offsets + 1)) == 0)
		cron_say(phrase, "the last %d %ss", cron_bit_count(offsets), unit);
	else if (earlier == 1)
		cron_say(phrase, "the %s before the last %s", unit, unit);
	else
	{
		if (offsets & 1)
			cron_say(phrase, "the last %s and ", unit);
		say_ordinals(phrase, earlier);
		cron_say(phrase, " %s%s before the last %s", unit, has_several(earlier) ? "s" : "", unit);
	}
}

static void
say_last_days(CronPhrase *phrase, uint32_t offsets)
{
	say_last_units(phrase, offsets, "day");
}

static void
say_last_workdays(CronPhrase *phrase, uint32_t offsets)
{
	say_last_units(phrase, offsets, "working day");
}

static void
say_workdays(CronPhrase *phrase, uint32_t places)
{
	say_ordinals(phrase, places);
	cron_say(phrase, " working day%s", has_several(places) ? "s" : "");
}

static void
say_nearest_days(CronPhrase *phrase, uint32_t days)
{
	cron_say(phrase, "the weekday%s nearest ", has_several(days) ? "s" : "");
	say_ordinals(phrase, days);
}

static void
say_nearest_last_days(CronPhrase *phrase, uint32_t offsets)
{
	cron_say(phrase, "the weekday%s nearest ", has_several(offsets) ? "s" : "");
	say_last_days(phrase, offsets);
}

static void
say_rolled_days(CronPhrase *phrase, uint32_t days)
{
	cron_say(phrase, "the first day the calendar includes on or after %s",
			 has_several(days) ? "each of " : "");
	say_ordinals(phrase, days);
}

static void
say_rolled_back_days(CronPhrase *phrase, uint32_t days)
{
	cron_say(phrase, "the last day the calendar includes on or before %s",
			 has_several(days) ? "each of " : "");
	say_ordinals(phrase, days);
}

/* The whole day of month, with one item for each kind of term that it has. */
static void
say_month_days(CronPhrase *phrase, const CronExpr *expr)
{
	bool only_first_weekday = expr->nearest_days == 1;
	bool has_workdays = (expr->workdays | expr->last_workdays) != 0;
	const struct
	{
		uint32_t set;
		void (*say)(CronPhrase *phrase, uint32_t set);
		const char *words; /* in place of a function */
	} kinds[] = {
		{expr->days, has_workdays ? say_days_beside_workdays : say_numbered_days, NULL},
		{expr->last_days, say_last_days, NULL},
		{only_first_weekday, NULL, "the first weekday"},
		{expr->nearest_last_days & 1, NULL, "the last weekday"},
		{only_first_weekday ? 0 : expr->nearest_days, say_nearest_days, NULL},
		{expr->nearest_last_days & ~UINT32_C(1), say_nearest_last_days, NULL},
		{expr->workdays, say_workdays, NULL},
		{expr->last_workdays, say_last_workdays, NULL},
		{expr->rolled_days, say_rolled_days, NULL},
		{expr->rolled_back_days, say_rolled_back_days, NULL},
	};
	Items items = {.phrase = phrase, .conjunction = "and"};

	for (size_t i = 0; i < sizeof(kinds) / sizeof(kinds[0]); i++)
		items.count += kinds[i].set != 0;
	for (size_t i = 0; i < sizeof(kinds) / sizeof(kinds[0]); i++)
	{
		if (kinds[i].set == 0)
			continue;
		begin_item(&items);
		if (kinds[i].say != NULL)
			kinds[i].say(phrase, kinds[i].set);
		else
			cron_say(phrase, "%s", kinds[i].words);
	}
}

/* The weekdays that have a "#" or an "L". */
static uint32_t
counted_weekdays(const CronExpr *expr)
{
	return expr->last_weekdays | cron_any_nth_weekday(expr);
}

static bool
is_one_fifth_weekday(const CronExpr *expr)
{
	const uint8_t *nth = expr->nth_weekdays;

	return (nth[0] | nth[1] | nth[2] | nth[3] | expr->last_weekdays) == 0 && !has_several(nth[4]);
}

/* "the first and third Monday" */
static void
say_counted_weekday(CronPhrase *phrase, const CronExpr *expr, int weekday, const char *conjunction)
{
	static const char *const places[] = {"first", "second", "third", "fourth", "fifth", "last"};
	const char *chosen[6];
	int count = 0;

	for (int n = 0; n < 6; n++)
	{
		if (((n < 5 ? expr->nth_weekdays[n] : expr->last_weekdays) >> weekday) & 1)
			chosen[count++] = places[n];
	}
	cron_say(phrase, "the ");
	for (int i = 0; i < count; i++)
	{
		cron_say_separator(phrase, i, count, conjunction);
		cron_say(phrase, "%s", chosen[i]);
	}
	cron_say(phrase, " ");
	cron_say_weekday(phrase, weekday);
}

static void
say_counted_weekdays(CronPhrase *phrase, const CronExpr *expr, const char *conjunction)
{
	CronValues weekdays;

	cron_values_of(&weekdays, counted_weekdays(expr), 0);
	for (int i = 0; i < weekdays.count; i++)
	{
		cron_say_separator(phrase, i, weekdays.count, conjunction);
		say_counted_weekday(phrase, expr, weekdays.value[i], conjunction);
	}
}

/* The whole weekday field, each part beginning with "on". */
static void
say_weekday_rules(CronPhrase *phrase, const CronExpr *expr, const char *conjunction)
{
	Items items = {.phrase = phrase, .conjunction = conjunction};

	items.count =
		(expr->weekdays != 0) + (counted_weekdays(expr) != 0) + (expr->rolled_weekdays != 0);
	if (expr->weekdays != 0)
	{
		begin_item(&items);
		cron_say(phrase, "on ");
		cron_say_weekdays(phrase, expr->weekdays, conjunction);
	}
	if (counted_weekdays(expr) != 0)
	{
		begin_item(&items);
		cron_say(phrase, "on ");
		say_counted_weekdays(phrase, expr, conjunction);
		cron_say(phrase, " of the month");
	}
	if (expr->rolled_weekdays != 0)
	{
		begin_item(&items);
		cron_say(phrase, "on the first day the calendar includes on or after each ");
		cron_say_weekdays(phrase, expr->rolled_weekdays, conjunction);
	}
}

/* Whether the members of a field that cycles are said as "a through b" and nothing else. */
static bool
is_one_range(uint32_t set, int period)
{
	uint32_t before = set << 1 | set >> (period - 1);

	return cron_bit_count(set) > 2 && !has_several(set & ~before);
}

/* After a day of the month: " of every month", " of March and June". */
static void
say_of_months(CronPhrase *phrase, const CronExpr *expr)
{
	uint32_t round_the_year = (uint32_t) expr->months << 12 | expr->months;
	bool has_range = (round_the_year & round_the_year >> 1 & round_the_year >> 2) != 0;

	if (expr->months == CRON_ALL_MONTHS)
	{
		cron_say(phrase, " of every month");
		return;
	}

	/* "The 1st of March through June" would read as a span of dates. */
	if (has_range)
		cron_say(phrase, " of every month %s ", is_one_range(expr->months, 12) ? "from" : "in");
	else
		cron_say(phrase, " of ");
	cron_say_months(phrase, expr->months);
}

static void
say_in_months(CronPhrase *phrase, const CronExpr *expr, const char *lead)
{
	if (expr->months == CRON_ALL_MONTHS)
		return;
	cron_say(phrase, "%s in ", lead);
	cron_say_months(phrase, expr->months);
}

static void
say_years(CronPhrase *phrase, const CronExpr *expr)
{
	CronValues years;
	int step;

	if (expr->any_year)
		return;
	cron_values_of_years(&years, expr);
	step = cron_values_step(&years);
	if (step == 1 && years.count > 2)
		cron_say(phrase, ", from ");
	else if (step > 1 && years.count >= MIN_STEPPED_YEARS)
	{
		cron_say(phrase, ", every %d years from %d through %d", step, years.value[0],
				 cron_values_last(&years));
		return;
	}
	else
		cron_say(phrase, " in ");
	cron_say_list(phrase, &years, cron_say_number, "and");
}

static int
count_month_days(const CronExpr *expr)
{
	return cron_bit_count(expr->days) + cron_bit_count(expr->last_days) +
		   cron_bit_count(expr->nearest_days) + cron_bit_count(expr->nearest_last_days) +
		   cron_bit_count(expr->workdays) + cron_bit_count(expr->last_workdays) +
		   cron_bit_count(expr->rolled_days) + cron_bit_count(expr->rolled_back_days);
}

/* Whether the day of month is one day that some months lack: past day 28, or working day 20. */
static bool
is_one_late_day(const CronExpr *expr)
{
	uint32_t numbered =
		expr->days | expr->nearest_days | expr->rolled_days | expr->rolled_back_days;
	uint32_t counted = expr->workdays | expr->last_workdays;

	if ((expr->last_days | expr->nearest_last_days) != 0 || (numbered != 0 && counted != 0))
		return false;
	return !has_several(numbered | counted) && (numbered >> 28 != 0 || counted >> 20 != 0);
}

static void
say_days_by_month_day(CronPhrase *phrase, const CronExpr *expr)
{
	bool monthly = expr->months == CRON_ALL_MONTHS;

	/* "The weekday nearest the 15th" is long enough, and plainly monthly. */
	bool only_nearest =
		expr->nearest_days > 1 && count_month_days(expr) == cron_bit_count(expr->nearest_days);

	cron_say(phrase, " on ");
	say_month_days(phrase, expr);
	if (monthly && is_one_late_day(expr))
		cron_say(phrase, " of every month that has one");
	else if (!monthly || !only_nearest)
		say_of_months(phrase, expr);
}

static void
say_days_by_weekday(CronPhrase *phrase, const CronExpr *expr, bool named_times)
{
	bool counted = counted_weekdays(expr) != 0;

	if (expr->rolled_weekdays == 0 && !counted)
	{
		if (named_times)
			cron_say(phrase, " every ");
		else
			cron_say(phrase, is_one_range(expr->weekdays, 7) ? ", " : " on ");
		cron_say_weekdays(phrase, expr->weekdays, "and");
		say_in_months(phrase, expr, "");
	}
	else if (expr->rolled_weekdays == 0 && expr->weekdays == 0)
	{
		cron_say(phrase, " on ");
		say_counted_weekdays(phrase, expr, "and");
		say_of_months(phrase, expr);
		if (expr->months == CRON_ALL_MONTHS && is_one_fifth_weekday(expr))
			cron_say(phrase, " that has one");
	}
	else
	{
		cron_say(phrase, " ");
		say_weekday_rules(phrase, expr, "and");
		say_in_months(phrase, expr, counted || expr->weekdays != 0 ? "," : "");
	}
}

static void
say_either_day(CronPhrase *phrase, const CronExpr *expr)
{
	cron_say(phrase, " on ");
	say_month_days(phrase, expr);
	cron_say(phrase, " of the month or ");
	say_weekday_rules(phrase, expr, "and");
	cron_say(phrase, " (either is enough)");
	say_in_months(phrase, expr, ",");
}

static void
say_dates(CronPhrase *phrase, const CronExpr *expr, bool named_times)
{
	bool by_month_day = cron_day_is_restricted(expr);
	bool by_weekday = cron_weekday_is_restricted(expr);

	if (expr->either_day)
		say_either_day(phrase, expr);
	else if (by_month_day)
		say_days_by_month_day(phrase, expr);
	else if (by_weekday)
		say_days_by_weekday(phrase, expr, named_times);
	else
	{
		if (named_times)
			cron_say(phrase, " every day");
		say_in_months(phrase, expr, "");
	}
	say_years(phrase, expr);

	if (by_month_day && by_weekday && !expr->either_day)
	{
		cron_say(phrase, ", but only %s ",
				 count_month_days(expr) > 1 ? "those that fall" : "if that day falls");
		say_weekday_rules(phrase, expr, "or");
	}
}

void
cron_describe_expr(const CronExpr *expr, CronPhrase *phrase)
{
	CronTimesWording wording = cron_describe_times(expr, phrase);
	char text[CRON_DESCRIPTION_SIZE];
	CronPhrase dates = cron_phrase_in(text, sizeof(text));

	say_dates(&dates, expr, wording == CRON_TIMES_NAMED);
	cron_say(phrase, "%s%s", wording == CRON_TIMES_WITH_ASIDE && text[0] == ' ' ? "," : "", text);
}
