/*
 * schedule.h
 *		Reads a schedule as pg_cron does.
 */
#ifndef QCRON_PGCRON_SCHEDULE_H
#define QCRON_PGCRON_SCHEDULE_H

/* With neither expr nor seconds, it is the start of the server. */
typedef struct PgCronSchedule
{
	Datum expr; /* a cronexpr, or 0 */
	int seconds;

	bool has_ignored_text;
	bool has_backward_range;
	bool has_long_step;
} PgCronSchedule;

/* Reads under cron.match_dom_and_dow.  False for what pg_cron refuses. */
extern bool pgcron_try_schedule(const char *input, PgCronSchedule *schedule);

/* The same, but that is an ERROR. */
extern PgCronSchedule pgcron_read_schedule(const char *input);

/* What the schedule's author should be told, or NULL. */
extern const char *pgcron_schedule_caveat(const PgCronSchedule *schedule);

#endif
