/*
 * face.c
 *		Which extension has the schema cron: qcron_compat, the stand-in, or the real pg_cron.
 *
 * Anyone may have made a schema of that name, so a relation counts only if it is
 * a member of one of these extensions.
 */
#include "postgres.h"

#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "commands/extension.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "catalog/catalog.h"
#include "jobs/store/tables.h"
#include "pgcron/face.h"

static Oid
find_relation(const char *name, char kind)
{
	Oid schema = get_namespace_oid("cron", true);
	Oid relid = OidIsValid(schema) ? get_relname_relid(name, schema) : InvalidOid;

	return OidIsValid(relid) && get_rel_relkind(relid) == kind ? relid : InvalidOid;
}

static bool
belongs_to(Oid relid, Oid extension)
{
	return OidIsValid(relid) && OidIsValid(extension) &&
		   getExtensionOfObject(RelationRelationId, relid) == extension;
}

bool
face_is_view(Oid relid, const char *name)
{
	return get_rel_relkind(relid) == RELKIND_VIEW && strcmp(get_rel_name(relid), name) == 0 &&
		   catalog_includes(relid);
}

Oid
face_job_view(void)
{
	Oid view = find_relation(JOB_VIEW, RELKIND_VIEW);

	return catalog_includes(view) ? view : InvalidOid;
}

bool
face_is_stand_in(void)
{
	Oid view = find_relation(JOB_VIEW, RELKIND_VIEW);

	return OidIsValid(view) && belongs_to(view, get_extension_oid("pg_cron", true));
}

bool
face_has_real_tables(void)
{
	Oid table = find_relation(JOB_VIEW, RELKIND_RELATION);

	return OidIsValid(table) && belongs_to(table, get_extension_oid("pg_cron", true));
}

/* This is asked for every run, so it remembers what it has verified. */
Oid
face_sequence(bool of_runs)
{
	static Oid verified[2];
	Oid sequence = find_relation(of_runs ? "runid_seq" : "jobid_seq", RELKIND_SEQUENCE);
	Oid view;

	if (!OidIsValid(sequence) || sequence == verified[of_runs])
		return sequence;
	view = face_job_view();
	if (!OidIsValid(view) || !belongs_to(sequence, getExtensionOfObject(RelationRelationId, view)))
		return InvalidOid;
	verified[of_runs] = sequence;
	return sequence;
}

bool
face_sees_all(void)
{
	return has_bypassrls_privilege(GetUserId());
}

int
face_errcode(int fitting)
{
	return face_is_stand_in() ? ERRCODE_INTERNAL_ERROR : fitting;
}

/* On a view of their own, anyone could hand the function rows that they may not write. */
TriggerData *
face_trigger(FunctionCallInfo fcinfo, const char *name)
{
	TriggerData *trigger = (TriggerData *) fcinfo->context;

	if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_INSTEAD(trigger->tg_event) ||
		!face_is_view(RelationGetRelid(trigger->tg_relation), name))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("this function must be called as a trigger of view cron.%s", name));
	return trigger;
}

void
face_need_update(void)
{
	if (!tables_have_chains())
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("version 1.0 of extension \"qcron\" cannot load pg_cron's rows"),
				errhint("Run ALTER EXTENSION qcron UPDATE first."));
}
