/*
 * day_masks.c
 *		Turns the day rules into one mask for a month, and searches those masks.
 */
#include "cron/civil.h"
#include "cron/search/day_masks.h"

#define SUNDAY 0x01
#define MONDAY_TO_FRIDAY 0x3E
#define SATURDAY 0x40

/*
 * With no calendar, every month takes each of its shapes within this many
 * years.  The rarest is a 29 February on a given weekday.
 */
#define SHAPE_CYCLE_YEARS 40

/* After this many years dates and weekdays repeat, and so does a calendar. */
#define CALENDAR_CYCLE_YEARS 400

typedef struct Month
{
	int32_t year;
	int month;
} Month;

/* Beyond every search, at either end. */
#define NO_LATER_MONTH ((Month){CRON_MAX_YEAR + 1, 1})
#define NO_EARLIER_MONTH ((Month){CRON_MIN_YEAR - 1, 12})

static inline Month
month_after(Month at)
{
	return at.month == 12 ? (Month){at.year + 1, 1} : (Month){at.year, at.month + 1};
}

static inline Month
month_before(Month at)
{
	return at.month == 1 ? (Month){at.year - 1, 12} : (Month){at.year, at.month - 1};
}

static inline bool
is_before(Month a, Month b)
{
	return a.year < b.year || (a.year == b.year && a.month < b.month);
}

static inline int32_t
first_day_of(Month at)
{
	return cron_days_from_date(at.year, at.month, 1);
}

static inline uint32_t
all_days_of(Month at)
{
	return (uint32_t) cron_bits_below(cron_month_length(at.year, at.month));
}

static inline uint32_t
included_days(CronCalendar *calendar, Month at)
{
	return calendar->included_days(calendar, at.year, at.month) & all_days_of(at);
}

static inline bool
is_selected(const CronExpr *expr, Month at)
{
	return (expr->months >> (at.month - 1) & 1) && cron_has_year(expr, at.year);
}

/* Whether a fire can land in another month than the one that was selected. */
static inline bool
can_roll(const CronExpr *expr, const CronCalendar *calendar)
{
	return calendar != NULL && (expr->rolled_days | expr->rolled_weekdays) != 0;
}

/* Turns "n days before the last" into days of the month. */
static inline uint32_t
days_from_end(uint32_t offsets, int length)
{
	uint32_t days = 0;

	for (offsets &= cron_bits_below(length); offsets != 0; offsets &= offsets - 1)
		days |= UINT32_C(1) << (length - 1 - cron_first_bit(offsets));
	return days;
}

/* Moves each target to the nearest workday, the earlier on a tie. */
static inline uint32_t
nearest_workdays(uint32_t targets, uint32_t workdays)
{
	uint32_t days = targets & workdays;

	if (workdays == 0)
		return 0;
	for (targets &= ~workdays; targets != 0; targets &= targets - 1)
	{
		int target = cron_first_bit(targets);
		uint32_t earlier = workdays & (uint32_t) cron_bits_below(target);
		uint32_t later = workdays & ~earlier;

		if (later == 0 ||
			(earlier != 0 && target - cron_last_bit(earlier) <= cron_first_bit(later) - target))
			days |= UINT32_C(1) << cron_last_bit(earlier);
		else
			days |= later & -later;
	}
	return days;
}

/* The same where Monday to Friday are the workdays, without a branch to mispredict. */
static inline uint32_t
nearest_weekdays(uint32_t targets, int length, int first_weekday)
{
	uint32_t saturdays = targets & cron_days_on_weekdays(SATURDAY, first_weekday);
	uint32_t sundays = targets & cron_days_on_weekdays(SUNDAY, first_weekday);
	uint32_t last = UINT32_C(1) << (length - 1);

	return (targets & ~(saturdays | sundays)) | saturdays >> 1 | (saturdays & 1) << 2 |
		   (sundays & ~last) << 1 | (sundays & last) >> 2;
}

/* The days that W moves from. */
static inline uint32_t
nearest_targets(const CronExpr *expr, int length)
{
	return (expr->nearest_days & (uint32_t) cron_bits_below(length)) |
		   days_from_end(expr->nearest_last_days, length);
}

