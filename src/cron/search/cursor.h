/*
 * cursor.h
 *		Lists fires in order, faster than calling cron_next for each.
 *
 * A cursor turns like an odometer through the values that each field has left.
 * Only a change of the zone's offset sends it back to the full search.
 */
#ifndef QCRON_CRON_SEARCH_CURSOR_H
#define QCRON_CRON_SEARCH_CURSOR_H

#include "cron/civil.h"

typedef struct CronCursor
{
	const CronSchedule *schedule;
	CronTime last;	/* the last fire, or where the list starts */
	CronTime stop;	/* the list ends before this */
	CronTime limit; /* the odometer holds for instants before this */
	int32_t offset;

	/* The day of the last fire, and the instants at which its day, hour and minute start. */
	int32_t day;
	CronTime day_start;
	CronTime hour_start;
	CronTime minute_start;

	/* What is left of each.  Bit 0 of days is the next day; none left may mean not known. */
	uint32_t days;
	uint32_t hours;
	uint64_t minutes;
	uint64_t seconds;
} CronCursor;

/* Starts a list of the fires strictly between two times.  The schedule must outlive the cursor. */
static inline void
cron_cursor_start(CronCursor *cursor, const CronSchedule *schedule, CronTime after, CronTime stop)
{
	CRON_ASSERT(stop <= CRON_TIME_MAX + 1);
	*cursor = (CronCursor){.schedule = schedule, .last = after, .stop = stop, .limit = INT64_MIN};
}

/* The slow steps of cron_cursor_next. */
extern bool cron_cursor_search(CronCursor *cursor);
extern bool cron_cursor_turn_day(CronCursor *cursor);

/* Moves cursor->last to the next fire; false if there is none. */
static inline bool
cron_cursor_next(CronCursor *cursor)
{
	const CronExpr *expr = cursor->schedule->expr;
	CronTime fire;

	if (cursor->seconds == 0)
	{
		if (cursor->minutes == 0)
		{
			if (cursor->hours == 0 && !cron_cursor_turn_day(cursor))
				return cron_cursor_search(cursor);
			cursor->hour_start = cursor->day_start + INT64_C(3600) * cron_first_bit(cursor->hours);
			cursor->hours &= cursor->hours - 1;
			cursor->minutes = expr->minutes;
		}
		cursor->minute_start = cursor->hour_start + INT64_C(60) * cron_first_bit(cursor->minutes);
		cursor->minutes &= cursor->minutes - 1;
		cursor->seconds = expr->seconds;
	}
	fire = cursor->minute_start + cron_first_bit(cursor->seconds);
	cursor->seconds &= cursor->seconds - 1;

	if (fire >= cursor->limit)
		return cron_cursor_search(cursor);
	cursor->last = fire;
	return true;
}

#endif
