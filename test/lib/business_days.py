"""Prints what numpy and dateutil say about the manual's calendars, as rows for test/t/business_days.pl."""
import random
from datetime import date, timedelta

import numpy
from dateutil.easter import EASTER_ORTHODOX, easter
from dateutil.relativedelta import MO, TH, relativedelta

YEARS = range(1990, 2111)
FIRST, LAST = date(2000, 1, 1), date(2099, 12, 31)


def after(day, days):
    return day + timedelta(days)


def nth(year, month, weekday, n):
    return date(year, month, 1) + relativedelta(day=1 if n > 0 else 31, weekday=weekday(n))


def us_federal(year):
    fixed = [date(year, month, day) for month, day in [(1, 1), (6, 19), (7, 4), (11, 11), (12, 25)]]
    return [after(day, {5: -1, 6: 1}.get(day.weekday(), 0)) for day in fixed] + [
        nth(year, 1, MO, 3), nth(year, 2, MO, 3), nth(year, 5, MO, -1),
        nth(year, 9, MO, 1), nth(year, 10, MO, 2), nth(year, 11, TH, 4)]


def england(year):
    # The first weekday of the year, and the first two from Christmas on.
    return [numpy.busday_offset(date(year, 1, 1), 0, roll="forward"),
            *numpy.busday_offset(date(year, 12, 25), [0, 1], roll="forward"),
            after(easter(year), -2), after(easter(year), 1),
            nth(year, 5, MO, 1), nth(year, 5, MO, -1), nth(year, 8, MO, -1)]


def target2(year):
    return [date(year, 1, 1), date(year, 5, 1), date(year, 12, 25), date(year, 12, 26),
            after(easter(year), -2), after(easter(year), 1)]


def germany(year):
    return target2(year) + [date(year, 10, 3), after(easter(year), 39), after(easter(year), 50)]


def print_calendar(rules):
    name = rules.__name__
    calendar = numpy.busdaycalendar(holidays=[day for year in YEARS for day in rules(year)])
    for holiday in calendar.holidays:
        if FIRST <= holiday <= LAST:
            print("holiday", name, holiday, "", "", sep=",")
    for _ in range(2000):
        day = after(FIRST, random.randrange((LAST - FIRST).days))
        n = random.choice([-1, 1]) * random.randint(1, random.choice([3, 40, 1500]))
        shifted = numpy.busday_offset(day, n, roll="backward" if n > 0 else "forward", busdaycal=calendar)
        print("shift", name, day, n, shifted, sep=",")

        # numpy's versions differ in which end a reversed range includes.
        stop = after(day, n)
        count = numpy.busday_count(min(day, stop), max(day, stop), busdaycal=calendar)
        print("count", name, day, count if n > 0 else -count, stop, sep=",")


random.seed(1)
for calendar_rules in us_federal, england, germany, target2:
    print_calendar(calendar_rules)

# These are the years for which dateutil vouches.
for easter_year in range(1583, 4100):
    print("easter", "western", easter(easter_year), "", "", sep=",")
    print("easter", "orthodox", easter(easter_year, EASTER_ORTHODOX), "", "", sep=",")
