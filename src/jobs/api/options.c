/*
 * options.c
 *		Checks the arguments of schedule() and alter_job(), and gives their defaults.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "catalog/pg_authid.h"
#include "catalog/pg_database.h"
#include "catalog/pg_type.h"
#include "commands/dbcommands.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "parser/parser.h"
#include "utils/array.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "calendar/calendar.h"
#include "jobs/api/options.h"
#include "jobs/ipc/task.h"
#include "pg_version.h"
#include "type/zone.h"

#define MAX_ARGS_BYTES (16 * MAX_COMMAND_BYTES)

/* The arguments that are no column of the job, as they follow the columns. */
static const char *const extra_names[EXTRA_ARGUMENTS] = {[EXTRA_OWNER] = "owner",
														 [EXTRA_RESET] = "reset",
														 [EXTRA_AFTER] = "after",
														 [EXTRA_ARGS] = "args"};

static bool
is_option(int column)
{
	return job_column_info[column].use >= USE_OPTION;
}

static const char *
argument_name(JobColumn column)
{
	const char *name = job_column_info[column].argument;

	return name != NULL ? name : job_table.columns[column].name;
}

/* -1 for a name that no column has as an argument. */
static int
column_named(const char *name)
{
	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		if (job_column_info[column].use != USE_INTERNAL &&
			pg_strcasecmp(argument_name(column), name) == 0)
			return column;
	}
	return -1;
}

static void
refuse(JobColumn column, const char *requirement)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s must be %s", argument_name(column), requirement));
}

/* Before detoasting, so that a huge value is refused at once. */
static void
check_size(const char *argument, Datum value, Size limit)
{
	Size size = toast_raw_datum_size(value) - VARHDRSZ;

	if (size > limit)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("%s is too long", argument),
				errdetail("It has %zu bytes, and the limit is %zu.", size, limit));
}

char *
options_name(NullableDatum name)
{
	if (name.isnull)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("name must not be null"));
	check_size("name", name.value, MAX_JOB_NAME_BYTES);
	if (toast_raw_datum_size(name.value) == VARHDRSZ)
		refuse(JOB_NAME, "at least one character long");
	return TextDatumGetCString(name.value);
}

void
options_check_owner(Oid owner)
{
	const char *name;

	if (server_can_set_role(GetUserId(), owner))
		return;
	name = GetUserNameFromId(owner, false);
	ereport(
		ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
		errmsg("permission denied for the jobs of role \"%s\"", name),
		errdetail("Only a role that can SET ROLE to \"%s\" may schedule or change them.", name));
}

static void
point_into_command(void *command)
{
	int position = geterrposition();

	if (position > 0)
	{
		errposition(0);
		internalerrposition(position);
		internalerrquery(command);
	}
	errcontext("the job's command");
}

static void
check_command(char *command)
{
	ErrorContextCallback context = {
		.previous = error_context_stack, .callback = point_into_command, .arg = command};
	List *statements;

	error_context_stack = &context;
	statements = raw_parser(command, RAW_PARSE_DEFAULT);
	error_context_stack = context.previous;
	if (statements == NIL)
		refuse(JOB_COMMAND, "at least one SQL statement");
}

static void
check_choice(Job *job, JobColumn column)
{
	const char *const *names = job_column_info[column].choices;
	int choice = job_find_name(names, job_text(job, column));
	StringInfoData choices;

	if (choice >= 0)
	{
		job_set(job, column, CStringGetTextDatum(names[choice]));
		return;
	}
	initStringInfo(&choices);
	appendStringInfoString(&choices, names[0]);
	for (int i = 1; names[i] != NULL; i++)
		appendStringInfo(&choices, "%s%s", names[i + 1] != NULL ? ", " : " or ", names[i]);
	refuse(column, choices.data);
}

static void
check_duration(const Job *job, JobColumn column, bool may_be_zero)
{
	double length = job_interval_length(DatumGetIntervalP(job->values[column]));

	if (length < 0 || (length == 0 && !may_be_zero))
		refuse(column, may_be_zero ? "zero or more" : "more than zero");
	if (length > (double) MAX_DURATION)
		refuse(column, "at most 100 years");
}

