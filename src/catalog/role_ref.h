/*
 * role_ref.h
 *		qcron.role_ref, the type of every owner column.
 */
#ifndef QCRON_CATALOG_ROLE_REF_H
#define QCRON_CATALOG_ROLE_REF_H

/*
 * A role's OID, or a negative number for a role that is gone.  Stored and
 * indexed as a bigint.
 */
typedef int64 RoleRef;

/* InvalidOid for a role that is known to be gone. */
static inline Oid
role_ref_oid(RoleRef ref)
{
	return ref > 0 ? (Oid) ref : InvalidOid;
}

/* The number that stands for a role of this name that does not exist. */
extern RoleRef role_ref_of_missing(const char *name);

/* Whether the current user has the privileges of this owner. */
extern bool role_ref_is_mine(RoleRef ref);

#endif
