/*
 * job_columns.h
 *		The columns of qcron.job, each declared once.
 *
 * This file is included with JOB_COLUMN(id, name, type, since, ...) defined.
 * The last arguments are fields of JobColumnInfo, which job.h explains.  To add
 * an option, add its line here and its column to the update script.  The order
 * need not be the table's.  Scheduling a name again replaces the owner and all
 * from JOB_NAME on, and keeps the rest.
 */

/* clang-format off */
JOB_COLUMN(JOB_ID, "job_id", COLUMN_INT8, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_OWNER, "owner", COLUMN_ROLE_REF, SINCE_1_0, .use = USE_OPTION, .argument = "run_as",
		   .rule = RULE_ROLE, .has_default = true)
JOB_COLUMN(JOB_TOMBSTONE, "tombstone", COLUMN_INT8, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_REVISION, "revision", COLUMN_INT8, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_REVISED_AT, "revised_at", COLUMN_TIMESTAMPTZ, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_ACTIVE, "active", COLUMN_BOOL, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PAUSE_REASON, "pause_reason", COLUMN_TEXT, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_ANCHOR, "anchor", COLUMN_TIMESTAMPTZ, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_ROOT_ID, "root_id", COLUMN_INT8, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_POOL, "pool", COLUMN_TEXT, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_ID, "pg_cron_id", COLUMN_INT8, SINCE_1_1, .use = USE_INTERNAL)

JOB_COLUMN(JOB_NAME, "name", COLUMN_TEXT, SINCE_1_0, .use = USE_ARGUMENT)
JOB_COLUMN(JOB_KIND, "kind", COLUMN_TEXT, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_SCHEDULE, "schedule", COLUMN_CRONEXPR, SINCE_1_0, .use = USE_ARGUMENT, .retimes = true)
JOB_COLUMN(JOB_EVERY, "every", COLUMN_INTERVAL, SINCE_1_0, .use = USE_ARGUMENT, .rule = RULE_PERIOD,
		   .retimes = true)
JOB_COLUMN(JOB_AT, "at", COLUMN_TIMESTAMPTZ, SINCE_1_0, .use = USE_ARGUMENT, .rule = RULE_TIME,
		   .retimes = true)
JOB_COLUMN(JOB_RUN_IF, "run_if", COLUMN_TEXT, SINCE_1_1, .use = USE_ARGUMENT, .rule = RULE_CHOICE,
		   .choices = job_run_if_names)
JOB_COLUMN(JOB_PG_CRON_TEXT, "pg_cron_text", COLUMN_TEXT, SINCE_1_0, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_MADE, "pg_cron_made", COLUMN_BOOL, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_SETTINGS, "pg_cron_settings", COLUMN_TEXT, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_UNLOGGED, "pg_cron_unlogged", COLUMN_TIMESTAMPTZ, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_NODENAME, "pg_cron_nodename", COLUMN_TEXT, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_NODEPORT, "pg_cron_nodeport", COLUMN_INT4, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_PG_CRON_USERNAME, "pg_cron_username", COLUMN_TEXT, SINCE_1_1, .use = USE_INTERNAL)
JOB_COLUMN(JOB_COMMAND, "command", COLUMN_TEXT, SINCE_1_0, .use = USE_ARGUMENT, .rule = RULE_COMMAND)

JOB_COLUMN(JOB_ZONE, "zone", COLUMN_TEXT, SINCE_1_0, .use = USE_TIMING_OPTION, .rule = RULE_ZONE,
		   .has_default = true, .retimes = true)
JOB_COLUMN(JOB_CALENDAR, "calendar", COLUMN_TEXT, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_CALENDAR, .retimes = true)
JOB_COLUMN(JOB_STARTS_AT, "starts_at", COLUMN_TIMESTAMPTZ, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_TIME, .retimes = true)
JOB_COLUMN(JOB_ENDS_AT, "ends_at", COLUMN_TIMESTAMPTZ, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_TIME, .retimes = true)
JOB_COLUMN(JOB_ON_OVERLAP, "on_overlap", COLUMN_TEXT, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_CHOICE, .choices = job_overlap_names, .has_default = true)
JOB_COLUMN(JOB_ON_MISFIRE, "on_misfire", COLUMN_TEXT, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_CHOICE, .choices = job_misfire_names, .has_default = true)
JOB_COLUMN(JOB_MISFIRE_AFTER, "misfire_after", COLUMN_INTERVAL, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_POSITIVE, .has_default = true, .default_value = ONE_MINUTE)
JOB_COLUMN(JOB_TIMEOUT, "timeout", COLUMN_INTERVAL, SINCE_1_0, .use = USE_OPTION, .rule = RULE_POSITIVE)
JOB_COLUMN(JOB_RETRIES, "retries", COLUMN_INT4, SINCE_1_0, .use = USE_OPTION, .rule = RULE_NOT_NEGATIVE,
		   .has_default = true)
JOB_COLUMN(JOB_RETRY_DELAY, "retry_delay", COLUMN_INTERVAL, SINCE_1_0, .use = USE_OPTION,
		   .rule = RULE_NOT_NEGATIVE, .has_default = true, .default_value = 10 * ONE_SECOND)
JOB_COLUMN(JOB_PAUSE_AFTER, "pause_after", COLUMN_INT4, SINCE_1_0, .use = USE_JOB_OPTION,
		   .rule = RULE_POSITIVE)
JOB_COLUMN(JOB_PRIORITY, "priority", COLUMN_INT4, SINCE_1_0, .use = USE_OPTION, .has_default = true)
JOB_COLUMN(JOB_JITTER, "jitter", COLUMN_INTERVAL, SINCE_1_0, .use = USE_TIMING_OPTION,
		   .rule = RULE_NOT_NEGATIVE)
JOB_COLUMN(JOB_SETTINGS, "settings", COLUMN_TEXT_ARRAY, SINCE_1_0, .use = USE_OPTION, .rule = RULE_SIZE)
JOB_COLUMN(JOB_DATABASE, "database", COLUMN_TEXT, SINCE_1_0, .use = USE_OPTION)
JOB_COLUMN(JOB_KEEP_RUNS, "keep_runs", COLUMN_INT4, SINCE_1_0, .use = USE_JOB_OPTION,
		   .rule = RULE_NOT_NEGATIVE, .has_default = true, .default_value = 1000)
/* clang-format on */
