/*
 * misreadings.c
 *		Signs in a valid expression's text that its author meant something else.
 *
 * These go by the spelling, which is the only sign of what was meant.  That also
 * gives an author who did mean it a way to say so.
 */
#include "cron/write/misreadings.h"

#include <stdarg.h>
#include <stdio.h>

#include "cron/read/terms.h"
#include "cron/write/values.h"

typedef struct Review
{
	const CronParsed *parsed;
	const CronExpr *expr;
	CronWarningVisitor visitor;
	void *context;

	/* While the day of month's list is gone through. */
	bool seen_plain_day;
	bool warned_of_mark;
} Review;

static void warn(const Review *review, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

static void
warn(const Review *review, const char *format, ...)
{
	char text[CRON_WARNING_SIZE];
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	review->visitor(text, review->context);
}

static void
check_day_fields(const Review *review)
{
	const CronExpr *expr = review->expr;

	if (expr->either_day)
		warn(
			review,
			"either day: it fires when either day of month or day of week matches, not only when both do");
	else if (cron_dialects[review->parsed->dialect].day_pair == CRON_PAIR_EITHER_UNLESS_STARRED &&
			 cron_day_is_restricted(expr) && cron_weekday_is_restricted(expr))
		warn(
			review,
			"both days: day of month and day of week must both match, not just either, because one of them begins with \"*\"");
}

/* The letter in "1,15W" looks as if it held for the whole list. */
static void
check_mark_in_list(const CronTerm *term, void *context)
{
	static const struct
	{
		CronTermKind kind;
		char mark;
		const char *effect;
	} marks[] = {
		{CRON_TERM_NEAREST_DAY, 'W', "move to a weekday"},
		{CRON_TERM_WORKDAY, 'B', "count working days"},
		{CRON_TERM_ROLLED, 'C', "roll forward"},
		{CRON_TERM_ROLLED_BACK, 'P', "roll back"},
	};
	Review *review = context;

	if (term->field != CRON_DAY || review->warned_of_mark)
		return;
	review->seen_plain_day |= term->kind == CRON_TERM_VALUE || term->kind == CRON_TERM_RANGE;
	for (size_t i = 0; review->seen_plain_day && i < sizeof(marks) / sizeof(marks[0]); i++)
	{
		if (term->kind != marks[i].kind)
			continue;
		warn(review, "%c in a list: \"%c\" binds to %d alone; the days listed before it do not %s",
			 marks[i].mark, marks[i].mark, term->first, marks[i].effect);
		review->warned_of_mark = true;
	}
}

static bool
is_bare_star(const CronParsed *parsed, CronField field)
{
	return parsed->fields[field].length == 1 &&
		   *cron_slice_text(parsed, parsed->fields[field]) == '*';
}

/* A star beside lone hours or minutes.  Beside a range it is surely meant. */
static void
check_bursts(const Review *review)
{
	const CronExpr *expr = review->expr;
	bool fills_lone_hours =
		is_bare_star(review->parsed, CRON_MINUTE) && !cron_has_neighbours(expr->hours, 24);

	if (fills_lone_hours)
		warn(
			review,
			"every minute: \"*\" in minute fires in all 60 minutes from %02d:00; write 0 to fire once",
			cron_first_bit(expr->hours));
	if (is_bare_star(review->parsed, CRON_SECOND) &&
		(fills_lone_hours || !cron_has_neighbours(expr->minutes, 60)))
		warn(
			review,
			"every second: \"*\" in second fires in all 60 seconds from %02d:%02d; write 0 to fire once",
			cron_first_bit(expr->hours), cron_first_bit(expr->minutes));
}

/* Spring takes "?" too, and other engines a year, so neither proves that Quartz was meant. */
static void
check_weekday_numbers(const Review *review)
{
	const CronParsed *parsed = review->parsed;
	CronSlice field = parsed->fields[CRON_WEEKDAY];
	CronExpr spring = {0};

	if (parsed->dialect != CRON_QUARTZ || parsed->named ||
		!cron_read_weekdays(parsed, CRON_SPRING, &spring, NULL))
		return;
	if (cron_same_weekdays(review->expr, &spring) ||
		!(cron_weekday_is_restricted(review->expr) || cron_weekday_is_restricted(&spring)))
		return;
	warn(
		review,
		"weekday numbers: \"%.*s%s\" is read as in Quartz, where 1 is Sunday; Spring would read it a day later",
		CRON_QUOTE(cron_slice_text(parsed, field), field.length));
}

/*
 * Much ordinary text, such as "0 0 9 * * *", is also valid as five fields and a
 * year.  So this takes a second sign: it fires every hour, and yet it names
 * months, which would be weekdays, or a second and minutes that would be a time
 * of day.
 */
static void
check_six_fields(const Review *review)
{
	const CronExpr *expr = review->expr;
	bool like_time_of_day =
		expr->seconds != 1 && expr->seconds != CRON_ALL_SECONDS && expr->minutes <= CRON_ALL_HOURS;

	if (expr->hours == CRON_ALL_HOURS && (expr->months != CRON_ALL_MONTHS || like_time_of_day) &&
		cron_could_end_with_year(review->parsed))
		warn(
			review,
			"six fields: the first is read as the second, so it fires in every hour; unix with a year would read it as the minute, so put \"unix:\" or \"spring:\" first");
}

void
cron_visit_misreadings(const CronParsed *parsed, CronWarningVisitor visitor, void *context)
{
	Review review = {
		.parsed = parsed, .expr = &parsed->expr, .visitor = visitor, .context = context};

	check_day_fields(&review);
	cron_visit_terms(parsed, check_mark_in_list, &review);
	check_bursts(&review);
	check_weekday_numbers(&review);
	check_six_fields(&review);
}
