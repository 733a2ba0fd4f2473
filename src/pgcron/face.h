/*
 * face.h
 *		Which extension has the schema cron: qcron_compat, the stand-in, or the real pg_cron.
 */
#ifndef QCRON_PGCRON_FACE_H
#define QCRON_PGCRON_FACE_H

#include "commands/trigger.h"

#define JOB_VIEW "job"
#define RUN_VIEW "job_run_details"

/* Whether a relation is the view of this name, in qcron_compat or in the stand-in. */
extern bool face_is_view(Oid relid, const char *name);

/* The view cron.job, or InvalidOid. */
extern Oid face_job_view(void);

/* Whether this database has the stand-in for pg_cron. */
extern bool face_is_stand_in(void);

/* Whether it has the tables of the real pg_cron. */
extern bool face_has_real_tables(void);

/* cron.runid_seq or cron.jobid_seq, or InvalidOid. */
extern Oid face_sequence(bool of_runs);

/* As in pg_cron, a role that bypasses row security sees every row, and others their own. */
extern bool face_sees_all(void);

/* The code for an error that pg_cron raises without one.  The stand-in does so too. */
extern int face_errcode(int fitting);

/* The call of an INSTEAD OF trigger on the view of this name.  Any other is an error. */
extern TriggerData *face_trigger(FunctionCallInfo fcinfo, const char *name);

/* An error while extension qcron is at 1.0, which has no place for pg_cron's rows. */
extern void face_need_update(void);

#endif
