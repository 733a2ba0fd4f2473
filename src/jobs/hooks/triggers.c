/*
 * triggers.c
 *		Keeps all but superusers from creating triggers on qcron's tables.
 *
 * GRANT ALL includes TRIGGER, which would do to replace the guard or to run code
 * as a superuser.  The check looks at the trigger that the server has just made:
 * a look-up of the statement's table by name could find another than the server's.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/objectaccess.h"
#include "catalog/pg_trigger.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "catalog/catalog.h"
#include "jobs/hooks/hooks.h"

static object_access_hook_type next_access_hook;

/* InvalidOid for a trigger that the server has made itself, as for a foreign key. */
static Oid
table_of_new_trigger(Oid trigger)
{
	Relation triggers = table_open(TriggerRelationId, AccessShareLock);
	Oid table = InvalidOid;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple tuple;

	/* The row is this very command's, which only SnapshotSelf sees. */
	ScanKeyInit(&key, Anum_pg_trigger_oid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(trigger));
	scan = systable_beginscan(triggers, TriggerOidIndexId, true, SnapshotSelf, 1, &key);
	tuple = systable_getnext(scan);
	if (tuple == NULL)
		elog(ERROR, "could not find trigger %u", trigger);
	if (!((Form_pg_trigger) GETSTRUCT(tuple))->tgisinternal)
		table = ((Form_pg_trigger) GETSTRUCT(tuple))->tgrelid;
	systable_endscan(scan);
	table_close(triggers, AccessShareLock);
	return table;
}

static void
check_access(ObjectAccessType access, Oid catalog, Oid object, int column, void *argument)
{
	if (access == OAT_POST_CREATE && catalog == TriggerRelationId && !superuser())
	{
		Oid table = table_of_new_trigger(object);

		if (catalog_includes(table))
			ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
					errmsg("permission denied for table %s", get_rel_name(table)),
					errdetail("Only a superuser may create triggers on qcron's tables."));
	}
	if (next_access_hook != NULL)
		next_access_hook(access, catalog, object, column, argument);
}

void
triggers_install(void)
{
	next_access_hook = object_access_hook;
	object_access_hook = check_access;
}
