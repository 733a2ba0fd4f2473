/*
 * settings.c
 *		pg_cron's settings.
 */
#include "postgres.h"

#include "datatype/timestamp.h"
#include "miscadmin.h"
#include "pgtime.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "jobs/ipc/shared.h"
#include "pgcron/settings.h"
#include "type/zone.h"

#define DEFAULT_ZONE "GMT"
#define DEFAULT_RUNNING_JOBS 32
#define MOST_RUNNING_JOBS 262143 /* as for max_connections */
#define MOST_WORKERS 1024		 /* as for qcron.max_workers */
#define NO_EFFECT "Has no effect in qcron's stand-in for pg_cron."

typedef struct Flag
{
	const char *name;
	const char *description;
	GucContext context;
	bool boot_value;
} Flag;

static const Flag flags[] = {
	{SETTING_BOTH_DAYS, "Makes a schedule need both its day of month and its day of week.",
	 PGC_SIGHUP, false},
	{SETTING_LAUNCH, "Lets the jobs that were made through schema cron run.", PGC_SIGHUP, true},
	{SETTING_LOG_RUN, "Shows new runs in cron.job_run_details.", PGC_SIGHUP, true},
	{SETTING_LOG_STATEMENT, "Logs the command of each run.", PGC_SIGHUP, true},
	{SETTING_SUPERUSER_JOBS, "Lets superusers have jobs in schema cron.", PGC_SUSET, true},
	{"cron.use_background_workers", NO_EFFECT, PGC_SIGHUP, false},
};

static bool defined = false;

/* Where the server keeps these values.  They are read by name, like placeholders. */
static bool flag_values[lengthof(flags)];
static char *zone_name;
static char *host;
static char *database_name;
static char *log_level;
static int max_running_jobs = DEFAULT_RUNNING_JOBS;
static bool max_running_jobs_is_set = false;

static bool
check_zone(char **name, void **extra, GucSource source)
{
	return *name != NULL && pg_tzset(*name) != NULL;
}

static bool
note_running_jobs(int *jobs, void **extra, GucSource source)
{
	max_running_jobs_is_set |= source > PGC_S_DEFAULT;
	return true;
}

/* Its default does not count, since 32 runners would take every slot that the server has. */
static void
define_running_jobs(void)
{
	DefineCustomIntVariable("cron.max_running_jobs", "Sets how many jobs can run at once.",
							"If set, it is the default and the limit of qcron.max_workers.",
							&max_running_jobs, DEFAULT_RUNNING_JOBS, 0, MOST_RUNNING_JOBS,
							PGC_POSTMASTER, 0, note_running_jobs, NULL, NULL);
	if (!max_running_jobs_is_set)
		return;

	/* pg_cron takes 0 for 1. */
	qcron_worker_ceiling = Max(1, Min(max_running_jobs, MOST_WORKERS));
	SetConfigOption("qcron.max_workers", psprintf("%d", qcron_worker_ceiling), PGC_POSTMASTER,
					PGC_S_DYNAMIC_DEFAULT);
	qcron_max_workers = Min(qcron_max_workers, qcron_worker_ceiling);
}

static void
define_text(const char *name, const char *description, char **variable, const char *boot_value)
{
	DefineCustomStringVariable(name, description, NULL, variable, boot_value, PGC_SIGHUP, 0,
							   variable == &zone_name ? check_zone : NULL, NULL, NULL);
}

void
settings_define(void)
{
	Assert(process_shared_preload_libraries_in_progress);
	for (const Flag *flag = flags; flag < flags + lengthof(flags); flag++)
		DefineCustomBoolVariable(flag->name, flag->description, NULL, &flag_values[flag - flags],
								 flag->boot_value, flag->context, 0, NULL, NULL, NULL);
	define_text(SETTING_ZONE, "Sets the time zone of schedules.", &zone_name, DEFAULT_ZONE);
	define_text(SETTING_HOST, "Sets the nodename of new jobs.", &host, "localhost");
	define_text("cron.database_name", NO_EFFECT, &database_name, "postgres");
	define_text("cron.log_min_messages", NO_EFFECT, &log_level, "warning");
	define_running_jobs();
	defined = true;
}

bool
settings_are_defined(void)
{
	return defined;
}

/* A placeholder is empty after a RESET. */
const char *
settings_text(const char *name)
{
	const char *value = GetConfigOption(name, true, false);

	return value != NULL && value[0] != '\0' ? pstrdup(value) : NULL;
}

bool
settings_flag(const char *name)
{
	const Flag *flag = flags;
	const char *text;
	bool value;

	while (strcmp(flag->name, name) != 0)
		flag++;
	Assert(flag < flags + lengthof(flags));
	if (defined)
		return flag_values[flag - flags];
	text = settings_text(name);
	return text != NULL && parse_bool(text, &value) ? value : flag->boot_value;
}

/* pg_cron also takes POSIX offsets.  Those of whole hours have a zone with the same sign. */
static const CronZone *
zone_of_offset(const char *name)
{
	pg_tz *tz = strpbrk(name, "0123456789") != NULL ? pg_tzset(name) : NULL;
	long east;

	if (tz == NULL || !pg_get_timezone_offset(tz, &east) || east % SECS_PER_HOUR != 0)
		return NULL;
	return cronexpr_zone_lookup(psprintf("Etc/GMT%+ld", -east / SECS_PER_HOUR));
}

const char *
settings_zone(void)
{
	const char *name = settings_text(SETTING_ZONE);
	const CronZone *zone = cronexpr_zone_lookup(name != NULL ? name : DEFAULT_ZONE);

	if (zone == NULL && name != NULL)
		zone = zone_of_offset(name);
	return zone != NULL ? cronexpr_zone_name(zone) : NULL;
}
