/*
 * statement_log.c
 *		Logs a job's command as the server logs a client's.
 *
 * The lines are worded as exec_simple_query() words them, for the tools that read logs.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/params.h"
#include "tcop/tcopprot.h"
#include "tcop/utility.h"
#include "utils/guc.h"

#include "jobs/runner/statement_log.h"

/* The job may change log_statement_stats between the start and the end. */
static bool wants_usage;

static int
errdetail_arguments(const List *args)
{
	ParamListInfo parameters;
	char **values;

	if (args == NIL || log_parameter_max_length == 0)
		return 0;
	parameters = makeParamList(list_length(args));
	values = palloc(list_length(args) * sizeof(char *));
	for (int i = 0; i < list_length(args); i++)
	{
		values[i] = list_nth(args, i);
		parameters->params[i] = (ParamExternData){.isnull = values[i] == NULL, .ptype = UNKNOWNOID};
	}
	return errdetail("Parameters: %s",
					 BuildParamLogString(parameters, values, log_parameter_max_length));
}

static bool
deserves_logging(List *statements)
{
	ListCell *cell;

	if (log_statement == LOGSTMT_NONE || log_statement == LOGSTMT_ALL)
		return log_statement == LOGSTMT_ALL;
	foreach (cell, statements)
	{
		if ((int) GetCommandLogLevel(lfirst(cell)) <= log_statement)
			return true;
	}
	return false;
}

bool
statement_log_start(const Task *task, List *statements)
{
	wants_usage = log_statement_stats;
	if (wants_usage)
		ResetUsage();
	if (!deserves_logging(statements))
		return false;
	ereport(LOG, errmsg("statement: %s", task->command), errhidestmt(true),
			errdetail_arguments(task->args));
	return true;
}

void
statement_log_end(const Task *task, bool was_logged)
{
	char milliseconds[32];

	switch (check_log_duration(milliseconds, was_logged))
	{
		case 1:
			ereport(LOG, errmsg("duration: %s ms", milliseconds), errhidestmt(true));
			break;
		case 2:
			ereport(LOG, errmsg("duration: %s ms  statement: %s", milliseconds, task->command),
					errhidestmt(true), errdetail_arguments(task->args));
			break;
		default:
			break;
	}
	if (wants_usage)
		ShowUsage("QUERY STATISTICS");
}
