/*
 * window.c
 *		Whether an expression matches in a stretch of wall-clock time.
 */
#include "cron/search/window.h"

bool
cron_matches_in(const CronExpr *expr, CronWindow window)
{
	CronSchedule schedule = {expr, NULL, NULL};
	CronTime fire;

	if (cron_window_is_empty(window))
		return false;

	/* In a short window the time of day rules out most schedules, with no search. */
	if ((expr->minutes & cron_window_set(window, 60, 60)) == 0 ||
		(expr->hours & cron_window_set(window, 3600, 24)) == 0)
		return false;

	return cron_next_before(&schedule, window.first - 1, window.last + 1, &fire);
}
