/*
 * pg_cron.c
 *		The library named pg_cron, which stands in for the real one.
 *
 * It is built by itself, and only loads qcron's library and tells it so.  It
 * also has the symbols that the real pg_cron's functions name, since pg_upgrade
 * needs them, and since their callers must learn how to go on.
 */
#include "postgres.h"

#include "commands/trigger.h"
#include "fmgr.h"

#include "pgcron/startup.h"

PG_MODULE_MAGIC;

extern PGDLLEXPORT void _PG_init(void);

/* "make install-pg-cron" knows this library from the real one by the function's name. */
void
_PG_init(void)
{
	void (*stand_in)(void) = (void (*)(void)) load_external_function(
		"$libdir/qcron", "qcron_stand_in_for_pg_cron", true, NULL);

	stand_in();
}

/* A direct write to the old table only warns, so that a row can be mended before the take-over. */
static Datum
ask_for_take_over(FunctionCallInfo fcinfo)
{
	ereport(CALLED_AS_TRIGGER(fcinfo) ? WARNING : ERROR,
			errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("pg_cron's jobs do not run until " TAKE_OVER_ADVICE),
			errdetail(TAKE_OVER_REASON));
	return PointerGetDatum(NULL);
}

#define FORMER_FUNCTION(name)                                                                      \
	PG_FUNCTION_INFO_V1(name);                                                                     \
	Datum name(PG_FUNCTION_ARGS)                                                                   \
	{                                                                                              \
		return ask_for_take_over(fcinfo);                                                          \
	}                                                                                              \
	extern int no_such_variable

FORMER_FUNCTION(cron_schedule);
FORMER_FUNCTION(cron_schedule_named);
FORMER_FUNCTION(cron_alter_job);
FORMER_FUNCTION(cron_unschedule);
FORMER_FUNCTION(cron_unschedule_named);
FORMER_FUNCTION(cron_job_cache_invalidate);
