/*
 * included_days.c
 *		Which days a stored calendar includes.
 *
 * Its rows are read once, into sorted ranges and compiled rules.  A month's
 * mask is worked out from those when it is first asked for, and remembered.
 * Days count from 1970 here, as in the engine.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "pg_version.h"

#include "calendar/easter.h"
#include "calendar/included_days.h"
#include "calendar/store.h"
#include "calendar/substitutes.h"
#include "calendar/weekend.h"
#include "cron/civil.h"
#include "cron/stored/stored.h"

/* Powers of two.  A session may hold thousands of calendars, so each starts small. */
#define FEWEST_MONTHS 16
#define MOST_MONTHS 2048

/* Stand for the infinities, and for dates that no timestamp reaches. */
#define OPEN_START cron_days_from_date(CRON_MIN_YEAR - 1000, 1, 1)
#define OPEN_END cron_days_from_date(CRON_MAX_YEAR + 1000, 1, 1)

typedef struct DayRange
{
	int32 first;
	int32 last;
} DayRange;

/* In order, and without overlaps. */
typedef struct DayRanges
{
	DayRange *items;
	int count;
} DayRanges;

typedef struct Rule
{
	CronExpr expr;
	bool observed;
	int32 first_day;
	int32 length;
} Rule;

typedef struct EasterRule
{
	int32 days;
	bool orthodox;
} EasterRule;

typedef struct KnownMonth
{
	uint32 key; /* 0 while unused */
	uint32 included;
} KnownMonth;

typedef struct Calendar
{
	CronCalendar base;
	uint8 weekend;
	DayRanges holidays;
	DayRanges workdays;
	Rule *rules;
	int rule_count;
	EasterRule *easter_rules;
	int easter_rule_count;
	Substitutes *substitutes; /* NULL unless observed holidays close the next free day */
	MemoryContext context;
	KnownMonth *months; /* each at its key modulo month_slots */
	uint32 month_slots;
	CronOpenDays *open_days[2]; /* before and once all rules hold; NULL until needed */
} Calendar;

/* The days of a month that lie in a range. */
static uint32
range_mask(DayRange range, DayRange month)
{
	int32 first = Max(range.first, month.first);
	int32 last = Min(range.last, month.last);

	if (first > last)
		return 0;
	return (uint32) cron_bits_below(last - first + 1) << (first - month.first);
}

