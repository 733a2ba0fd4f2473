/*
 * startup.h
 *		Sets up pg_cron's face when qcron's library, or the one named pg_cron, is loaded.
 */
#ifndef QCRON_PGCRON_STARTUP_H
#define QCRON_PGCRON_STARTUP_H

#define TAKE_OVER_ADVICE "a superuser takes them over with ALTER EXTENSION pg_cron UPDATE"
#define TAKE_OVER_REASON                                                                           \
	"The server has qcron's stand-in for pg_cron, and this database has the real pg_cron's tables."

extern void pgcron_install(void);

/* Defines pg_cron's settings, and lets them act. */
extern PGDLLEXPORT void qcron_stand_in_for_pg_cron(void);

#endif
