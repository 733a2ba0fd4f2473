/*
 * easter.c
 *		The date of Easter.
 *
 * Easter is the first Sunday after the full moon that the church's tables put
 * on or after 21 March.  The Orthodox churches keep the Julian tables and the
 * Julian 21 March.  Like dates themselves, both rules are carried to all years.
 */
#include "postgres.h"

#include "calendar/easter.h"
#include "cron/civil.h"

/* The moon's phases return to the same dates after this many years. */
#define LUNAR_CYCLE_YEARS 19

static int32
floor_divide(int32 number, int32 divisor)
{
	return number / divisor - (number % divisor < 0);
}

static int32
modulo(int32 number, int32 divisor)
{
	return number - floor_divide(number, divisor) * divisor;
}

static int32
easter_of(int32 year, bool orthodox)
{
	int32 century = floor_divide(year, 100);
	int32 place_in_cycle = modulo(year, LUNAR_CYCLE_YEARS);
	int32 equinox = cron_days_from_date(year, 3, 21);
	int32 days_to_moon = 19 * place_in_cycle + 15;
	int32 full_moon;

	/* The leap days that the Gregorian calendar has left out, and the Julian has not. */
	int32 leap_days = century - floor_divide(century, 4) - 2;

	if (orthodox)
		full_moon = equinox + leap_days + days_to_moon % 30;
	else
	{
		/* The reform also moves the moon back by 8 days in 2,500 years. */
		days_to_moon =
			modulo(days_to_moon + leap_days + 2 - floor_divide(8 * century + 13, 25), 30);

		/* No full moon falls on 19 April, and only one of a cycle on the 18th. */
		if (days_to_moon == 29 || (days_to_moon == 28 && place_in_cycle > 10))
			days_to_moon--;
		full_moon = equinox + days_to_moon;
	}
	return full_moon + 7 - cron_weekday(full_moon);
}

int32
easter_on_or_after(int32 day, bool orthodox)
{
	int32 year = cron_date_from_days(day).year;
	int32 easter = easter_of(year, orthodox);

	/* Over tens of thousands of years, the Julian Easter drifts into other years. */
	while (orthodox && easter >= day)
		easter = easter_of(--year, orthodox);
	while (easter < day)
		easter = easter_of(++year, orthodox);
	return easter;
}