/* The index of the first range that ends on or after a day, or else their count. */
static int
find_range(const DayRanges *ranges, int32 day)
{
	int low = 0;
	int high = ranges->count;

	while (low < high)
	{
		int middle = low + (high - low) / 2;

		if (ranges->items[middle].last < day)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static uint32
ranges_mask(const DayRanges *ranges, DayRange month)
{
	uint32 mask = 0;

	for (int i = find_range(ranges, month.first);
		 i < ranges->count && ranges->items[i].first <= month.last; i++)
		mask |= range_mask(ranges->items[i], month);
	return mask;
}

static int32
nearest_weekday(int32 day)
{
	int weekday = cron_weekday(day);

	return day + (weekday == 0) - (weekday == 6);
}

/* Fires in other months count too, if they move to this one or last into it. */
static uint32
rule_mask(const Rule *rule, DayRange month, bool to_nearest)
{
	int32 from = month.first - (rule->length - 1) - to_nearest;
	uint32 mask = 0;

	while (from <= month.last + to_nearest)
	{
		CronDate date = cron_date_from_days(from);
		int32 first = from - (date.day - 1);

		for (uint32 fires = cron_month_days(&rule->expr, NULL, date.year, date.month); fires != 0;
			 fires &= fires - 1)
		{
			int32 day = first + cron_first_bit(fires);

			if (day < rule->first_day)
				continue;
			if (to_nearest)
				day = nearest_weekday(day);
			mask |= range_mask((DayRange){day, day + rule->length - 1}, month);
		}
		from = first + cron_month_length(date.year, date.month);
	}
	return mask;
}

static uint32
easter_mask(const Calendar *calendar, DayRange month)
{
	uint32 mask = 0;

	for (int i = 0; i < calendar->easter_rule_count; i++)
	{
		const EasterRule *rule = &calendar->easter_rules[i];
		int32 day = easter_on_or_after(month.first - rule->days, rule->orthodox) + rule->days;

		mask |= range_mask((DayRange){day, day}, month);
	}
	return mask;
}

static DayRange
days_of_month(int32 year, int month)
{
	int32 first = cron_days_from_date(year, month, 1);

	return (DayRange){first, first + cron_month_length(year, month) - 1};
}

static uint32
weekend_mask(const Calendar *calendar, DayRange month)
{
	return cron_days_on_weekdays(calendar->weekend, cron_weekday(month.first));
}

/* The days that neither the weekend nor a holiday closes.  The rule next_free then closes more. */
static uint32
free_days(const Calendar *calendar, DayRange month)
{
	uint32 days = range_mask(month, month) & ~weekend_mask(calendar, month);

	days &= ~ranges_mask(&calendar->holidays, month) & ~easter_mask(calendar, month);
	for (int i = 0; i < calendar->rule_count && days != 0; i++)
	{
		const Rule *rule = &calendar->rules[i];

		days &= ~rule_mask(rule, month, rule->observed && calendar->substitutes == NULL);
	}
	return days;
}

static void
describe_month(const void *source, int32 year, int month_number, SubstituteMonth *result)
{
	const Calendar *calendar = source;
	DayRange month = days_of_month(year, month_number);

	result->free_days = free_days(calendar, month);
	for (int i = 0; i < calendar->rule_count; i++)
	{
		if (calendar->rules[i].observed)
			substitutes_owe(result, rule_mask(&calendar->rules[i], month, false) &
										weekend_mask(calendar, month));
	}
}

static uint32
days_left_open(const Calendar *calendar, int32 year, int month)
{
	if (calendar->substitutes != NULL)
		return substitutes_days_left(calendar->substitutes, year, month);
	return free_days(calendar, days_of_month(year, month));
}

/* Workdays come last, so that one on a substitute day does not move the substitute on. */
static uint32
compute_included_days(const Calendar *calendar, int32 year, int month)
{
	return days_left_open(calendar, year, month) |
		   ranges_mask(&calendar->workdays, days_of_month(year, month));
}

/* Start afresh: the months are cheap to work out again. */
static void
set_month_slots(Calendar *calendar, uint32 slots)
{
	KnownMonth *months = MemoryContextAllocZero(calendar->context, slots * sizeof(KnownMonth));

	if (calendar->months != NULL)
		pfree(calendar->months);
	calendar->months = months;
	calendar->month_slots = slots;
}

static KnownMonth *
month_slot(const Calendar *calendar, uint32 key)
{
	return &calendar->months[key & (calendar->month_slots - 1)];
}

static uint32_t
included_days(CronCalendar *base, int32_t year, int month)
{
	Calendar *calendar = (Calendar *) base;
	uint32 key = (uint32) (year + CRON_ORIGIN_YEARS) * 12 + month;

	if (unlikely(month_slot(calendar, key)->key != key))
	{
		CHECK_FOR_INTERRUPTS();
		if (month_slot(calendar, key)->key != 0 && calendar->month_slots < MOST_MONTHS)
			set_month_slots(calendar, calendar->month_slots * 2);
		*month_slot(calendar, key) =
			(KnownMonth){key, compute_included_days(calendar, year, month)};
	}
	return month_slot(calendar, key)->included;
}

/*
 * The days that stay open under the weekend and the rules that come every year,
 * leaving out those with a first day unless all_rules.  Other entries can only
 * close more, apart from workdays.  Any 28 years of one century have every
 * kind of year, beside every kind of neighbour.
 */
static CronOpenDays *
find_open_days(const Calendar *calendar, bool all_rules)
{
	CronOpenDays open = {0};
	Calendar yearly = {.weekend = calendar->weekend};

	yearly.rules = palloc(calendar->rule_count * sizeof(Rule));
	for (const Rule *rule = calendar->rules; rule < calendar->rules + calendar->rule_count; rule++)
	{
		if (rule->expr.any_year && (all_rules || rule->first_day == OPEN_START))
		{
			yearly.rules[yearly.rule_count] = *rule;
			yearly.rules[yearly.rule_count++].first_day = OPEN_START;
		}
	}
	if (calendar->substitutes != NULL)
		yearly.substitutes = substitutes_create(describe_month, &yearly, CurrentMemoryContext);
	for (int32 year = 2010; year < 2010 + 28; year++)
	{
		CHECK_FOR_INTERRUPTS();
		for (int month = 1; month <= 12; month++)
		{
			int kind = month == 2 && cron_is_leap_year(year) ? CRON_LEAP_FEBRUARY : month - 1;

			open.days[kind][cron_weekday(cron_days_from_date(year, month, 1))] |=
				days_left_open(&yearly, year, month);
		}
	}
	pfree(yearly.rules);
	return memcpy(MemoryContextAlloc(calendar->context, sizeof(open)), &open, sizeof(open));
}

/* The era of the weekend and the yearly rules.  It changes once the last rule has started. */
static CronEra
era_of_rules(Calendar *calendar, int32 day)
{
	int32 reach = 31 * (calendar->substitutes != NULL ? SUBSTITUTE_MONTHS + 1 : 1);
	int32 all_hold = OPEN_START;
	bool all_rules;

	/* For a while after its start, a rule lacks what earlier fires would have moved there. */
	for (const Rule *rule = calendar->rules; rule < calendar->rules + calendar->rule_count; rule++)
	{
		if (rule->first_day != OPEN_START)
			all_hold = Max(all_hold, rule->first_day + rule->length + reach);
	}
	all_rules = day >= all_hold;
	if (calendar->open_days[all_rules] == NULL)
		calendar->open_days[all_rules] = find_open_days(calendar, all_rules);
	return (CronEra){all_rules ? all_hold : OPEN_START, all_rules ? OPEN_END : all_hold - 1,
					 calendar->open_days[all_rules]};
}

static bool
era_at(CronCalendar *base, int32_t day, CronEra *era)
{
	Calendar *calendar = (Calendar *) base;
	const DayRanges *holidays = &calendar->holidays;
	const DayRanges *workdays = &calendar->workdays;
	int holiday = find_range(holidays, day);
	int workday = find_range(workdays, day);

	if (holiday < holidays->count && holidays->items[holiday].first <= day &&
		holidays->items[holiday].last - holidays->items[holiday].first > 366)
		*era = (CronEra){holidays->items[holiday].first, holidays->items[holiday].last, NULL};
	else
		*era = era_of_rules(calendar, day);

	/* A workday is included whatever else says, so no era holds one. */
	if (workday > 0)
		era->first_day = Max(era->first_day, workdays->items[workday - 1].last + 1);
	if (workday < workdays->count)
		era->last_day = Min(era->last_day, workdays->items[workday].first - 1);
	return day <= era->last_day;
}

static void
note_irregular_years(Calendar *calendar, int32 first, int32 last)
{
	CronCalendar *base = &calendar->base;

	base->first_irregular_year = Max(Min(base->first_irregular_year, first), CRON_MIN_YEAR);
	base->last_irregular_year = Min(Max(base->last_irregular_year, last), CRON_MAX_YEAR);
}

/* A date column's day.  A rule that starts on it, with its substitutes, reaches three years on. */
static int32
read_day(Calendar *calendar, Datum value)
{
	int64 day = (int64) DatumGetDateADT(value) + (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE);
	int32 year;

	if (day <= OPEN_START)
		return OPEN_START;
	if (day >= OPEN_END)
		return OPEN_END;
	year = cron_date_from_days((int32) day).year;
	note_irregular_years(calendar, year - 1, year + 3);
	return (int32) day;
}

/* Make room for one more item in an array that doubles. */
static void *
grow(void *items, int count, Size item_size, MemoryContext context)
{
	if (count == 0)
		return MemoryContextAlloc(context, item_size);
	if ((count & (count - 1)) == 0)
		return repalloc(items, item_size * count * 2);
	return items;
}

static int
compare_ranges(const void *a, const void *b)
{
	int32 left = ((const DayRange *) a)->first;
	int32 right = ((const DayRange *) b)->first;

	return (left > right) - (left < right);
}

static void
merge_ranges(DayRanges *ranges)
{
	int kept = 0;

	if (ranges->count == 0)
		return;
	qsort(ranges->items, ranges->count, sizeof(DayRange), compare_ranges);
	for (int i = 1; i < ranges->count; i++)
	{
		if (ranges->items[i].first > ranges->items[kept].last + 1)
			ranges->items[++kept] = ranges->items[i];
		else
			ranges->items[kept].last = Max(ranges->items[kept].last, ranges->items[i].last);
	}
	ranges->count = kept + 1;
}

static DayRanges
read_ranges(Calendar *calendar, CalendarScan *scan, int first_column, int last_column)
{
	DayRanges ranges = {0};

	while (calendar_scan_next(scan))
	{
		ranges.items = grow(ranges.items, ranges.count, sizeof(DayRange), calendar->context);
		ranges.items[ranges.count].first = read_day(calendar, scan->row.values[first_column]);
		ranges.items[ranges.count].last = read_day(calendar, scan->row.values[last_column]);
		ranges.count++;
	}
	merge_ranges(&ranges);
	return ranges;
}

static void
read_expr(Datum value, CronExpr *expr)
{
	struct varlena *stored = PG_DETOAST_DATUM_PACKED(value);

	if (cron_load((const uint8 *) VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored), expr) == 0)
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED),
						errmsg("holiday rule is damaged, or from a later version of qcron")));
}