static void
check_amount(const Job *job, JobColumn column, bool may_be_zero)
{
	if (job_table.columns[column].type == COLUMN_INTERVAL)
		check_duration(job, column, may_be_zero);
	else if (job_int32(job, column) < !may_be_zero)
		refuse(column, may_be_zero ? "zero or more" : "one or more");
}

static void
check_time(const Job *job, JobColumn column)
{
	JobTime time = job_int64(job, column);
	bool unbounded = (column == JOB_STARTS_AT && time == TIME_NONE) ||
					 (column == JOB_ENDS_AT && time == TIME_NEVER);

	if (!unbounded && (time < TIME_MIN || time >= TIME_END))
		refuse(column, "in the years 1 to 9999");
}

void
options_check_value(Job *job, JobColumn column)
{
	ValueRule rule = job_column_info[column].rule;

	switch (rule)
	{
		case RULE_ANY:
			break;
		case RULE_ROLE:
			job_set(job, column, Int64GetDatum(DatumGetObjectId(job->values[column])));
			options_check_owner(job_owner(job));
			break;
		case RULE_PERIOD:
			if (!job_interval_is_valid(DatumGetIntervalP(job->values[column])))
				refuse(column, "from 100 ms to 100 years, with no negative part");
			break;
		case RULE_TIME:
			check_time(job, column);
			break;
		case RULE_COMMAND:
			check_size(argument_name(column), job->values[column], MAX_COMMAND_BYTES);
			check_command(job_text(job, column));
			break;
		case RULE_ZONE:
			job_set(job, column,
					CStringGetTextDatum(cronexpr_zone_name(cronexpr_zone(job_text(job, column)))));
			break;
		case RULE_CALENDAR:
			calendar_lock_for_use(job_text(job, column));
			break;
		case RULE_CHOICE:
			check_choice(job, column);
			break;
		case RULE_POSITIVE:
		case RULE_NOT_NEGATIVE:
			check_amount(job, column, rule == RULE_NOT_NEGATIVE);
			break;
		case RULE_SIZE:
			check_size(argument_name(column), job->values[column], MAX_COMMAND_BYTES);
			break;
	}
}

/* An argument's column, or JOB_COLUMNS plus its ExtraArgument. */
static int
place_of_argument(const char *name)
{
	int place = column_named(name);

	for (int extra = 0; extra < EXTRA_ARGUMENTS && place < 0; extra++)
	{
		if (strcmp(extra_names[extra], name) == 0)
			place = JOB_COLUMNS + extra;
	}
	if (place < 0)
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("qcron's library does not know the argument \"%s\"", name),
			errhint(
				"Install the package that matches the extension's version, and restart the server."));
	return place;
}

/* Several SQL functions share one C function, so the arguments are told apart by their names. */
static const int *
argument_places(FunctionCallInfo fcinfo)
{
	HeapTuple function;
	Oid *types;
	char **names;
	char *modes;
	int *places;
	int count;

	if (fcinfo->flinfo->fn_extra != NULL)
		return fcinfo->flinfo->fn_extra;

	function = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
	if (!HeapTupleIsValid(function))
		elog(ERROR, "cache lookup failed for function %u", fcinfo->flinfo->fn_oid);
	count = get_func_arg_info(function, &types, &names, &modes);
	ReleaseSysCache(function);

	places = MemoryContextAlloc(fcinfo->flinfo->fn_mcxt, count * sizeof(int));
	for (int i = 0; i < count; i++)
		places[i] = place_of_argument(names != NULL ? names[i] : "");
	fcinfo->flinfo->fn_extra = places;
	return places;
}

