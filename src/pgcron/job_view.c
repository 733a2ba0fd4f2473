/*
 * job_view.c
 *		What the view cron.job computes, and writing through it.
 *
 * The server has checked the caller's privilege on the view, and the view shows
 * only rows that the caller may see.  Seeing a job is not enough to change it:
 * whoever can set a job's command can act as its owner.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"

#include "jobs/api/api.h"
#include "jobs/store/state.h"
#include "pgcron/face.h"
#include "pgcron/find.h"
#include "pgcron/load.h"
#include "pgcron/nodes.h"
#include "pgcron/obey.h"
#include "pgcron/store.h"

PG_FUNCTION_INFO_V1(qcron_pgcron_shows);
PG_FUNCTION_INFO_V1(qcron_pgcron_shows_all);
PG_FUNCTION_INFO_V1(qcron_pgcron_is_active);
PG_FUNCTION_INFO_V1(qcron_pgcron_write_job);
PG_FUNCTION_INFO_V1(qcron_pgcron_finish_jobs);

static bool
is_visible(Oid owner)
{
	return owner == GetUserId() || face_sees_all();
}

Datum
qcron_pgcron_shows(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(is_visible(PG_GETARG_OID(0)));
}

Datum
qcron_pgcron_shows_all(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(face_sees_all());
}

Datum
qcron_pgcron_is_active(PG_FUNCTION_ARGS)
{
	JobState state;
	Timing timing;
	Job job;

	if (!job_fetch(PG_GETARG_INT64(0), &job) || !is_visible(job_owner(&job)))
		PG_RETURN_BOOL(false);
	if (obey_is_held(&job))
		PG_RETURN_BOOL(true);

	/* The scheduler finds a dropped owner only at the next fire. */
	job_state_fetch(PG_GETARG_INT64(0), &state);
	PG_RETURN_BOOL(job_is_active(&job, &state) && job_timing(&job, TIME_MIN, &timing) == HALT_NONE);
}

static void
read_row(const TriggerData *trigger, HeapTuple tuple, NullableDatum *row)
{
	for (int column = 0; column < ROW_COLUMNS; column++)
		row[column].value = heap_getattr(tuple, column + 1, RelationGetDescr(trigger->tg_relation),
										 &row[column].isnull);
}

static void
refuse_nulls(const NullableDatum *row)
{
	for (int column = ROW_SCHEDULE; column < ROW_JOBNAME; column++)
	{
		if (row[column].isnull)
			ereport(ERROR, errcode(ERRCODE_NOT_NULL_VIOLATION),
					errmsg("only column \"jobname\" of cron.job can be null"));
	}
}

static void
refuse_jobid(void)
{
	ereport(ERROR, errcode(ERRCODE_GENERATED_ALWAYS),
			errmsg("column \"jobid\" of cron.job cannot be set"));
}

static void
set_node(JobChange *change, const NullableDatum *row)
{
	nodes_set(change, TextDatumGetCString(row[ROW_NODENAME].value),
			  DatumGetInt32(row[ROW_NODEPORT].value));
}

static HeapTuple
insert_job(const TriggerData *trigger)
{
	NullableDatum row[ROW_COLUMNS];
	JobChange change = {0};
	int attnum = ROW_JOBID + 1;
	bool isnull = false;
	Datum jobid;

	read_row(trigger, trigger->tg_trigtuple, row);
	refuse_nulls(row);
	if (!row[ROW_JOBID].isnull)
	{
		if (!superuser())
			refuse_jobid();
		load_job(row);
		return trigger->tg_trigtuple;
	}

	set_node(&change, row);
	pgcron_read_change(&change, row[ROW_SCHEDULE], row[ROW_COMMAND], row[ROW_DATABASE]);
	pgcron_identify(&change, pgcron_owner(row[ROW_USERNAME],
										  "must be superuser to create a job for another role"));
	jobid = Int64GetDatum(
		pgcron_store_new(row[ROW_JOBNAME].isnull ? NULL : pgcron_read_name(row[ROW_JOBNAME]),
						 &change, DatumGetBool(row[ROW_ACTIVE].value)));
	return heap_modify_tuple_by_cols(trigger->tg_trigtuple, RelationGetDescr(trigger->tg_relation),
									 1, &attnum, &jobid, &isnull);
}

