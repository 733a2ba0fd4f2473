/*
 * warnings.c
 *		Ways in which a valid expression may not do what its author meant.
 *
 * Those in this file go by when it fires.  misreadings.c has the rest.
 */
#include "cron/write/warnings.h"

#include <string.h>

#include "cron/civil.h"
#include "cron/read/terms.h"
#include "cron/write/phrase.h"

/* The calendar's rarest dates come round within this many years. */
#define LOOKAHEAD_YEARS 40

/* From this many minutes on, an expression fires in both passes of repeated time. */
#define BOTH_PASSES_MINUTES 4

typedef struct Review
{
	const CronParsed *parsed;
	const CronExpr *expr;
	CronZone *zone;
	CronCalendar *calendar;
	CronTime now;

	/* Each field's term if it has just one; else of length 0. */
	CronTerm only_term[CRON_FIELD_COUNT];

	CronWarningVisitor visitor;
	void *context;
	char text[CRON_WARNING_SIZE];
	CronPhrase phrase;
} Review;

static CronPhrase *
begin_warning(Review *review, const char *kind)
{
	review->phrase = cron_phrase_in(review->text, sizeof(review->text));
	cron_say(&review->phrase, "%s: ", kind);
	return &review->phrase;
}

static void
end_warning(Review *review)
{
	review->visitor(review->text, review->context);
}

static void
say_wall_time(CronPhrase *phrase, CronTime time)
{
	int32_t days = cron_days_from_time(time);
	int seconds = (int) (time - cron_time_from_days(days));
	CronDate date = cron_date_from_days(days);

	cron_say(phrase, "%02d:%02d", seconds / 3600, seconds / 60 % 60);
	if (seconds % 60 != 0)
		cron_say(phrase, ":%02d", seconds % 60);
	cron_say(phrase, " on %04d-%02d-%02d", date.year, date.month, date.day);
}

static void
note_term(const CronTerm *term, void *context)
{
	Review *review = context;

	if (term->length == review->parsed->fields[term->field].length)
		review->only_term[term->field] = *term;
}

/* Whether there was any fire at all. */
static bool
check_life(Review *review)
{
	CronSchedule schedule = {review->expr, review->zone, review->calendar};
	CronSchedule on_any_day = {.expr = review->expr, .zone = review->zone};
	CronSchedule wall_clock = {.expr = review->expr, .calendar = review->calendar};
	CronTime fire;
	bool has_fired;

	if (cron_next(&schedule, review->now, &fire))
		return true;
	if (review->calendar != NULL && cron_next(&on_any_day, review->now, &fire))
	{
		cron_say(begin_warning(review, "never fires"),
				 "the calendar excludes every coming day that it matches");
		end_warning(review);
		return false;
	}

	/* No zone's clock is more than a day ahead. */
	has_fired = cron_prev(&wall_clock, review->now + CRON_SECONDS_PER_DAY, &fire);
	if (has_fired)
	{
		cron_say(begin_warning(review, "has ended"), "its last fire was at ");
		say_wall_time(&review->phrase, fire);
	}
	else
		cron_say(begin_warning(review, "never fires"),
				 "no date matches its day, month and year fields together");
	end_warning(review);
	return has_fired;
}

/* The months in which, in some year that it names, a day rule finds no day. */
static uint32_t
months_without(const Review *review, const CronExpr *probe, CronCalendar *calendar)
{
	uint32_t months = 0;
	CronValues years;

	if (probe->any_year)
		cron_values_of(&years, cron_bits_below(LOOKAHEAD_YEARS),
					   cron_date_from_days(cron_days_from_time(review->now)).year);
	else
		cron_values_of_years(&years, probe);
	for (int i = 0; i < years.count; i++)
	{
		for (int month = 1; month <= 12; month++)
		{
			if (cron_month_days(probe, calendar, years.value[i], month) == 0)
				months |= UINT32_C(1) << (month - 1);
		}
	}
	return months & probe->months;
}

/* The expression's months and years, with every day. */
static CronExpr
probe_of(const CronExpr *expr)
{
	CronExpr probe = {.months = expr->months, .any_year = expr->any_year};

	memcpy(probe.years, expr->years, sizeof(probe.years));
	probe.days = CRON_ALL_DAYS;
	probe.weekdays = CRON_ALL_WEEKDAYS;
	return probe;
}

/*
 * The highest of these days if a month can be too short for it, else 0.  One
 * that merely ends a range or a step was not asked for in its own right.
 */
