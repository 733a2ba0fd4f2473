/*
 * target.c
 *		The job that a call names.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "jobs/api/api.h"
#include "jobs/api/job_store.h"
#include "jobs/api/options.h"
#include "jobs/api/target.h"

void
target_name(NullableDatum name, NullableDatum owner, Target *target)
{
	api_begin_change();
	target->name = options_name(name);
	target->owner = owner.isnull ? GetUserId() : DatumGetObjectId(owner.value);
	options_check_owner(role_ref_oid(target->owner));
	if (target->owner == InvalidOid)
		target->owner = job_store_missing_owner(target->name);
}

void
target_is_missing(const Target *target, bool owner_implied)
{
	ereport(
		ERROR, errcode(ERRCODE_UNDEFINED_OBJECT), errmsg("job \"%s\" does not exist", target->name),
		owner_implied ? errhint("Names are per owner. For another role's job, give owner.") : 0);
}

void
target_need(NullableDatum name, NullableDatum owner, JobFinder find, Target *target)
{
	target_name(name, owner, target);
	if (!find(target->name, target->owner, &target->job))
		target_is_missing(target, owner.isnull);
}

void
target_unlock(const Target *target)
{
	job_store_unlock(target->name, target->owner);
}