static CRON_ALWAYS_INLINE uint32_t
days_by_weekday(const CronExpr *expr, int length, int first_weekday)
{
	uint32_t days = cron_days_on_weekdays(expr->weekdays, first_weekday);

	if (expr->last_weekdays != 0)
		days |= cron_days_on_weekdays(expr->last_weekdays, first_weekday) & CRON_ALL_WEEKDAYS
																				<< (length - 7);
	if (cron_any_nth_weekday(expr) != 0)
	{
		for (int week = 0; week < 5; week++)
		{
			if (expr->nth_weekdays[week] != 0)
				days |= cron_days_on_weekdays(expr->nth_weekdays[week], first_weekday) &
						CRON_ALL_WEEKDAYS << (7 * week);
		}
	}
	return days;
}

/* The days that all rules but C pick, given the days that W has moved to. */
static CRON_ALWAYS_INLINE uint32_t
fixed_days(const CronExpr *expr, int length, int first_weekday, uint32_t nearest)
{
	uint32_t days = expr->days | days_from_end(expr->last_days, length) | nearest;

	if (cron_weekday_is_restricted(expr))
	{
		uint32_t by_weekday = days_by_weekday(expr, length, first_weekday);

		days = expr->either_day ? days | by_weekday : days & by_weekday;
	}
	return days & (uint32_t) cron_bits_below(length);
}

/* The days that C rolls from.  The other day field is then unrestricted. */
static inline uint32_t
rolling_days(const CronExpr *expr, int length, int first_weekday)
{
	return (expr->rolled_days | cron_days_on_weekdays(expr->rolled_weekdays, first_weekday)) &
		   (uint32_t) cron_bits_below(length);
}

static CRON_ALWAYS_INLINE uint32_t
shape_days(const CronExpr *expr, int length, int first_weekday)
{
	uint32_t days = 0;

	if ((expr->nearest_days | expr->nearest_last_days) != 0)
		days = nearest_weekdays(nearest_targets(expr, length), length, first_weekday);
	days = fixed_days(expr, length, first_weekday, days);
	if ((expr->rolled_days | expr->rolled_weekdays) != 0)
		days |= rolling_days(expr, length, first_weekday);
	return days;
}

uint32_t
cron_shape_days(const CronExpr *expr, int length, int first_weekday)
{
	return shape_days(expr, length, first_weekday);
}

static uint32_t
rolling_days_of(const CronExpr *expr, Month at)
{
	if (!is_selected(expr, at))
		return 0;
	return rolling_days(expr, cron_month_length(at.year, at.month), cron_weekday(first_day_of(at)));
}

/* Whether a C day of an earlier month finds no included day before this month. */
static bool
rolls_into(const CronExpr *expr, CronCalendar *calendar, Month at)
{
	for (at = month_before(at); at.year >= CRON_MIN_YEAR; at = month_before(at))
	{
		uint32_t included = included_days(calendar, at);
		uint32_t rolling = rolling_days_of(expr, at);

		if (included != 0)
			return rolling >> cron_last_bit(included) > 1;
		if (rolling != 0)
			return true;
	}
	return false;
}

static uint32_t
rolled_days(const CronExpr *expr, CronCalendar *calendar, Month at, uint32_t included)
{
	uint32_t rolling = rolling_days_of(expr, at) | rolls_into(expr, calendar, at);
	uint32_t excluded = ~included;

	/* Adding a bit to a run of excluded days carries it to the day after the run. */
	return (rolling | (excluded + (rolling & excluded))) & included;
}

static uint32_t
calendar_days(const CronExpr *expr, CronCalendar *calendar, Month at, int first_weekday)
{
	uint32_t included = included_days(calendar, at);
	uint32_t workdays = included;
	int length = cron_month_length(at.year, at.month);
	uint32_t days = 0;

	if (included == 0)
		return 0;
	if (!calendar->has_weekend)
		workdays &= cron_days_on_weekdays(MONDAY_TO_FRIDAY, first_weekday);
	if (is_selected(expr, at))
		days = fixed_days(expr, length, first_weekday,
						  nearest_workdays(nearest_targets(expr, length), workdays));
	if (can_roll(expr, calendar))
		days |= rolled_days(expr, calendar, at, included);
	return days & included;
}

