/*
 * day_masks.h
 *		Turns the day terms into one mask for a month: bit d - 1 for day d.
 *
 * With no calendar, the mask depends only on the month's shape, which is its
 * length and the weekday of its 1st.  That case is inline, because a search
 * spends most of its time in it.
 */
#ifndef QCRON_CRON_SEARCH_DAY_MASKS_H
#define QCRON_CRON_SEARCH_DAY_MASKS_H

#include "cron/search/month.h"

#define CRON_SUNDAY 0x01
#define CRON_MONDAY_TO_FRIDAY 0x3E
#define CRON_SATURDAY 0x40

/* The days that nB and L-nB pick among a month's working days. */
extern uint32_t cron_counted_workdays(const CronExpr *expr, uint32_t workdays);

/* The days of a month on which an expression fires, on a calendar. */
extern uint32_t cron_calendar_days(const CronExpr *expr, CronCalendar *calendar, CronMonth at,
								   int first_weekday);

/*
 * The days that the terms other than C and P pick on some calendar or other,
 * given that its working days are among these.
 */
extern uint32_t cron_possible_days(const CronExpr *expr, int length, int first_weekday,
								   uint32_t workdays);

static inline bool
cron_is_daily(const CronExpr *expr, const CronCalendar *calendar)
{
	return !cron_day_is_restricted(expr) && !cron_weekday_is_restricted(expr) &&
		   expr->months == CRON_ALL_MONTHS && expr->any_year && calendar == NULL;
}

/* Of the days that a calendar includes, those that W and B may pick. */
static inline uint32_t
cron_workdays(const CronCalendar *calendar, uint32_t included, int first_weekday)
{
	if (calendar->has_weekend)
		return included;
	return included & cron_days_on_weekdays(CRON_MONDAY_TO_FRIDAY, first_weekday);
}

/* Whether an expression has a C (forwards) or a P (backwards). */
static inline bool
cron_rolls_towards(const CronExpr *expr, CronDirection direction)
{
	if (direction == CRON_FORWARDS)
		return (expr->rolled_days | expr->rolled_weekdays) != 0;
	return expr->rolled_back_days != 0;
}

/* The days that C, or P, rolls from.  The other day field is then unrestricted. */
static inline uint32_t
cron_rolling_days(const CronExpr *expr, int length, int first_weekday, CronDirection direction)
{
	uint32_t days = expr->rolled_back_days;

	if (direction == CRON_FORWARDS)
		days = expr->rolled_days | cron_days_on_weekdays(expr->rolled_weekdays, first_weekday);
	return days & (uint32_t) cron_bits_below(length);
}

/* Turns "n days before the last" into days of the month. */
static inline uint32_t
cron_days_from_end(uint32_t offsets, int length)
{
	uint32_t last = UINT32_C(1) << (length - 1);
	uint32_t days = 0;

	for (; offsets != 0; offsets &= offsets - 1)
		days |= last >> cron_first_bit(offsets);
	return days;
}

/* The days that W moves from. */
static inline uint32_t
cron_nearest_targets(const CronExpr *expr, int length)
{
	return (expr->nearest_days & (uint32_t) cron_bits_below(length)) |
		   cron_days_from_end(expr->nearest_last_days, length);
}

/*
 * Moves each target to the nearest of Monday to Friday.  A Saturday the 1st
 * goes on to Monday, and a Sunday that ends the month goes back to Friday.
 */
static inline uint32_t
cron_nearest_weekdays(uint32_t targets, int length, int first_weekday)
{
	uint32_t saturdays = targets & cron_days_on_weekdays(CRON_SATURDAY, first_weekday);
	uint32_t sundays = targets & cron_days_on_weekdays(CRON_SUNDAY, first_weekday);
	uint32_t last = UINT32_C(1) << (length - 1);

	return (targets & ~(saturdays | sundays)) | saturdays >> 1 | (saturdays & 1) << 2 |
		   (sundays & ~last) << 1 | (sundays & last) >> 2;
}

/*
 * The days that d#n picks.  Each n has seven days of the month to itself.  The
 * five sets are put side by side, and all turned at once to start on the 1st.
 */
static inline uint32_t
cron_nth_weekdays(const uint8_t *nth, int first_weekday)
{
	uint64_t weeks = nth[0] | nth[1] << 7 | nth[2] << 14 | nth[3] << 21 | (uint64_t) nth[4] << 28;
	uint32_t before_sunday = (CRON_ALL_WEEKDAYS >> first_weekday) * CRON_EVERY_SEVENTH_DAY;

	return (uint32_t) ((weeks >> first_weekday & before_sunday) |
					   (weeks << (7 - first_weekday) & ~before_sunday));
}

static CRON_ALWAYS_INLINE uint32_t
cron_days_by_weekday(const CronExpr *expr, int length, int first_weekday)
{
	uint32_t days = cron_days_on_weekdays(expr->weekdays, first_weekday);
	uint32_t last_week = CRON_ALL_WEEKDAYS << (length - 7);

	if (expr->last_weekdays != 0)
		days |= cron_days_on_weekdays(expr->last_weekdays, first_weekday) & last_week;
	if (cron_any_nth_weekday(expr) != 0)
		days |= cron_nth_weekdays(expr->nth_weekdays, first_weekday);
	return days;
}

/* The days that all terms but C and P pick, given those that W and B have picked. */
static CRON_ALWAYS_INLINE uint32_t
cron_fixed_days(const CronExpr *expr, int length, int first_weekday, uint32_t picked)
{
	uint32_t days = expr->days | cron_days_from_end(expr->last_days, length) | picked;

	if (cron_weekday_is_restricted(expr))
	{
		uint32_t by_weekday = cron_days_by_weekday(expr, length, first_weekday);

		days = expr->either_day ? days | by_weekday : days & by_weekday;
	}
	return days & (uint32_t) cron_bits_below(length);
}

/* The body of cron_shape_days.  Working days are Monday to Friday, and nothing rolls. */
static CRON_ALWAYS_INLINE uint32_t
cron_shape_days_inline(const CronExpr *expr, int length, int first_weekday)
{
	uint32_t all = (uint32_t) cron_bits_below(length);
	uint32_t days = 0;

	if ((expr->nearest_days | expr->nearest_last_days) != 0)
		days = cron_nearest_weekdays(cron_nearest_targets(expr, length), length, first_weekday);
	if ((expr->workdays | expr->last_workdays) != 0)
		days |= cron_counted_workdays(
			expr, all & cron_days_on_weekdays(CRON_MONDAY_TO_FRIDAY, first_weekday));
	days = cron_fixed_days(expr, length, first_weekday, days);
	if (cron_rolls(expr))
		days |= cron_rolling_days(expr, length, first_weekday, CRON_FORWARDS) |
				cron_rolling_days(expr, length, first_weekday, CRON_BACKWARDS);
	return days;
}

/* The body of cron_month_days, for a caller that knows the month's first day. */
static CRON_ALWAYS_INLINE uint32_t
cron_month_days_inline(const CronExpr *expr, CronCalendar *calendar, CronMonth at,
					   int32_t first_day)
{
	if (calendar != NULL)
		return cron_calendar_days(expr, calendar, at, cron_weekday(first_day));
	if (!cron_month_is_selected(expr, at))
		return 0;
	return cron_shape_days_inline(expr, cron_month_length(at.year, at.number),
								  cron_weekday(first_day));
}

#endif