static int
late_day(uint32_t days)
{
	CronValues values;
	uint32_t from_28th = days >> 27;

	cron_values_of(&values, days, 1);
	if (from_28th <= 1 || (from_28th & (from_28th + 1)) == 0 ||
		(values.count > 2 && cron_values_step(&values) > 1))
		return 0;
	return cron_values_last(&values);
}

/* Begins the warning if some month is shorter than that many days. */
static CronPhrase *
begin_short_months(Review *review, int days)
{
	CronExpr probe = probe_of(review->expr);
	CronPhrase *phrase;
	uint32_t months;

	if (days == 0)
		return NULL;
	probe.days = UINT32_C(1) << (days - 1);
	months = months_without(review, &probe, NULL);
	if (months == 0)
		return NULL;
	phrase = begin_warning(review, "skips short months");
	cron_say_months(phrase, months);
	cron_say(phrase, " %s no ", cron_bit_count(months) == 1 ? "has" : "have");
	return phrase;
}

static void
check_short_months(Review *review)
{
	const CronExpr *expr = review->expr;
	bool has_last_day = ((expr->last_days | expr->nearest_last_days) & 1) != 0;
	uint32_t numbered =
		expr->days | expr->nearest_days | expr->rolled_days | expr->rolled_back_days;
	int day = has_last_day || (expr->last_workdays & 1) ? 0 : late_day(numbered);
	int from_the_end = late_day(expr->last_days | expr->nearest_last_days);
	CronPhrase *phrase = begin_short_months(review, day);

	if (phrase != NULL)
	{
		cron_say_ordinal(phrase, day);
		cron_say(phrase, "%s; \"L\" is the last day of any month",
				 day == 29 ? " except in leap years" : "");
		end_warning(review);
	}
	phrase = begin_short_months(review, from_the_end);
	if (phrase != NULL)
	{
		cron_say(phrase, "day \"L-%d\"%s", from_the_end - 1,
				 from_the_end == 29 ? " except in leap years" : "");
		end_warning(review);
	}
}

static void
check_fifth_weekdays(Review *review)
{
	const CronExpr *expr = review->expr;
	uint32_t fifth = expr->nth_weekdays[4] & ~(expr->weekdays | expr->last_weekdays);
	CronExpr probe = probe_of(expr);
	CronPhrase *phrase;

	/* With the fourth as well, the fifth is there to leave none out. */
	fifth &= ~(uint32_t) expr->nth_weekdays[3];
	probe.weekdays = 0;
	probe.nth_weekdays[4] = (uint8_t) fifth;
	if (fifth == 0 || months_without(review, &probe, NULL) == 0)
		return;
	phrase = begin_warning(review, "skips short months");
	cron_say(phrase, "not every month has a fifth ");
	cron_say_weekdays(phrase, fifth, "or");
	cron_say(phrase, "; \"L\" after a weekday is the last one of any month");
	end_warning(review);
}

/* For the highest nB, or else the L-nB that reaches furthest back. */
static void
check_workdays(Review *review)
{
	const CronExpr *expr = review->expr;
	uint32_t counted = expr->workdays != 0 ? expr->workdays : expr->last_workdays;
	CronExpr probe = probe_of(expr);
	int count;

	/* Beside LB, a high number is there to leave no day out. */
	if (counted == 0 || (expr->last_workdays & 1) != 0)
		return;
	count = cron_last_bit(counted) + 1;
	probe.days = 0;
	probe.workdays = UINT32_C(1) << (count - 1);
	if (count == 1 || months_without(review, &probe, review->calendar) == 0)
		return;
	cron_say(begin_warning(review, "skips short months"),
			 "not every month has %d working days; %s working day of any month", count,
			 expr->workdays != 0 ? "\"LB\" is the last" : "\"1B\" is the first");
	end_warning(review);
}

/* Whether a step is written to run through its whole field, as in "every n". */
static bool
is_endless_step(const CronTerm *term, int first, int period)
{
	if (term->step == 0)
		return false;
	return term->kind != CRON_TERM_RANGE ||
		   (term->first < first + term->step && term->last >= first + period - 1);
}

static CronPhrase *
begin_uneven_step(Review *review, const CronTerm *term, const char *cycle)
{
	CronPhrase *phrase = begin_warning(review, "uneven step");

	cron_say(phrase, "\"%.*s%s\" in %s starts over each %s, so ",
			 CRON_QUOTE(term->text, term->length), cron_field_name(term->field), cycle);
	return phrase;
}