static CRON_ALWAYS_INLINE uint32_t
month_days(const CronExpr *expr, CronCalendar *calendar, Month at, int32_t first_day)
{
	if (!is_selected(expr, at) && !can_roll(expr, calendar))
		return 0;
	if (calendar != NULL)
		return calendar_days(expr, calendar, at, cron_weekday(first_day));
	return shape_days(expr, cron_month_length(at.year, at.month), cron_weekday(first_day));
}

uint32_t
cron_month_days(const CronExpr *expr, CronCalendar *calendar, int32_t year, int month)
{
	Month at = {year, month};

	return month_days(expr, calendar, at, first_day_of(at));
}

static CRON_ALWAYS_INLINE Month
next_selected_month(const CronExpr *expr, Month at)
{
	uint32_t later = expr->months & ~cron_bits_below(at.month);
	int32_t year = at.year + 1;

	if (later != 0 && cron_has_year(expr, at.year))
		return (Month){at.year, cron_first_bit(later) + 1};
	if (!expr->any_year && year < CRON_FIRST_YEAR)
		year = CRON_FIRST_YEAR;
	for (; !cron_has_year(expr, year); year++)
	{
		if (year > CRON_LAST_YEAR)
			return NO_LATER_MONTH;
	}
	return (Month){year, cron_first_bit(expr->months) + 1};
}

static inline Month
prev_selected_month(const CronExpr *expr, Month at)
{
	uint32_t earlier = expr->months & cron_bits_below(at.month - 1);
	int32_t year = at.year - 1;

	if (earlier != 0 && cron_has_year(expr, at.year))
		return (Month){at.year, cron_last_bit(earlier) + 1};
	if (!expr->any_year && year > CRON_LAST_YEAR)
		year = CRON_LAST_YEAR;
	for (; !cron_has_year(expr, year); year--)
	{
		if (year < CRON_FIRST_YEAR)
			return NO_EARLIER_MONTH;
	}
	return (Month){year, cron_last_bit(expr->months) + 1};
}

/* The next month that can hold a fire. */
static CRON_ALWAYS_INLINE Month
next_candidate(const CronExpr *expr, CronCalendar *calendar, Month at)
{
	if (can_roll(expr, calendar) && (is_selected(expr, at) || included_days(calendar, at) == 0))
		return month_after(at);
	return next_selected_month(expr, at);
}

/* The previous one: a selected month, or the first after it that has an included day. */
static Month
prev_candidate(const CronExpr *expr, CronCalendar *calendar, Month at)
{
	Month selected = prev_selected_month(expr, at);

	if (!can_roll(expr, calendar) || selected.year < CRON_MIN_YEAR)
		return selected;
	for (Month landing = month_after(selected); is_before(landing, at);
		 landing = month_after(landing))
	{
		if (included_days(calendar, landing) != 0)
			return landing;

		/* A whole cycle of regular years is excluded, so all later ones are. */
		if (landing.year - CALENDAR_CYCLE_YEARS - 1 > selected.year &&
			landing.year - CALENDAR_CYCLE_YEARS - 1 > calendar->last_irregular_year)
			break;
	}
	return selected;
}

static inline int32_t
clamp_year(int64_t year)
{
	return (int32_t) (year < CRON_MIN_YEAR ? CRON_MIN_YEAR
										   : (year > CRON_MAX_YEAR ? CRON_MAX_YEAR : year));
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
			*first = clamp_year(calendar->first_irregular_year);
		if (calendar->last_irregular_year > *last)
			*last = clamp_year(calendar->last_irregular_year);
	}
	return *first <= *last;
}

/*
 * A search that has been through a whole cycle of regular years in vain will
 * find nothing in the others.  These return where to go on from when it
 * reaches such a point, and how far it may go before it asks again.
 */