void
options_read(FunctionCallInfo fcinfo, Arguments *arguments)
{
	const int *places = argument_places(fcinfo);
	Job *given = &arguments->given;

	memset(arguments, 0, sizeof(*arguments));
	memset(given->nulls, true, sizeof(given->nulls));
	ItemPointerSetInvalid(&given->tid);
	for (int extra = 0; extra < EXTRA_ARGUMENTS; extra++)
		arguments->extra[extra].isnull = true;

	for (int i = 0; i < PG_NARGS(); i++)
	{
		if (places[i] >= JOB_COLUMNS)
			arguments->extra[places[i] - JOB_COLUMNS] = fcinfo->args[i];
		else if (PG_ARGISNULL(i))
			arguments->null_given[places[i]] = true;
		else
		{
			job_set(given, (JobColumn) places[i], PG_GETARG_DATUM(i));
			options_check_value(given, (JobColumn) places[i]);
		}
	}
}

void
options_refuse_nulls(const Arguments *arguments)
{
	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		if (arguments->null_given[column] && !is_option(column))
			ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
					errmsg("%s must not be null", argument_name(column)));
	}
}

void
options_refuse_for_kind(const Job *given, JobKind kind)
{
	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		ColumnUse use = job_column_info[column].use;

		if (!job_has(given, column))
			continue;
		if (kind == KIND_LATER && use > USE_OPTION)
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("option \"%s\" does not apply to run_later", argument_name(column)),
				errhint(
					"It takes timeout, retries, retry_delay, priority, settings, run_as and database."));
		if (kind > KIND_STARTUP && use == USE_TIMING_OPTION)
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("option \"%s\" does not apply to a job that runs %s", argument_name(column),
					   kind == KIND_FOLLOWER ? "after others" : "on a failure"),
				errdetail("Such a job has no fires of its own."),
				kind == KIND_FOLLOWER ? errhint("Give the option to the root of the chain.") : 0);
	}
}

void
options_set_kind(Job *given, JobKind kind)
{
	options_refuse_for_kind(given, kind);
	job_set(given, JOB_KIND, CStringGetTextDatum(job_kind_names[kind]));

	/* The zone matters only if alter_job gives it a schedule later, so any session must do. */
	if (!cronexpr_zone_is_named(cronexpr_session_zone()))
		job_set(given, JOB_ZONE, CStringGetTextDatum("UTC"));
}

Datum
options_args(NullableDatum args)
{
	ArrayType *array;

	if (args.isnull)
		return 0;
	check_size("args", args.value, MAX_ARGS_BYTES);
	array = DatumGetArrayTypeP(args.value);
	if (ARR_NDIM(array) > 1 || ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)) > PG_UINT16_MAX)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("args must have one dimension and at most %d elements", PG_UINT16_MAX));
	return PointerGetDatum(array);
}

static Datum
session_zone(void)
{
	const CronZone *zone = cronexpr_session_zone();

	if (!cronexpr_zone_is_named(zone))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("the session's time zone \"%s\" cannot be stored with a job",
					   cronexpr_zone_name(zone)),
				errhint("Give a zone by name, as in zone => 'Europe/Berlin' or zone => 'UTC'."));
	return CStringGetTextDatum(cronexpr_zone_name(zone));
}

static Datum
interval_from_microseconds(int64 microseconds)
{
	Interval *interval = palloc0(sizeof(Interval));

	interval->time = microseconds;
	return IntervalPGetDatum(interval);
}

/* Options whose default is "none" stay NULL. */
static void
set_default(Job *job, JobColumn column)
{
	const JobColumnInfo *info = &job_column_info[column];

	if (!info->has_default)
		return;
	if (info->rule == RULE_ROLE)
		job_set(job, column, Int64GetDatum(GetUserId()));
	else if (info->rule == RULE_ZONE)
		job_set(job, column, session_zone());
	else if (info->rule == RULE_CHOICE)
		job_set(job, column, CStringGetTextDatum(info->choices[0]));
	else if (job_table.columns[column].type == COLUMN_INTERVAL)
		job_set(job, column, interval_from_microseconds(info->default_value));
	else
		job_set(job, column, Int32GetDatum((int32) info->default_value));
}

