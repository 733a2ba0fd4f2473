/*
 * pg_version.h
 *		What differs between PostgreSQL 15 and 19, behind one spelling.
 */
#ifndef QCRON_PG_VERSION_H
#define QCRON_PG_VERSION_H

#if PG_VERSION_NUM < 150000
#error "qcron needs PostgreSQL 15 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* Where get_database_name() and get_database_oid() are declared. */
#if PG_VERSION_NUM >= 190000
#include "catalog/pg_database.h"
#include "utils/lsyscache.h"
#else
#include "commands/dbcommands.h"
#endif

/* Before 16 there are no soft errors. */
#if PG_VERSION_NUM < 160000
#define errsave(context, ...) ereport(ERROR, __VA_ARGS__)
#endif

/* Checks of rights were merged in 16, which also made SET ROLE a right of its own. */
#if PG_VERSION_NUM >= 160000
#define server_can_connect(database, role)                                                         \
	(object_aclcheck(DatabaseRelationId, database, role, ACL_CONNECT) == ACLCHECK_OK)
#define server_owns_database(database, role) object_ownercheck(DatabaseRelationId, database, role)
#define server_can_set_role(member, role) member_can_set_role(member, role)
#else
#define server_can_connect(database, role)                                                         \
	(pg_database_aclcheck(database, role, ACL_CONNECT) == ACLCHECK_OK)
#define server_owns_database(database, role) pg_database_ownercheck(database, role)
#define server_can_set_role(member, role) is_member_of_role(member, role)
#endif

#if PG_VERSION_NUM >= 160000
#define server_backend_status(index) pgstat_get_local_beentry_by_index(index)
#else
#define server_backend_status(index) pgstat_fetch_stat_local_beentry(index)
#endif

#if PG_VERSION_NUM >= 160000
#define server_all_settings(count) get_guc_variables(count)
#else
#define server_all_settings(count) (*(count) = GetNumConfigOptions(), get_guc_variables())
#endif

#if PG_VERSION_NUM >= 190000
#define server_integer_setting(setting) (&(setting)->_int)
#else
#define server_integer_setting(setting) ((struct config_int *) (setting))
#endif

/* 19 made CLUSTER a form of REPACK, and added a second kind of refresh to subscriptions. */
#if PG_VERSION_NUM >= 190000
#define SERVER_CLUSTER_STATEMENT T_RepackStmt
#define server_clustered_table(statement)                                                          \
	(((const RepackStmt *) (statement))->relation != NULL                                          \
		 ? ((const RepackStmt *) (statement))->relation->relation                                  \
		 : NULL)
#define server_cluster_options(statement) (((const RepackStmt *) (statement))->params)
#define SERVER_REFRESH_PUBLICATION ALTER_SUBSCRIPTION_REFRESH_PUBLICATION
#else
#define SERVER_CLUSTER_STATEMENT T_ClusterStmt
#define server_clustered_table(statement) (((const ClusterStmt *) (statement))->relation)
#define server_cluster_options(statement) (((const ClusterStmt *) (statement))->params)
#define SERVER_REFRESH_PUBLICATION ALTER_SUBSCRIPTION_REFRESH
#endif

#if PG_VERSION_NUM >= 170000
#define server_drop_temporary_slots() ReplicationSlotCleanup(false)
#else
#define server_drop_temporary_slots() ReplicationSlotCleanup()
#endif

/* In a function of SIGNAL_ARGS, hands the signal on to another handler. */
#if PG_VERSION_NUM >= 190000
#define server_forward_signal(handler) handler(postgres_signal_arg, pg_siginfo)
#else
#define server_forward_signal(handler) handler(postgres_signal_arg)
#endif

/* Deletes a row version, unless that means waiting for another transaction. */
#if PG_VERSION_NUM >= 190000
#define server_delete_without_wait(relation, tid, command, failure)                                \
	table_tuple_delete(relation, tid, command, 0, InvalidSnapshot, InvalidSnapshot, false, failure)
#else
#define server_delete_without_wait(relation, tid, command, failure)                                \
	table_tuple_delete(relation, tid, command, InvalidSnapshot, InvalidSnapshot, false, failure,   \
					   false)
#endif

/* The view that a subquery was made from, or InvalidOid.  15 keeps it only inside the subquery. */
#if PG_VERSION_NUM >= 160000
#define server_view_of(entry) ((entry)->relid)
#else
#define server_view_of(entry)                                                                      \
	((entry)->subquery->rtable != NIL &&                                                           \
			 rt_fetch(1, (entry)->subquery->rtable)->relkind == RELKIND_VIEW                       \
		 ? rt_fetch(1, (entry)->subquery->rtable)->relid                                           \
		 : InvalidOid)
#endif

#if PG_VERSION_NUM >= 160000
#define server_enable_trigger(relation, name, when, lockmode)                                      \
	EnableDisableTrigger(relation, name, InvalidOid, when, false, false, lockmode)
#else
#define server_enable_trigger(relation, name, when, lockmode)                                      \
	EnableDisableTrigger(relation, name, when, false, lockmode)
#endif

/* From 18, what RETURNING makes of a view's computed column in "old" or "new". */
#if PG_VERSION_NUM >= 180000
#define server_is_returning_value(node) IsA(node, ReturningExpr)
#else
#define server_is_returning_value(node) false
#endif

/* Of a planner hook.  19 added the last. */
#if PG_VERSION_NUM >= 190000
#define SERVER_PLANNER_PARAMETERS                                                                  \
	Query *query, const char *text, int options, ParamListInfo parameters, ExplainState *explain
#define SERVER_PLANNER_ARGUMENTS query, text, options, parameters, explain
#else
#define SERVER_PLANNER_PARAMETERS                                                                  \
	Query *query, const char *text, int options, ParamListInfo parameters
#define SERVER_PLANNER_ARGUMENTS query, text, options, parameters
#endif

/* The hook that may correct what the planner has learnt of a table.  19 replaced it. */
#if PG_VERSION_NUM >= 190000
#define server_relation_hook build_simple_rel_hook
#define ServerRelationHook build_simple_rel_hook_type
#define SERVER_RELATION_HOOK_PARAMETERS PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *entry
#define SERVER_RELATION_HOOK_ARGUMENTS root, rel, entry
#else
#define server_relation_hook get_relation_info_hook
#define ServerRelationHook get_relation_info_hook_type
#define SERVER_RELATION_HOOK_PARAMETERS                                                            \
	PlannerInfo *root, Oid relid, bool is_parent, RelOptInfo *rel
#define SERVER_RELATION_HOOK_ARGUMENTS root, relid, is_parent, rel
#endif

/* Runs a portal to its end, as a top-level statement. */
#if PG_VERSION_NUM >= 180000
#define server_portal_run(portal, receiver, completion)                                            \
	PortalRun(portal, FETCH_ALL, true, receiver, receiver, completion)
#else
#define server_portal_run(portal, receiver, completion)                                            \
	PortalRun(portal, FETCH_ALL, true, true, receiver, receiver, completion)
#endif

#endif