static void
read_rules(Calendar *calendar, CalendarScan *scan)
{
	while (calendar_scan_next(scan))
	{
		Rule *rule;

		calendar->rules =
			grow(calendar->rules, calendar->rule_count, sizeof(Rule), calendar->context);
		rule = &calendar->rules[calendar->rule_count++];
		read_expr(scan->row.values[RULE_EXPR], &rule->expr);
		rule->observed = DatumGetBool(scan->row.values[RULE_OBSERVED]);
		rule->first_day = read_day(calendar, scan->row.values[RULE_FIRST_DAY]);
		rule->length = DatumGetInt32(scan->row.values[RULE_LENGTH]);
		if (!rule->expr.any_year)
			note_irregular_years(calendar, CRON_FIRST_YEAR - 1, CRON_LAST_YEAR + 2);
	}
}

static void
read_easter_rules(Calendar *calendar, CalendarScan *scan)
{
	while (calendar_scan_next(scan))
	{
		calendar->easter_rules = grow(calendar->easter_rules, calendar->easter_rule_count,
									  sizeof(EasterRule), calendar->context);
		calendar->easter_rules[calendar->easter_rule_count++] =
			(EasterRule){DatumGetInt32(scan->row.values[EASTER_DAYS]),
						 DatumGetBool(scan->row.values[EASTER_ORTHODOX])};
	}
}