void
options_add_defaults(Job *job)
{
	for (int column = 0; column < JOB_COLUMNS; column++)
	{
		if (!job_has(job, column))
			set_default(job, column);
	}
}

void
options_reset(Arguments *arguments, bool *changed)
{
	Datum *names;
	bool *nulls;
	int count = 0;
	bool given[JOB_COLUMNS];

	for (int column = 0; column < JOB_COLUMNS; column++)
		changed[column] = given[column] = job_has(&arguments->given, column);

	if (!arguments->extra[EXTRA_RESET].isnull)
		deconstruct_array(DatumGetArrayTypeP(arguments->extra[EXTRA_RESET].value), TEXTOID, -1,
						  false, TYPALIGN_INT, &names, &nulls, &count);
	for (int i = 0; i < count; i++)
	{
		const char *name = nulls[i] ? "" : TextDatumGetCString(names[i]);
		int column = column_named(name);

		if (column < 0 || !is_option(column))
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("\"%s\" is not an option that can be reset", name));
		if (given[column])
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("option \"%s\" is both given and reset", name));
		set_default(&arguments->given, column);
		changed[column] = true;
	}
}

static void
check_login(Oid owner)
{
	const char *name = GetUserNameFromId(owner, false);
	HeapTuple role = SearchSysCache1(AUTHOID, ObjectIdGetDatum(owner));
	bool can_log_in = HeapTupleIsValid(role) && ((Form_pg_authid) GETSTRUCT(role))->rolcanlogin;

	if (HeapTupleIsValid(role))
		ReleaseSysCache(role);
	if (!can_log_in)
		ereport(ERROR, errcode(ERRCODE_INVALID_AUTHORIZATION_SPECIFICATION),
				errmsg("role \"%s\" is not permitted to log in", name),
				errdetail("A job runs in a session of its owner."),
				errhint("Give the role LOGIN, for which it needs no password, or use run_as."));
}

static void
check_database(const Job *job)
{
	const char *name = job_text(job, JOB_DATABASE);
	Oid database = name != NULL ? get_database_oid(name, false) : MyDatabaseId;

	if (name != NULL && !job_database_is_open(database))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("database \"%s\" is not currently accepting connections", name));
	if (!server_can_connect(database, job_owner(job)))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for database \"%s\"", get_database_name(database)),
				errdetail("The job's owner \"%s\" does not have CONNECT privilege.",
						  GetUserNameFromId(job_owner(job), false)));
}

/* They are set again, with the owner's rights, at the start of each run. */
static void
check_settings(const Job *job)
{
	Oid owner = job_owner(job);
	ListCell *cell;

	foreach (cell, task_settings(job))
	{
		char *name;
		char *value;

		if (!task_split_setting(lfirst(cell), &name, &value))
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("setting \"%s\" has no value", (const char *) lfirst(cell)),
					errhint("Write settings as in '{work_mem=1GB}'."));
		if (GetConfigOptionFlags(name, true) & GUC_NO_RESET_ALL)
			ereport(
				ERROR, errcode(ERRCODE_CANT_CHANGE_RUNTIME_PARAM),
				errmsg("parameter \"%s\" cannot be among a job's settings", name),
				errhint("Use SET in the command, run_as, or a default_transaction_ parameter."));
		(void) set_config_option_ext(name, value, superuser_arg(owner) ? PGC_SUSET : PGC_USERSET,
									 PGC_S_TEST, owner, GUC_ACTION_SET, false, ERROR, false);
	}
}

void
options_check_job(const Job *job, const bool *changed)
{
	if (job_has(job, JOB_STARTS_AT) && job_has(job, JOB_ENDS_AT) &&
		job_int64(job, JOB_ENDS_AT) < job_int64(job, JOB_STARTS_AT))
		refuse(JOB_ENDS_AT, "no earlier than starts_at");
	if (changed[JOB_OWNER])
		check_login(job_owner(job));
	if (changed[JOB_OWNER] || changed[JOB_DATABASE])
		check_database(job);
	if (changed[JOB_OWNER] || changed[JOB_SETTINGS])
		check_settings(job);
}
