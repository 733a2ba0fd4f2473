/*
 * hooks.c
 *		How the scheduler follows the DBA's commands, and changes to calendars.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "calendar/calendar.h"
#include "jobs/api/commit.h"
#include "jobs/hooks/hooks.h"
#include "jobs/hooks/loading.h"
#include "jobs/store/job.h"
#include "jobs/store/tables.h"

static ProcessUtility_hook_type next_utility_hook;

/* pg_restore --disable-triggers would hide a load from the tables' own trigger. */
static void
watch_for_loading(const CopyStmt *copy)
{
	/* With the lock that COPY takes, the name cannot pass to another table before it starts. */
	if (copy->is_from && copy->relation != NULL && superuser() &&
		tables_include(RangeVarGetRelid(copy->relation, RowExclusiveLock, true)))
		loading_note();
}

static int
alerts_for(const Node *statement)
{
	switch (nodeTag(statement))
	{
		case T_AlterRoleStmt:
		case T_AlterRoleSetStmt:
		case T_AlterDatabaseSetStmt:
			return ALERT_LOGINS;
		case T_AlterDatabaseStmt:
			return ALERT_LOGINS | ALERT_DATABASE_LIST;
		case T_CreatedbStmt:
		case T_DropdbStmt:
			return ALERT_DATABASE_LIST;
		case T_AlterSubscriptionStmt:
		case T_AlterExtensionStmt:
		case T_CreateExtensionStmt:
		case T_DropSubscriptionStmt:
			return ALERT_DATABASE;
		case T_DropStmt:
			return ((const DropStmt *) statement)->removeType == OBJECT_EXTENSION ? ALERT_DATABASE
																				  : 0;
		default:
			return 0;
	}
}

static void
process_utility(PlannedStmt *plan, const char *text, bool read_only_tree,
				ProcessUtilityContext context, ParamListInfo parameters,
				QueryEnvironment *environment, DestReceiver *receiver, QueryCompletion *completion)
{
	const Node *statement = plan->utilityStmt;
	NodeTag tag = nodeTag(statement);
	int alerts = alerts_for(statement);
	bool evicting = eviction_begin(statement, context == PROCESS_UTILITY_TOPLEVEL);

	if (tag == T_CopyStmt)
		watch_for_loading((const CopyStmt *) statement);

	(next_utility_hook != NULL ? next_utility_hook : standard_ProcessUtility)(
		plan, text, read_only_tree, context, parameters, environment, receiver, completion);

	if (evicting)
		eviction_end();
	if (alerts != 0)
		request_alert_at_commit(alerts);
	if (tag == T_ReassignOwnedStmt)
		ownership_reassign((const ReassignOwnedStmt *) statement);
	else if (tag == T_DropOwnedStmt)
		ownership_drop((const DropOwnedStmt *) statement);
}

static void
follow_calendar_change(const char *name)
{
	request_at_commit((Request){.kind = REQUEST_CALENDAR, .calendar = name});
}

static void
refuse_drop_of_used_calendar(const char *name)
{
	RowScan scan;
	HeapTuple tuple;
	Job job;

	scan_init(&scan, &job_table, "job_calendar_idx");
	scan_where(&scan, JOB_CALENDAR, BTEqualStrategyNumber, CStringGetTextDatum(name));
	tuple = scan_next(&scan);
	if (tuple != NULL)
	{
		job_from_tuple(tuple, &job);
		ereport(ERROR, errcode(ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST),
				errmsg("cannot drop calendar \"%s\" because a job uses it", name),
				job_is_visible(&job) ? errdetail("Job \"%s\" uses it.", job_text(&job, JOB_NAME))
									 : errdetail("The job belongs to another role."));
	}
	scan_end(&scan);
}

void
hooks_install(void)
{
	calendar_changed_hook = follow_calendar_change;
	calendar_drop_hook = refuse_drop_of_used_calendar;
	next_utility_hook = ProcessUtility_hook;
	ProcessUtility_hook = process_utility;
	eviction_install();
	triggers_install();
	estimates_install();
	paging_install();
}