static void
read_settings(Calendar *calendar, const CalendarRow *row)
{
	const char *substitution = row->nulls[CALENDAR_SUBSTITUTION]
								   ? SUBSTITUTION_NEAREST
								   : TextDatumGetCString(row->values[CALENDAR_SUBSTITUTION]);

	calendar->weekend =
		calendar_weekend_from_array(DatumGetArrayTypeP(row->values[CALENDAR_WEEKEND]));
	if (strcmp(substitution, SUBSTITUTION_NEXT_FREE) == 0)
		calendar->substitutes = substitutes_create(describe_month, calendar, calendar->context);
	else if (strcmp(substitution, SUBSTITUTION_NEAREST) != 0)
		ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
				errmsg("rule of substitution is damaged, or from a later version of qcron"));
}

CronCalendar *
calendar_load(const char *name, Snapshot snapshot, MemoryContext context)
{
	Calendar *calendar = MemoryContextAllocZero(context, sizeof(Calendar));
	CalendarScan scan;

	calendar_scan_begin_as_of(&scan, CALENDAR_TABLE, name, snapshot);
	if (!calendar_scan_next(&scan))
		calendar_report_unknown(name);
	calendar->context = context;
	read_settings(calendar, &scan.row);
	calendar_scan_end(&scan);

	set_month_slots(calendar, FEWEST_MONTHS);
	calendar->base.included_days = included_days;
	calendar->base.era_at = era_at;
	calendar->base.has_weekend = calendar->weekend != 0;
	calendar->base.first_irregular_year = CRON_FIRST_YEAR;
	calendar->base.last_irregular_year = CRON_FIRST_YEAR;

	calendar_scan_begin_as_of(&scan, HOLIDAY_TABLE, name, snapshot);
	calendar->holidays = read_ranges(calendar, &scan, HOLIDAY_DAY, HOLIDAY_LAST_DAY);
	calendar_scan_end(&scan);

	calendar_scan_begin_as_of(&scan, WORKDAY_TABLE, name, snapshot);
	calendar->workdays = read_ranges(calendar, &scan, WORKDAY_DAY, WORKDAY_DAY);
	calendar_scan_end(&scan);

	calendar_scan_begin_as_of(&scan, RULE_TABLE, name, snapshot);
	read_rules(calendar, &scan);
	calendar_scan_end(&scan);

	calendar_scan_begin_as_of(&scan, EASTER_TABLE, name, snapshot);
	read_easter_rules(calendar, &scan);
	calendar_scan_end(&scan);
	return &calendar->base;
}
