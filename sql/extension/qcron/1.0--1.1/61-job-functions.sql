-- Chains, pools, and runs that are asked for.  Like 1.0's calls, they check the caller's rights in C.

-- They take all the options of qcron.schedule, so that one that does not apply gets an error that says so.
DO $$
DECLARE
    options CONSTANT text := '
        zone text DEFAULT NULL, calendar text DEFAULT NULL,
        starts_at timestamptz DEFAULT NULL, ends_at timestamptz DEFAULT NULL,
        on_overlap text DEFAULT NULL, on_misfire text DEFAULT NULL, misfire_after interval DEFAULT NULL,
        timeout interval DEFAULT NULL, retries integer DEFAULT NULL, retry_delay interval DEFAULT NULL,
        pause_after integer DEFAULT NULL, priority integer DEFAULT NULL, jitter interval DEFAULT NULL,
        settings text[] DEFAULT NULL, run_as regrole DEFAULT NULL, database text DEFAULT NULL,
        keep_runs integer DEFAULT NULL';
    template CONSTANT text :=
        'CREATE FUNCTION qcron.%1$I(%2$s, %3$s) RETURNS bigint AS ''MODULE_PATHNAME'', ''qcron_%1$s'' LANGUAGE C';
BEGIN
    EXECUTE format(template, 'schedule_after',
        'name text, after text[], command text, run_if text DEFAULT ''succeeded''', options);
    EXECUTE format(template, 'schedule_on_failure', 'name text, command text', options);
    EXECUTE format(template, 'run_later',
        'command text, args text[] DEFAULT NULL, at timestamptz DEFAULT NULL', options);
END
$$;
COMMENT ON FUNCTION qcron.schedule_after IS 'run a command when other jobs have ended; gives the job''s id';
COMMENT ON FUNCTION qcron.schedule_on_failure IS 'run a command when a fire of another job has failed; gives the job''s id';
COMMENT ON FUNCTION qcron.run_later IS 'run one command after this transaction commits; gives the run''s id';

CREATE FUNCTION qcron.set_pool(name text, pool text, owner regrole DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_set_pool' LANGUAGE C;
COMMENT ON FUNCTION qcron.set_pool IS 'put a job in a pool, or with NULL take it out';

CREATE FUNCTION qcron.set_pool_size(pool text, size integer, owner regrole DEFAULT NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'qcron_set_pool_size' LANGUAGE C;
COMMENT ON FUNCTION qcron.set_pool_size IS 'set how many of a pool''s runs may go on at once';

CREATE FUNCTION qcron.backfill(name text, start timestamptz, stop timestamptz, owner regrole DEFAULT NULL) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_backfill' LANGUAGE C;
COMMENT ON FUNCTION qcron.backfill IS 'run a job''s fires from start and before stop, one at a time; gives their number';

CREATE FUNCTION qcron.rerun(run_id bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_rerun' LANGUAGE C;
COMMENT ON FUNCTION qcron.rerun IS 'run an ended run again, for the same fire; gives the new run''s id';

CREATE FUNCTION qcron.cancel_run(run_id bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_cancel_run' LANGUAGE C STRICT;
COMMENT ON FUNCTION qcron.cancel_run IS 'stop one running or queued run; false if there was none';
