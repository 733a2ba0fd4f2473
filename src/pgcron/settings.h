/*
 * settings.h
 *		pg_cron's settings.
 *
 * Only the stand-in defines them.  Without it they are the real pg_cron's or
 * mere placeholders, and can be read all the same.
 */
#ifndef QCRON_PGCRON_SETTINGS_H
#define QCRON_PGCRON_SETTINGS_H

#define SETTING_BOTH_DAYS "cron.match_dom_and_dow"
#define SETTING_HOST "cron.host"
#define SETTING_LAUNCH "cron.launch_active_jobs"
#define SETTING_LOG_RUN "cron.log_run"
#define SETTING_LOG_STATEMENT "cron.log_statement"
#define SETTING_SUPERUSER_JOBS "cron.enable_superuser_jobs"
#define SETTING_ZONE "cron.timezone"

extern void settings_define(void);
extern bool settings_are_defined(void);

/* NULL if it is not set. */
extern const char *settings_text(const char *name);

/* Whether one of the boolean settings is on.  One that is not set has pg_cron's default. */
extern bool settings_flag(const char *name);

/* qcron's name for the zone that cron.timezone gives, GMT by default, or NULL if it has none. */
extern const char *settings_zone(void);

#endif
