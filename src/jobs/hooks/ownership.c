/*
 * ownership.c
 *		What REASSIGN OWNED and DROP OWNED do to jobs and calendars.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"

#include "calendar/calendar.h"
#include "jobs/api/commit.h"
#include "jobs/api/job_store.h"
#include "jobs/hooks/hooks.h"
#include "jobs/store/pool.h"
#include "jobs/store/tables.h"

/* Copies of the role's rows, those of unscheduled jobs included. */
static List *
jobs_of(Oid role)
{
	List *jobs = NIL;
	RowScan scan;
	HeapTuple tuple;

	scan_init(&scan, &job_table, NULL);
	while ((tuple = scan_next(&scan)) != NULL)
	{
		Job job;

		CHECK_FOR_INTERRUPTS();
		job_from_tuple(tuple, &job);
		if (job_owner(&job) == role)
			jobs = lappend(jobs, heap_copytuple(tuple));
	}
	scan_end(&scan);
	return jobs;
}

/* Locks and gives a name that the heir has no job of. */
static char *
lock_free_name(const Job *job, Oid heir)
{
	char *original = job_text(job, JOB_NAME);
	char *name = original;
	Job clash;

	for (int tries = 1; job_store_lock(name, heir, &clash); tries++)
	{
		char *suffix = psprintf(" (%d)", tries + 1);
		int room = MAX_JOB_NAME_BYTES - (int) strlen(suffix);

		job_store_unlock(name, heir);
		name = psprintf("%s%s",
						pnstrdup(original, pg_mbcliplen(original, (int) strlen(original), room)),
						suffix);
	}
	if (name != original)
		ereport(NOTICE, errmsg("job \"%s\" is renamed to \"%s\"", original, name));
	return name;
}

/* Paused, or one role's SQL would start running with another's rights. */
static void
hand_over(Job *job, Oid heir)
{
	char *name = lock_free_name(job, heir);

	job_store_pause(job, psprintf("it was reassigned from role \"%s\"",
								  GetUserNameFromId(job_owner(job), false)));
	job_set(job, JOB_NAME, CStringGetTextDatum(name));
	job_set(job, JOB_OWNER, Int64GetDatum(heir));
	job_store_write(job);
	job_store_unlock(name, heir);
}

/* With no heir, the jobs and their history go. */
static void
dispose_of_jobs(Oid role, Oid heir)
{
	ListCell *cell;

	if (tables_have_chains())
	{
		job_store_lock_chains(role);
		pool_dispose(role, heir);
	}
	foreach (cell, jobs_of(role))
	{
		Job job;
		char *name;

		/* The history of an unscheduled job expires by itself. */
		job_from_tuple(lfirst(cell), &job);
		if (job_is_removed(&job))
			continue;

		/* What run_later was asked for must not run with the heir's rights either. */
		if (job_is_carrier(&job))
		{
			job_store_remove(&job, false);
			continue;
		}

		name = job_text(&job, JOB_NAME);
		if (job_store_lock(name, role, &job))
		{
			if (OidIsValid(heir))
				hand_over(&job, heir);
			else
				job_store_remove(&job, false);
		}
		job_store_unlock(name, role);
	}
}

void
ownership_reassign(const ReassignOwnedStmt *statement)
{
	Oid heir = get_rolespec_oid(statement->newrole, false);
	ListCell *cell;

	if (!OidIsValid(tables_identity()))
		return;
	foreach (cell, statement->roles)
	{
		Oid role = get_rolespec_oid(lfirst(cell), false);

		if (role == heir)
			continue;
		dispose_of_jobs(role, heir);
		calendar_reassign_owned(role, heir);
	}
}

void
ownership_drop(const DropOwnedStmt *statement)
{
	ListCell *cell;

	/* The extension itself may have been among what was dropped. */
	if (!OidIsValid(tables_identity()))
	{
		request_alert_at_commit(ALERT_DATABASE);
		return;
	}

	/* All jobs first, since one role's job may use another's calendar. */
	foreach (cell, statement->roles)
		dispose_of_jobs(get_rolespec_oid(lfirst(cell), false), InvalidOid);
	foreach (cell, statement->roles)
		calendar_drop_owned(get_rolespec_oid(lfirst(cell), false));
}
