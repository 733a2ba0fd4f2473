/*
 * role_ref.c
 *		qcron.role_ref, the type of every owner column.
 *
 * regrole would not do: it dumps a dropped role as its OID, which may be
 * someone else's where the dump is restored.  This type dumps such a role as a
 * negative number, which is nobody's anywhere.  Different roles get different
 * numbers, so keys that include an owner stay unique.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/varlena.h"

#include "catalog/role_ref.h"

PG_FUNCTION_INFO_V1(qcron_role_ref_in);
PG_FUNCTION_INFO_V1(qcron_role_ref_out);
PG_FUNCTION_INFO_V1(qcron_role_of);

bool
role_ref_is_mine(RoleRef ref)
{
	return superuser() || (ref > 0 && has_privs_of_role(GetUserId(), role_ref_oid(ref)));
}

/* An error here would cost a restore every other owner's rows as well. */
static RoleRef
missing_role(const char *name)
{
	static RoleRef last_reported = 0;
	uint64 hash = hash_bytes_extended((const unsigned char *) name, (int) strlen(name), 0);
	RoleRef ref = -(RoleRef) (hash >> 2) - 1;

	if (ref != last_reported)
		ereport(WARNING, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("role \"%s\" does not exist", name),
				errdetail(
					"Its jobs and calendars are kept without an owner, and its jobs do not run."));
	last_reported = ref;
	return ref;
}

Datum
qcron_role_ref_in(PG_FUNCTION_ARGS)
{
	const char *input = PG_GETARG_CSTRING(0);
	List *names;
	Oid role;

	if (input[0] == '-')
		PG_RETURN_INT64(pg_strtoint64(input));

	if (!SplitIdentifierString(pstrdup(input), '.', &names) || list_length(names) != 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_NAME), errmsg("invalid role name \"%s\"", input));

	role = get_role_oid(linitial(names), true);
	PG_RETURN_INT64(OidIsValid(role) ? (RoleRef) role : missing_role(linitial(names)));
}

Datum
qcron_role_ref_out(PG_FUNCTION_ARGS)
{
	RoleRef ref = PG_GETARG_INT64(0);
	const char *name = ref > 0 ? GetUserNameFromId(role_ref_oid(ref), true) : NULL;

	if (name != NULL)
		PG_RETURN_CSTRING(pstrdup(quote_identifier(name)));
	PG_RETURN_CSTRING(psprintf("-" UINT64_FORMAT, ref > 0 ? (uint64) ref : -(uint64) ref));
}

Datum
qcron_role_of(PG_FUNCTION_ARGS)
{
	PG_RETURN_OID(role_ref_oid(PG_GETARG_INT64(0)));
}