/* Gives the new values that differ, and NULL for the rest.  False if none does. */
static bool
find_changes(const TriggerData *trigger, const NullableDatum *old, const NullableDatum *new,
			 NullableDatum *changes)
{
	bool any = false;

	for (int column = 0; column < ROW_COLUMNS; column++)
	{
		const FormData_pg_attribute *type =
			TupleDescAttr(RelationGetDescr(trigger->tg_relation), column);
		bool same = old[column].isnull || new[column].isnull
						? old[column].isnull == new[column].isnull
						: datum_image_eq(old[column].value, new[column].value, type->attbyval,
										 type->attlen);

		changes[column] = (NullableDatum){.value = new[column].value, .isnull = same};
		any |= !same;
	}
	return any;
}

/*
 * Locks the job of a row, unless another session has removed it since the scan,
 * or a join has named it twice.  In qcron_compat a role that sees all jobs has
 * no grant that says it should change them, so its statements pass them over.
 */
static bool
lock_row(int64 jobid, bool to_remove, Job *job)
{
	bool may;

	if (!pgcron_lock(jobid, job))
		return false;
	may = to_remove ? pgcron_may_remove(job) : pgcron_is_mine(job_owner(job));
	if (!may && face_is_stand_in())
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("permission denied for job %lld", (long long) jobid),
				errdetail("Only its owner or a superuser may change a job."));
	if (!may)
		pgcron_unlock(job);
	return may;
}

/* Only what differs is stored, so that another session's change to the rest stands. */
static HeapTuple
update_job(const TriggerData *trigger)
{
	NullableDatum old[ROW_COLUMNS];
	NullableDatum new[ROW_COLUMNS];
	NullableDatum changes[ROW_COLUMNS];
	JobChange change = {0};
	Job job;

	read_row(trigger, trigger->tg_trigtuple, old);
	read_row(trigger, trigger->tg_newtuple, new);
	if (!find_changes(trigger, old, new, changes))
		return trigger->tg_newtuple;
	if (!changes[ROW_JOBID].isnull)
		refuse_jobid();
	refuse_nulls(new);

	if (!changes[ROW_NODENAME].isnull || !changes[ROW_NODEPORT].isnull)
		set_node(&change, new);
	if (!changes[ROW_USERNAME].isnull)
		pgcron_set(&change, JOB_OWNER,
				   ObjectIdGetDatum(
					   pgcron_owner(new[ROW_USERNAME], "must be superuser to alter username")));
	pgcron_read_change(&change, changes[ROW_SCHEDULE], changes[ROW_COMMAND], changes[ROW_DATABASE]);

	if (!lock_row(DatumGetInt64(old[ROW_JOBID].value), false, &job))
		return NULL;
	if (!changes[ROW_JOBNAME].isnull)
		pgcron_set(&change, JOB_NAME,
				   CStringGetTextDatum(new[ROW_JOBNAME].isnull
										   ? pgcron_name_of_unnamed(&job)
										   : pgcron_read_name(new[ROW_JOBNAME])));
	pgcron_store_altered(&job, &change, changes[ROW_ACTIVE]);
	return trigger->tg_newtuple;
}

static HeapTuple
delete_job(const TriggerData *trigger)
{
	NullableDatum row[ROW_COLUMNS];
	Job job;

	read_row(trigger, trigger->tg_trigtuple, row);
	if (!lock_row(DatumGetInt64(row[ROW_JOBID].value), true, &job))
		return NULL;
	pgcron_remove(&job, true);
	return trigger->tg_trigtuple;
}

Datum
qcron_pgcron_write_job(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = face_trigger(fcinfo, JOB_VIEW);

	api_begin_change();
	if (TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
		return PointerGetDatum(insert_job(trigger));
	if (TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return PointerGetDatum(update_job(trigger));
	return PointerGetDatum(delete_job(trigger));
}

/* It has work only after a superuser's load, so it does no harm on anyone's own table. */
Datum
qcron_pgcron_finish_jobs(PG_FUNCTION_ARGS)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("function \"%s\" must be called as a trigger", "job_cache_invalidate"));
	if (superuser())
		nodes_settle();
	return PointerGetDatum(NULL);
}
