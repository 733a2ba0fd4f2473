-- pg_cron's functions.  They run with the caller's rights and look up no name in
-- schema qcron, so USAGE on schema cron is all that a role needs.

CREATE FUNCTION cron.schedule(schedule text, command text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_pgcron_schedule_unnamed' LANGUAGE C STRICT;
COMMENT ON FUNCTION cron.schedule(text, text) IS 'schedule a job without a name; gives its id';

CREATE FUNCTION cron.schedule(job_name text, schedule text, command text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_pgcron_schedule' LANGUAGE C;
COMMENT ON FUNCTION cron.schedule(text, text, text) IS 'schedule a job, or change the one of that name; gives its id';

CREATE FUNCTION cron.schedule_in_database(job_name text, schedule text, command text, database text,
        username text DEFAULT NULL, active boolean DEFAULT true) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_pgcron_schedule' LANGUAGE C;
COMMENT ON FUNCTION cron.schedule_in_database IS 'schedule a job that runs in another database; gives its id';

CREATE FUNCTION cron.alter_job(job_id bigint, schedule text DEFAULT NULL, command text DEFAULT NULL,
        database text DEFAULT NULL, username text DEFAULT NULL, active boolean DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_pgcron_alter_job' LANGUAGE C;
COMMENT ON FUNCTION cron.alter_job IS 'change what is given of a job';

CREATE FUNCTION cron.unschedule(job_id bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_pgcron_unschedule_id' LANGUAGE C STRICT;
COMMENT ON FUNCTION cron.unschedule(bigint) IS 'remove a job; an error if there is none';

CREATE FUNCTION cron.unschedule(job_name text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_pgcron_unschedule_name' LANGUAGE C STRICT;
COMMENT ON FUNCTION cron.unschedule(text) IS 'remove one''s own job of that name; an error if there is none';