static Month
skip_forwards(const CronExpr *expr, const CronCalendar *calendar, int32_t start, Month at,
			  int32_t *limit)
{
	int32_t first;
	int32_t last;

	if (!irregular_years(expr, calendar, &first, &last) || start > last ||
		*limit > last + CALENDAR_CYCLE_YEARS)
		return NO_LATER_MONTH;
	*limit = clamp_year(last + CALENDAR_CYCLE_YEARS + 1);
	return at.year < first ? (Month){first, 1} : at;
}

static Month
skip_backwards(const CronExpr *expr, const CronCalendar *calendar, int32_t start, Month at,
			   int32_t *limit)
{
	int32_t first;
	int32_t last;

	if (!irregular_years(expr, calendar, &first, &last) || start < first ||
		*limit < first - CALENDAR_CYCLE_YEARS)
		return NO_EARLIER_MONTH;
	*limit = clamp_year(first - CALENDAR_CYCLE_YEARS - 1);

	/* C can carry a day from the irregular years some way into the regular ones. */
	last += CALENDAR_CYCLE_YEARS;
	return at.year > last ? (Month){last, 12} : at;
}

static inline int
cycle_years(const CronCalendar *calendar)
{
	return (calendar == NULL ? SHAPE_CYCLE_YEARS : CALENDAR_CYCLE_YEARS) + 1;
}

static CRON_ALWAYS_INLINE CronDayRun
next_days(const CronExpr *expr, CronCalendar *calendar, int32_t from)
{
	CronDate date = cron_date_from_days(from);
	Month at = {date.year, date.month};
	int32_t limit = clamp_year(date.year + cycle_years(calendar));
	int32_t first_day = from - (date.day - 1);
	uint32_t wanted = ~(uint32_t) cron_bits_below(date.day - 1);
	uint32_t days;

	while ((days = month_days(expr, calendar, at, first_day) & wanted) == 0)
	{
		at = next_candidate(expr, calendar, at);
		if (at.year > limit)
		{
			at = skip_forwards(expr, calendar, date.year, at, &limit);
			if (at.year > limit)
				return (CronDayRun){CRON_NO_LATER_DAY, 0};
		}
		first_day = first_day_of(at);
		wanted = CRON_ALL_DAYS;
	}
	return (CronDayRun){first_day + cron_first_bit(days), days >> cron_first_bit(days) >> 1};
}

CronDayRun
cron_next_days(const CronExpr *expr, CronCalendar *calendar, int32_t from)
{
	/* The compiler makes a copy with no calls in it for the common case. */
	return calendar == NULL ? next_days(expr, NULL, from) : next_days(expr, calendar, from);
}

int32_t
cron_prev_day(const CronExpr *expr, CronCalendar *calendar, int32_t from)
{
	CronDate date = cron_date_from_days(from);
	Month at = {date.year, date.month};
	int32_t limit = clamp_year(date.year - cycle_years(calendar));
	int32_t first_day = from - (date.day - 1);
	uint32_t wanted = (uint32_t) cron_bits_below(date.day);
	uint32_t days;

	while ((days = month_days(expr, calendar, at, first_day) & wanted) == 0)
	{
		at = prev_candidate(expr, calendar, at);
		if (at.year < limit)
		{
			at = skip_backwards(expr, calendar, date.year, at, &limit);
			if (at.year < limit)
				return CRON_NO_EARLIER_DAY;
		}
		first_day = first_day_of(at);
		wanted = CRON_ALL_DAYS;
	}
	return first_day + cron_last_bit(days);
}

int32_t
cron_count_days(const CronExpr *expr, CronCalendar *calendar, int32_t start, int32_t stop)
{
	CronDate date = cron_date_from_days(start);
	Month at = {date.year, date.month};
	int32_t count = 0;

	for (int32_t first_day; (first_day = first_day_of(at)) < stop; at = month_after(at))
	{
		uint32_t days = month_days(expr, calendar, at, first_day);

		if (first_day < start)
			days &= ~(uint32_t) cron_bits_below(start - first_day);
		if (stop - first_day < 31)
			days &= (uint32_t) cron_bits_below(stop - first_day);
		count += cron_bit_count(days);
	}
	return count;
}
