/*
 * foreign_keys.c
 *		Applications' foreign keys to qcron.calendar.
 *
 * The server enforces a foreign key by triggers on the table that it refers to,
 * and qcron deletes a calendar below the executor, where none fires.  So a drop
 * queues those triggers itself, as DELETE would, which also defers the keys that
 * are deferred.  No other change touches a calendar's name.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "calendar/calendar.h"
#include "calendar/foreign_keys.h"
#include "calendar/store.h"
#include "catalog/catalog.h"

static object_access_hook_type next_object_access_hook;

/* The owner of a table or of a type. */
static Oid
owner_of(int cache, Oid object, AttrNumber column)
{
	Oid owner = GetSysCacheOid1(cache, column, ObjectIdGetDatum(object));

	if (!OidIsValid(owner))
		elog(ERROR, "cache lookup failed for object %u", object);
	return owner;
}

/*
 * The role to fire a trigger as, or InvalidOid if it serves no foreign key.
 *
 * CASCADE, SET NULL and SET DEFAULT set off the AFTER triggers of the
 * application's table, and before PostgreSQL 18 those run as the current user.
 * Whoever drops a calendar must not lend their rights to that table's owner.
 */
static Oid
role_for(const Trigger *trigger)
{
	Oid owner;

	if (RI_FKey_trigger_type(trigger->tgfoid) != RI_TRIGGER_PK)
		return InvalidOid;
	if (trigger->tgfoid != F_RI_FKEY_CASCADE_DEL && trigger->tgfoid != F_RI_FKEY_SETNULL_DEL &&
		trigger->tgfoid != F_RI_FKEY_SETDEFAULT_DEL)
		return GetUserId();
	owner = owner_of(RELOID, trigger->tgconstrrelid, Anum_pg_class_relowner);
	return has_privs_of_role(owner, GetUserId()) ? GetUserId() : owner;
}

/* Disables the other triggers in a statement's own copy of the list. */
static void
keep_triggers_for(Oid role, TriggerDesc *triggers)
{
	for (int i = 0; i < triggers->numtriggers; i++)
	{
		if (role_for(&triggers->triggers[i]) != role)
			triggers->triggers[i].tgenabled = TRIGGER_DISABLED;
	}
}

static void
fire_triggers_as(Oid role, Relation calendars, ItemPointer tid)
{
	EState *executor = CreateExecutorState();
	MemoryContext caller = MemoryContextSwitchTo(executor->es_query_cxt);
	ResultRelInfo *target = makeNode(ResultRelInfo);
	int settings_level = NewGUCNestLevel();
	int security;
	Oid user;

	InitResultRelInfo(target, calendars, 0, NULL, 0);
	keep_triggers_for(role, target->ri_TrigDesc);

	/* An error restores the user and the settings by itself. */
	GetUserIdAndSecContext(&user, &security);
	if (role != user)
		SetUserIdAndSecContext(role, security | SECURITY_LOCAL_USERID_CHANGE |
										 SECURITY_RESTRICTED_OPERATION);
	AfterTriggerBeginQuery();
	ExecARDeleteTriggers(executor, target, tid, NULL, NULL, false);
	AfterTriggerEndQuery(executor);
	AtEOXact_GUC(role == user, settings_level);
	SetUserIdAndSecContext(user, security);

	MemoryContextSwitchTo(caller);
	ExecCloseResultRelations(executor);
	ExecResetTupleTable(executor->es_tupleTable, false);
	FreeExecutorState(executor);
	CommandCounterIncrement();
}

static void
name_calendar(void *name)
{
	errcontext("dropping calendar \"%s\"", (const char *) name);
}

void
calendar_enforce_foreign_keys(const char *name, ItemPointer tid)
{
	Relation calendars = table_open(table_relid(calendar_table(CALENDAR_TABLE)), NoLock);
	ErrorContextCallback callback = {error_context_stack, name_calendar, (void *) name};
	List *roles = NIL;

	/* The caller's turn is last, so that a check sees what the actions have done. */
	for (int i = 0; calendars->trigdesc != NULL && i < calendars->trigdesc->numtriggers; i++)
	{
		Trigger trigger = calendars->trigdesc->triggers[i];
		Oid role = role_for(&trigger);

		if (OidIsValid(role) && !list_member_oid(roles, role))
			roles = role == GetUserId() ? lappend_oid(roles, role) : lcons_oid(role, roles);
	}
	error_context_stack = &callback;
	for (int i = 0; i < list_length(roles); i++)
		fire_triggers_as(list_nth_oid(roles, i), calendars, tid);
	error_context_stack = callback.previous;
	table_close(calendars, NoLock);
}

/*
 * The server checks a key as the owner of the table that it refers to, here a
 * superuser, and casts the value on the way.  The owner of a type can make that
 * cast call any function.
 */
static void
check_key_types(HeapTuple constraint, TupleDesc description)
{
	Oid table = ((Form_pg_constraint) GETSTRUCT(constraint))->conrelid;
	bool isnull;
	ArrayType *key = DatumGetArrayTypeP(
		heap_getattr(constraint, Anum_pg_constraint_conkey, description, &isnull));
	const int16 *columns = (const int16 *) ARR_DATA_PTR(key);

	for (int i = 0; i < ARR_DIMS(key)[0]; i++)
	{
		Oid type = getBaseType(get_atttype(table, columns[i]));

		if (!superuser_arg(owner_of(TYPEOID, type, Anum_pg_type_typowner)))
			ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
					errmsg("column \"%s\" cannot refer to a table of qcron",
						   get_attname(table, columns[i], false)),
					errdetail("A cast from its type would run with a superuser's rights."),
					errhint("Give the column the type text, or a domain over text."));
	}
}

static void
check_new_constraint(Oid constraint)
{
	Relation constraints = table_open(ConstraintRelationId, AccessShareLock);
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	/* The command that is creating it has not ended, so only SnapshotSelf shows it. */
	ScanKeyInit(&key, Anum_pg_constraint_oid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(constraint));
	scan = systable_beginscan(constraints, ConstraintOidIndexId, true, SnapshotSelf, 1, &key);
	tuple = systable_getnext(scan);
	if (tuple != NULL)
	{
		Form_pg_constraint form = (Form_pg_constraint) GETSTRUCT(tuple);

		if (form->contype == CONSTRAINT_FOREIGN && catalog_includes(form->confrelid))
			check_key_types(tuple, RelationGetDescr(constraints));
	}
	systable_endscan(scan);
	table_close(constraints, AccessShareLock);
}

static void
on_object_access(ObjectAccessType access, Oid catalog, Oid object, int column, void *argument)
{
	if (next_object_access_hook != NULL)
		next_object_access_hook(access, catalog, object, column, argument);

	/* A superuser is refused too, since the table that they add a key to may be anyone's. */
	if (access == OAT_POST_CREATE && catalog == ConstraintRelationId && !IsBinaryUpgrade)
		check_new_constraint(object);
}

void
calendar_install_reference_guard(void)
{
	next_object_access_hook = object_access_hook;
	object_access_hook = on_object_access;
}
