/*
 * day_search.c
 *		Searches and counts the days on which an expression fires, a month at a time.
 *
 * A search has no fixed horizon, and yet must soon end if no fire is left.  Two
 * arguments let it pass over months unseen.  It leaves an era of the calendar
 * that silences the expression.  And after a whole cycle of regular years with
 * no fire, only the irregular years can still hold one.
 */
#include "cron/search/day_search.h"

#include "cron/search/day_masks.h"
#include "cron/search/silence.h"

/*
 * With no calendar, every month takes each of its shapes within this many
 * years.  The rarest is a 29 February on a given weekday.
 */
#define SHAPE_CYCLE_YEARS 40

/* After this many years dates and weekdays repeat, and so does a calendar. */
#define CALENDAR_CYCLE_YEARS 400

/* Most searches end sooner than after this many months, and so never ask for an era. */
#define MONTHS_BEFORE_ERAS 2

/* A month's fires.  A search that finds none gives no days. */
typedef struct MonthDays
{
	int32_t first_day;
	uint32_t days;
} MonthDays;

/* What a search has learnt about the calendar's open days. */
typedef struct Silence
{
	const CronOpenDays *open; /* the last that it has judged, or NULL */
	bool is_silenced;
} Silence;

static inline int32_t
last_year_towards(CronDirection direction)
{
	return direction == CRON_FORWARDS ? CRON_MAX_YEAR : CRON_MIN_YEAR;
}

/* A month that lies beyond every search. */
static inline CronMonth
no_month(CronDirection direction)
{
	return (CronMonth){last_year_towards(direction) + direction, 1};
}

static inline bool
year_is_beyond(int32_t a, int32_t b, CronDirection direction)
{
	return direction == CRON_FORWARDS ? a > b : a < b;
}

/* The year so many years further, or the last that timestamptz has. */
static inline int32_t
years_further(int32_t year, int32_t years, CronDirection direction)
{
	int32_t last = last_year_towards(direction);

	year += years * direction;
	return year_is_beyond(year, last, direction) ? last : year;
}

/* The number of the month that a search meets first, in a set that is not empty. */
static inline int
first_month_met(uint32_t months, CronDirection direction)
{
	return 1 + (direction == CRON_FORWARDS ? cron_first_bit(months) : cron_last_bit(months));
}

static CRON_ALWAYS_INLINE CronMonth
next_selected_month(const CronExpr *expr, CronMonth at, CronDirection direction)
{
	bool forwards = direction == CRON_FORWARDS;
	uint32_t rest =
		expr->months & (forwards ? ~cron_bits_below(at.number) : cron_bits_below(at.number - 1));
	int32_t nearest = forwards ? CRON_FIRST_YEAR : CRON_LAST_YEAR;
	int32_t year = at.year + direction;

	if (rest != 0 && cron_has_year(expr, at.year))
		return (CronMonth){at.year, first_month_met(rest, direction)};
	if (!expr->any_year && year_is_beyond(nearest, year, direction))
		year = nearest;
	for (; !cron_has_year(expr, year); year += direction)
	{
		if (year < CRON_FIRST_YEAR || year > CRON_LAST_YEAR)
			return no_month(direction);
	}
	return (CronMonth){year, first_month_met(expr->months, direction)};
}

/*
 * Where a day of the selected month lands if it rolls out of that month, back
 * towards a search that has come as far as "at": in the nearest month that
 * includes a day.  Gives the selected month itself if none lies between them.
 */
static CronMonth
landing_month(CronCalendar *calendar, CronMonth at, CronMonth selected, CronDirection direction)
{
	CronDirection roll = cron_opposite(direction);
	int32_t last_irregular =
		roll == CRON_FORWARDS ? calendar->last_irregular_year : calendar->first_irregular_year;

	for (CronMonth landing = cron_month_step(selected, roll);
		 cron_month_is_beyond(landing, at, direction); landing = cron_month_step(landing, roll))
	{
		int32_t cycle_ago = landing.year - (CALENDAR_CYCLE_YEARS + 1) * roll;

		if (cron_month_included_days(calendar, landing) != 0)
			return landing;

		/* A whole cycle of regular years is excluded, so all further ones are. */
		if (year_is_beyond(cycle_ago, selected.year, roll) &&
			year_is_beyond(cycle_ago, last_irregular, roll))
			break;
	}
	return selected;
}

/* The next month that can hold a fire.  C and P can carry one into a month that is not selected. */
static CRON_ALWAYS_INLINE CronMonth
next_candidate(const CronExpr *expr, CronCalendar *calendar, CronMonth at, CronDirection direction)
{
	CronMonth selected;

	if (calendar != NULL && cron_rolls_towards(expr, direction) &&
		(cron_month_is_selected(expr, at) || cron_month_included_days(calendar, at) == 0))
		return cron_month_step(at, direction);

	selected = next_selected_month(expr, at, direction);
	if (calendar != NULL && cron_rolls_towards(expr, cron_opposite(direction)) &&
		selected.year != no_month(direction).year)
		return landing_month(calendar, at, selected, direction);
	return selected;
}

/* Gives the month in which a silent era ends, if one covers all of this month; else this month. */
static CronMonth
leave_silent_era(const CronExpr *expr, CronCalendar *calendar, CronMonth at,
				 CronDirection direction, Silence *silence)
{
	int32_t first_day = cron_month_first_day(at);
	int32_t last_day = first_day + cron_month_length(at.year, at.number) - 1;
	CronEra era;

	if (!calendar->era_at(calendar, first_day, &era) || era.last_day < last_day)
		return at;
	CRON_ASSERT(era.first_day <= first_day);

	if (era.open != NULL && era.open != silence->open)
		*silence = (Silence){era.open, cron_is_silenced(expr, calendar, era.open)};
	if (era.open != NULL && !silence->is_silenced)
		return at;
	return cron_month_of_day(direction == CRON_FORWARDS ? era.last_day + 1 : era.first_day - 1);
}

