/*
 * cursor.c
 *		The steps of a cursor that need a search.
 */
#include "cron/search/cursor.h"
#include "cron/search/wall.h"

/*
 * Finds the next fire in full, and sets the odometer to it.  From a fire to
 * the end of its span, every match is a fire.
 */
bool
cron_cursor_search(CronCursor *cursor)
{
	const CronSchedule *schedule = cursor->schedule;
	const CronExpr *expr = schedule->expr;
	CronSpan span;
	CronTime fire;
	CronClock at;

	if (!cron_next_before(schedule, cursor->last, cursor->stop, &fire))
		return false;
	cursor->last = fire;
	cron_find_span(schedule, cursor->last, &span);

	/* A fire made up for skipped time need not match, so it cannot set the odometer. */
	if (cursor->last == span.start)
	{
		cron_cursor_start(cursor, schedule, fire, cursor->stop);
		return true;
	}

	cursor->limit = span.end < cursor->stop ? span.end : cursor->stop;
	cursor->offset = span.offset;
	cursor->day = cron_days_from_time(cursor->last + span.offset);
	cursor->day_start = cron_time_from_days(cursor->day) - span.offset;
	at = cron_clock(cursor->last - cursor->day_start);
	cursor->hour_start = cursor->day_start + cron_time_of_day(at.hour, 0, 0);
	cursor->minute_start = cursor->last - at.second;
	cursor->days = 0;
	cursor->hours = expr->hours & ~(uint32_t) cron_bits_below(at.hour + 1);
	cursor->minutes = expr->minutes & ~cron_bits_below(at.minute + 1);
	cursor->seconds = expr->seconds & ~cron_bits_below(at.second + 1);
	return true;
}

/* Moves to the next day that has fires; false if the full search must decide. */
bool
cron_cursor_turn_day(CronCursor *cursor)
{
	const CronSchedule *schedule = cursor->schedule;

	if (cursor->limit == INT64_MIN)
		return false;
	if (cursor->days != 0)
	{
		int ahead = cron_first_bit(cursor->days) + 1;

		cursor->day += ahead;
		cursor->days >>= ahead;
	}
	else
	{
		CronDayRun run = cron_next_days(schedule->expr, schedule->calendar, cursor->day + 1,
										cron_last_day_before(cursor->stop));

		if (run.first == CRON_NO_LATER_DAY)
			return false;
		cursor->day = run.first;
		cursor->days = run.following;
	}
	cursor->day_start = cron_time_from_days(cursor->day) - cursor->offset;
	cursor->hours = schedule->expr->hours;
	return true;
}
