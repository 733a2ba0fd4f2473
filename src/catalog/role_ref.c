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
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/varlena.h"

#include "catalog/role_ref.h"
#include "pg_version.h"

PG_FUNCTION_INFO_V1(qcron_role_ref_in);
PG_FUNCTION_INFO_V1(qcron_role_ref_out);
PG_FUNCTION_INFO_V1(qcron_role_ref_recv);
PG_FUNCTION_INFO_V1(qcron_role_ref_send);
PG_FUNCTION_INFO_V1(qcron_role_of);

bool
role_ref_is_mine(RoleRef ref)
{
	return superuser() || (ref > 0 && has_privs_of_role(GetUserId(), role_ref_oid(ref)));
}

RoleRef
role_ref_of_missing(const char *name)
{
	uint64 hash = hash_bytes_extended((const unsigned char *) name, (int) strlen(name), 0);

	return -(RoleRef) (hash >> 2) - 1;
}

/* An error here would cost a restore every other owner's rows as well. */
static RoleRef
missing_role(const char *name)
{
	static RoleRef last_reported = 0;
	RoleRef ref = role_ref_of_missing(name);

	if (ref != last_reported)
		ereport(WARNING, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("role \"%s\" does not exist", name),
				errdetail(
					"Its jobs and calendars are kept without an owner, and its jobs do not run."));
	last_reported = ref;
	return ref;
}

/* Reads a role's name, or the negative number of one that is gone.  A soft error gives 0. */
static RoleRef
read_role_ref(const char *input, Node *escontext)
{
	List *names;

	if (input[0] == '-')
	{
		char *end;
		RoleRef gone;

		errno = 0;
		gone = strtoi64(input, &end, 10);
		if (errno == 0 && end != input && *end == '\0')
			return gone;
	}
	else if (SplitIdentifierString(pstrdup(input), '.', &names) && list_length(names) == 1)
	{
		Oid role = get_role_oid(linitial(names), true);

		return OidIsValid(role) ? (RoleRef) role : missing_role(linitial(names));
	}

	errsave(escontext, errcode(ERRCODE_INVALID_NAME), errmsg("invalid role name \"%s\"", input),
			errhint("Write one name, in double quotes if it is not a plain identifier."));
	return 0;
}

static char *
print_role_ref(RoleRef ref)
{
	const char *name = ref > 0 ? GetUserNameFromId(role_ref_oid(ref), true) : NULL;

	if (name != NULL)
		return pstrdup(quote_identifier(name));
	return psprintf("-" UINT64_FORMAT, ref > 0 ? (uint64) ref : -(uint64) ref);
}

Datum
qcron_role_ref_in(PG_FUNCTION_ARGS)
{
	PG_RETURN_INT64(read_role_ref(PG_GETARG_CSTRING(0), fcinfo->context));
}

Datum
qcron_role_ref_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(print_role_ref(PG_GETARG_INT64(0)));
}

/* The binary form is the text too, since an OID may be another role's where it is received. */
Datum
qcron_role_ref_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length;

	PG_RETURN_INT64(
		read_role_ref(pq_getmsgtext(message, message->len - message->cursor, &length), NULL));
}

Datum
qcron_role_ref_send(PG_FUNCTION_ARGS)
{
	const char *printed = print_role_ref(PG_GETARG_INT64(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendtext(&message, printed, (int) strlen(printed));
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

Datum
qcron_role_of(PG_FUNCTION_ARGS)
{
	PG_RETURN_OID(role_ref_oid(PG_GETARG_INT64(0)));
}
