-- The calls that change jobs.  They run with the caller's rights and check them
-- in C, so USAGE on the schema is all that a role needs.

-- Five functions share one list of options, in which NULL means "not given".
DO $$
DECLARE
    options CONSTANT pg_catalog.text := '
        zone text DEFAULT NULL, calendar text DEFAULT NULL,
        starts_at timestamptz DEFAULT NULL, ends_at timestamptz DEFAULT NULL,
        on_overlap text DEFAULT NULL, on_misfire text DEFAULT NULL, misfire_after interval DEFAULT NULL,
        timeout interval DEFAULT NULL, retries integer DEFAULT NULL, retry_delay interval DEFAULT NULL,
        pause_after integer DEFAULT NULL, priority integer DEFAULT NULL, jitter interval DEFAULT NULL,
        settings text[] DEFAULT NULL, run_as regrole DEFAULT NULL, database text DEFAULT NULL,
        keep_runs integer DEFAULT NULL';
    template CONSTANT pg_catalog.text :=
        'CREATE FUNCTION qcron.%I(name text, %s) RETURNS %s AS ''MODULE_PATHNAME'', %L LANGUAGE C';
BEGIN
    EXECUTE pg_catalog.format(template, 'schedule',
        'schedule @extschema@.cronexpr, command text,' || options, 'bigint', 'qcron_schedule');
    EXECUTE pg_catalog.format(template, 'schedule_every',
        'every interval, command text,' || options, 'bigint', 'qcron_schedule');
    EXECUTE pg_catalog.format(template, 'schedule_at',
        'at timestamptz, command text,' || options, 'bigint', 'qcron_schedule');
    EXECUTE pg_catalog.format(template, 'schedule_at_startup',
        'command text,' || options, 'bigint', 'qcron_schedule');
    EXECUTE pg_catalog.format(template, 'alter_job',
        'schedule @extschema@.cronexpr DEFAULT NULL, command text DEFAULT NULL,
         every interval DEFAULT NULL, at timestamptz DEFAULT NULL,' || options ||
        ', reset text[] DEFAULT NULL, owner regrole DEFAULT NULL', 'void', 'qcron_alter_job');
END
$$;
COMMENT ON FUNCTION qcron.schedule IS 'run a command on a cron schedule; gives the job''s id';
COMMENT ON FUNCTION qcron.schedule_every IS 'run a command at a fixed rate; gives the job''s id';
COMMENT ON FUNCTION qcron.schedule_at IS 'run a command once; gives the job''s id';
COMMENT ON FUNCTION qcron.schedule_at_startup IS 'run a command at each server start or promotion; gives the job''s id';
COMMENT ON FUNCTION qcron.alter_job IS 'change what is given, and put the options in reset back to their defaults';

CREATE FUNCTION qcron.unschedule(name text, owner regrole DEFAULT NULL) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_unschedule' LANGUAGE C;
COMMENT ON FUNCTION qcron.unschedule IS 'remove a job; false if there was none';

CREATE FUNCTION qcron.pause(name text, owner regrole DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_pause' LANGUAGE C;
COMMENT ON FUNCTION qcron.pause IS 'stop a job from firing';

CREATE FUNCTION qcron.resume(name text, owner regrole DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_resume' LANGUAGE C;
COMMENT ON FUNCTION qcron.resume IS 'let a paused job fire again, from now on';

CREATE FUNCTION qcron.cancel(name text, owner regrole DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_cancel' LANGUAGE C;
COMMENT ON FUNCTION qcron.cancel IS 'stop a job''s running and queued runs';

CREATE FUNCTION qcron.run_now(name text, owner regrole DEFAULT NULL) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_run_now' LANGUAGE C;
COMMENT ON FUNCTION qcron.run_now IS 'queue one more run of a job; gives the run''s id';

CREATE FUNCTION qcron.delete_run(run_id bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_delete_run' LANGUAGE C STRICT;
COMMENT ON FUNCTION qcron.delete_run IS 'remove an ended run from the history; false if there was none';

CREATE FUNCTION qcron.scheduled_at() RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'qcron_scheduled_at' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.scheduled_at IS 'inside a job, the fire that this run is for; elsewhere NULL';