/* The years in which fires may not repeat those of other years.  False if there are none. */
static bool
irregular_years(const CronExpr *expr, const CronCalendar *calendar, int32_t *first, int32_t *last)
{
	*first = expr->any_year ? INT32_MAX : CRON_FIRST_YEAR;
	*last = expr->any_year ? INT32_MIN : CRON_LAST_YEAR;
	if (calendar != NULL && calendar->first_irregular_year <= calendar->last_irregular_year)
	{
		if (calendar->first_irregular_year < *first)
			*first = calendar->first_irregular_year;
		if (calendar->last_irregular_year > *last)
			*last = calendar->last_irregular_year;
	}
	return *first <= *last;
}

/*
 * Called when a search has passed its limit, which at first lies a whole cycle
 * from its start.  If irregular years lie ahead or have kept that cycle from
 * being regular, moves the limit to a cycle beyond them.  Returns the month to
 * go on from, which is beyond the limit if no fire is left.
 */
static CronMonth
extend_limit(const CronExpr *expr, const CronCalendar *calendar, CronMonth at,
			 CronDirection direction, int32_t *limit)
{
	int32_t first;
	int32_t last;
	int32_t nearest;
	int32_t new_limit;

	if (!irregular_years(expr, calendar, &first, &last))
		return no_month(direction);
	new_limit = years_further(direction == CRON_FORWARDS ? last : first, CALENDAR_CYCLE_YEARS + 1,
							  direction);
	if (!year_is_beyond(new_limit, *limit, direction))
		return no_month(direction);
	*limit = new_limit;

	/* C and P can carry a day from the irregular years some way into the regular ones. */
	nearest = direction == CRON_FORWARDS ? first : last;
	if (cron_rolls_towards(expr, cron_opposite(direction)))
		nearest -= CALENDAR_CYCLE_YEARS * direction;
	if (year_is_beyond(nearest, at.year, direction))
		return (CronMonth){nearest, first_month_met(CRON_ALL_MONTHS, direction)};
	return at;
}

/* Finds the nearest month with a fire, counting only the days from one on in its own month. */
static CRON_ALWAYS_INLINE MonthDays
search_months(const CronExpr *expr, CronCalendar *calendar, int32_t from, int32_t last_day,
			  CronDirection direction)
{
	CronDate date = cron_date_from_days(from);
	CronMonth at = {date.year, date.month};
	int cycle = calendar == NULL ? SHAPE_CYCLE_YEARS : CALENDAR_CYCLE_YEARS;
	int32_t limit = years_further(date.year, cycle + 1, direction);
	int32_t first_day = from - (date.day - 1);
	uint32_t wanted = direction == CRON_FORWARDS ? ~(uint32_t) cron_bits_below(date.day - 1)
												 : (uint32_t) cron_bits_below(date.day);
	Silence silence = {NULL, false};

	for (int searched = 1;; searched++)
	{
		uint32_t days = cron_month_days_inline(expr, calendar, at, first_day) & wanted;

		if (days != 0)
			return (MonthDays){first_day, days};

		at = next_candidate(expr, calendar, at, direction);
		if (calendar != NULL && calendar->era_at != NULL && searched >= MONTHS_BEFORE_ERAS)
			at = leave_silent_era(expr, calendar, at, direction, &silence);
		if (year_is_beyond(at.year, limit, direction))
			at = extend_limit(expr, calendar, at, direction, &limit);
		first_day = cron_month_first_day(at);
		if (year_is_beyond(at.year, limit, direction) || first_day > last_day)
			return (MonthDays){0, 0};
		wanted = CRON_ALL_DAYS;
	}
}

CronDayRun
cron_next_days(const CronExpr *expr, CronCalendar *calendar, int32_t from, int32_t last_day)
{
	/* The compiler makes a leaner copy of the search for the common case. */
	MonthDays found = calendar == NULL
						  ? search_months(expr, NULL, from, last_day, CRON_FORWARDS)
						  : search_months(expr, calendar, from, last_day, CRON_FORWARDS);

	if (found.days == 0)
		return (CronDayRun){CRON_NO_LATER_DAY, 0};
	return (CronDayRun){found.first_day + cron_first_bit(found.days),
						found.days >> cron_first_bit(found.days) >> 1};
}

int32_t
cron_prev_day(const CronExpr *expr, CronCalendar *calendar, int32_t from)
{
	MonthDays found = search_months(expr, calendar, from, CRON_NO_LATER_DAY, CRON_BACKWARDS);

	return found.days == 0 ? CRON_NO_EARLIER_DAY : found.first_day + cron_last_bit(found.days);
}

int32_t
cron_count_days(const CronExpr *expr, CronCalendar *calendar, int32_t start, int32_t stop)
{
	CronMonth at = cron_month_of_day(start);
	int32_t count = 0;

	for (int32_t first_day; (first_day = cron_month_first_day(at)) < stop;
		 at = cron_month_step(at, CRON_FORWARDS))
	{
		uint32_t days = cron_month_days_inline(expr, calendar, at, first_day);

		if (first_day < start)
			days &= ~(uint32_t) cron_bits_below(start - first_day);
		if (stop - first_day < 31)
			days &= (uint32_t) cron_bits_below(stop - first_day);
		count += cron_bit_count(days);
	}
	return count;
}