static void
check_step(Review *review, CronField field, uint64_t set, int period, const char *unit,
		   const char *cycle)
{
	const CronTerm *term = &review->only_term[field];
	bool from_one =
		field == CRON_MONTH || (field == CRON_WEEKDAY && review->parsed->dialect != CRON_UNIX);
	CronValues values;

	if (!is_endless_step(term, from_one, period))
		return;
	cron_values_of(&values, set, 0);
	for (int i = 0; i < values.count; i++)
	{
		int next = i + 1 < values.count ? values.value[i + 1] : values.value[0] + period;
		CronPhrase *phrase;

		if (next - values.value[i] == term->step)
			continue;
		phrase = begin_uneven_step(review, term, cycle);
		cron_say(phrase, values.count == 1 ? "the gap is " : "one gap is ");
		cron_say_amount(phrase, next - values.value[i], unit);
		cron_say(phrase, ", not %d", term->step);
		end_warning(review);
		return;
	}
}

static void
check_steps(Review *review)
{
	const CronExpr *expr = review->expr;
	const CronTerm *day = &review->only_term[CRON_DAY];

	/* A step that stops for the next minute or hour anyway has no odd gap. */
	if (cron_has_neighbours(expr->minutes, 60))
		check_step(review, CRON_SECOND, expr->seconds, 60, "second", "minute");
	if (cron_has_neighbours(expr->hours, 24))
		check_step(review, CRON_MINUTE, expr->minutes, 60, "minute", "hour");
	check_step(review, CRON_HOUR, expr->hours, 24, "hour", "day");
	if (day->step > 1 && is_endless_step(day, 1, 31))
	{
		cron_say(begin_uneven_step(review, day, "month"), "the gap is not always %d days",
				 day->step);
		end_warning(review);
	}
	check_step(review, CRON_MONTH, expr->months, 12, "month", "year");
	check_step(review, CRON_WEEKDAY, expr->weekdays, 7, "day", "week");
}

/* The next fire in wall-clock time that a zone skips, or else repeats. */
static bool
find_clock_change(const Review *review, bool skipped, CronTime *time)
{
	CronSchedule wall_clock = {.expr = review->expr, .calendar = review->calendar};
	CronTime horizon = review->now + cron_time_from_days(LOOKAHEAD_YEARS * 366);
	CronSpan span;

	if (!review->expr->any_year)
		horizon = cron_time_from_days(cron_days_from_date(CRON_LAST_YEAR + 1, 1, 2));
	review->zone->span_at(review->zone, review->now, &span);
	while (span.end < horizon)
	{
		CronTime change = span.end;
		int32_t before = span.offset;
		int32_t low;
		int32_t high;

		review->zone->span_at(review->zone, change, &span);
		low = skipped ? before : span.offset;
		high = skipped ? span.offset : before;
		if (low < high && cron_next(&wall_clock, change + low - 1, time) && *time < change + high)
			return true;
	}
	return false;
}

static void
check_clock_changes(Review *review)
{
	bool twice = cron_bit_count(review->expr->minutes) >= BOTH_PASSES_MINUTES;
	CronPhrase *phrase;
	CronTime time;

	/* One that runs round the clock just goes on. */
	if (review->expr->hours == CRON_ALL_HOURS)
		return;
	if (find_clock_change(review, true, &time))
	{
		phrase = begin_warning(review, "clock change");
		say_wall_time(phrase, time);
		cron_say(phrase, " is skipped; it fires once when the clocks have gone forward");
		end_warning(review);
	}
	if (find_clock_change(review, false, &time))
	{
		phrase = begin_warning(review, "clock change");
		say_wall_time(phrase, time);
		cron_say(phrase, " is repeated; it fires %s", twice ? "both times" : "the first time only");
		end_warning(review);
	}
}

void
cron_visit_warnings(const CronParsed *parsed, CronZone *zone, CronCalendar *calendar, CronTime now,
					CronWarningVisitor visitor, void *context)
{
	Review review = {.parsed = parsed,
					 .expr = &parsed->expr,
					 .zone = zone,
					 .calendar = calendar,
					 .now = now,
					 .visitor = visitor,
					 .context = context};
	bool fires;

	cron_visit_terms(parsed, note_term, &review);
	fires = check_life(&review);
	if (fires)
	{
		check_short_months(&review);
		check_fifth_weekdays(&review);
		check_workdays(&review);
	}
	check_steps(&review);
	cron_visit_misreadings(parsed, visitor, context);
	if (fires)
		check_clock_changes(&review);
}
