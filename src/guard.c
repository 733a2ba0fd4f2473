/*
 * guard.c
 *		The trigger that guards the extension's tables against direct writes.
 */
#include "postgres.h"

#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/rel.h"

#include "calendar/calendar.h"
#include "catalog/catalog.h"

PG_FUNCTION_INFO_V1(qcron_guard_table);

/*
 * Privileges are not enough, since pg_write_all_data has them all, and a row
 * written here decides whose rights a command runs with.
 */
Datum
qcron_guard_table(PG_FUNCTION_ARGS)
{
	Relation table;

	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("function \"%s\" must be called as a trigger", "guard_table"));

	table = ((TriggerData *) fcinfo->context)->tg_relation;
	if (!superuser())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for table %s", RelationGetRelationName(table)),
				errdetail("Only a superuser may write qcron's tables directly."),
				errhint("Use the functions in schema \"%s\".", QCRON_SCHEMA));

	calendar_note_direct_write(RelationGetRelid(table));
	return PointerGetDatum(NULL);
}
