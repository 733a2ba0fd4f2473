/*
 * workdays.c
 *		Asking whether a calendar includes a day, and counting in the days that it does.
 *
 * Days count from 1970 here, as in the engine.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/datetime.h"

#include "calendar/calendar.h"
#include "calendar/store.h"
#include "cron/civil.h"

/* Calendars reach as far as timestamps do. */
#define FIRST_DAY (DATETIME_MIN_JULIAN - UNIX_EPOCH_JDATE)
#define END_DAY (TIMESTAMP_END_JULIAN - UNIX_EPOCH_JDATE)

#define DATE_EPOCH_DAY (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE)

PG_FUNCTION_INFO_V1(calendar_includes);
PG_FUNCTION_INFO_V1(calendar_shift_workdays);
PG_FUNCTION_INFO_V1(calendar_count_workdays);

/* A month's included days, as bits from its first day on. */
typedef struct Month
{
	int32 year;
	int32 first;
	int32 end;
	uint32 included;
} Month;

static Month
month_of(CronCalendar *calendar, int32 day)
{
	CronDate date = cron_date_from_days(day);
	int32 first = day - (date.day - 1);

	return (Month){date.year, first, first + cron_month_length(date.year, date.month),
				   calendar->included_days(calendar, date.year, date.month)};
}

/* Those of a month's included days that lie before a day in it, or before its end. */
static uint32
included_before(Month month, int32 day)
{
	return month.included & (uint32) cron_bits_below(day - month.first);
}

static CronCalendar *
calendar_argument(FunctionCallInfo fcinfo)
{
	return calendar_get(text_to_cstring(PG_GETARG_TEXT_PP(0)));
}

static void
require_in_range(int64 day)
{
	if (day < FIRST_DAY || day >= END_DAY)
		ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
				errmsg("date out of range for timestamp"));
}

static int32
day_argument(FunctionCallInfo fcinfo, int position)
{
	DateADT date = PG_GETARG_DATEADT(position);

	calendar_require_finite(date);
	require_in_range((int64) date + DATE_EPOCH_DAY);
	return date + DATE_EPOCH_DAY;
}

Datum
calendar_includes(PG_FUNCTION_ARGS)
{
	CronCalendar *calendar = calendar_argument(fcinfo);
	int32 day = day_argument(fcinfo, 1);
	Month month = month_of(calendar, day);

	PG_RETURN_BOOL(month.included >> (day - month.first) & 1);
}

/* Whether a whole cycle of regular years lies between the last included day and this year. */
static bool
no_day_is_left(const CronCalendar *calendar, int32 last_found, int32 year, bool forwards)
{
	if (forwards)
		return year > Max(last_found, calendar->last_irregular_year) + 401;
	return year < Min(last_found, calendar->first_irregular_year) - 401;
}

/* Moves to the nth included day in a direction.  False if the calendar has too few. */
static bool
shift(CronCalendar *calendar, int32 *day, int64 n, bool forwards)
{
	int32 last_found = cron_date_from_days(*day).year;
	int32 from = *day + (forwards ? 1 : -1);

	for (;;)
	{
		Month month;
		uint32 days;

		require_in_range(from);
		month = month_of(calendar, from);
		days = forwards ? month.included & ~included_before(month, from)
						: included_before(month, from + 1);
		if (n <= cron_bit_count(days))
		{
			for (int64 skipped = forwards ? n - 1 : cron_bit_count(days) - n; skipped > 0;
				 skipped--)
				days &= days - 1;
			*day = month.first + cron_first_bit(days);
			require_in_range(*day);
			return true;
		}
		if (days != 0)
			last_found = month.year;
		else if (no_day_is_left(calendar, last_found, month.year, forwards))
			return false;
		n -= cron_bit_count(days);
		from = forwards ? month.end : month.first - 1;
	}
}

Datum
calendar_shift_workdays(PG_FUNCTION_ARGS)
{
	CronCalendar *calendar = calendar_argument(fcinfo);
	int32 day = day_argument(fcinfo, 1);
	int64 n = PG_GETARG_INT32(2);

	if (n != 0 && !shift(calendar, &day, n > 0 ? n : -n, n > 0))
		PG_RETURN_NULL();
	PG_RETURN_DATEADT(day - DATE_EPOCH_DAY);
}

static int32
count(CronCalendar *calendar, int32 start, int32 stop)
{
	int32 total = 0;

	while (start < stop)
	{
		Month month = month_of(calendar, start);

		total += cron_bit_count(included_before(month, Min(stop, month.end)) &
								~included_before(month, start));
		start = month.end;
	}
	return total;
}

Datum
calendar_count_workdays(PG_FUNCTION_ARGS)
{
	CronCalendar *calendar = calendar_argument(fcinfo);
	int32 start = day_argument(fcinfo, 1);
	int32 stop = day_argument(fcinfo, 2);

	PG_RETURN_INT32(start <= stop ? count(calendar, start, stop) : -count(calendar, stop, start));
}
