-- Taking over pg_cron's jobs.  This is no part of qcron_compat, which cannot be
-- created while pg_cron has the schema cron.

CREATE FUNCTION qcron.check_pg_cron_node(nodename text, nodeport integer) RETURNS void
    LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF (nodeport = current_setting('port')::integer
        AND (lower(nodename) IN ('', 'localhost', '127.0.0.1', '::1') OR nodename ~ '^[/@]'
             OR nodename = coalesce(current_setting('cron.host', true), ''))) IS NOT TRUE THEN
        RAISE feature_not_supported USING
            MESSAGE = format('qcron cannot run a job on another server (nodename %L, nodeport %s)',
                             nodename, nodeport),
            HINT = 'Schedule the job on that server, or have its command use dblink.';
    END IF;
END
$$;
COMMENT ON FUNCTION qcron.check_pg_cron_node IS 'internal: refuses a nodename and nodeport of another server';

CREATE FUNCTION qcron.copy_pg_cron_job(jobid bigint, jobname text, schedule text, command text,
        database text, username text, was_active boolean, paused boolean,
        OUT job_id bigint, OUT name text, OUT zone text, OUT active boolean, OUT is_new boolean,
        OUT caveat text)
    AS 'MODULE_PATHNAME', 'qcron_copy_pg_cron_job' LANGUAGE C STRICT;
COMMENT ON FUNCTION qcron.copy_pg_cron_job IS 'internal: one job''s part of qcron.import_pg_cron';

CREATE FUNCTION qcron.import_pg_cron(paused boolean DEFAULT true)
    RETURNS TABLE (jobid bigint, job_id bigint, name text, owner text, outcome text,
                   active boolean, zone text, note text)
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    original record;
    problem text;
BEGIN
    -- Another table of that name would let its owner choose whom a command runs as.
    IF NOT EXISTS (SELECT FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
                   WHERE (d.classid, d.refclassid) = ('pg_class'::regclass, 'pg_extension'::regclass)
                     AND d.objid = to_regclass('cron.job') AND d.deptype = 'e' AND e.extname = 'pg_cron') THEN
        RAISE undefined_object USING
            MESSAGE = 'extension "pg_cron" is not installed in this database',
            HINT = 'Import in the database that cron.database_name names, before dropping pg_cron.';
    END IF;
    IF current_setting('transaction_read_only')::boolean THEN
        RAISE read_only_sql_transaction USING MESSAGE = 'cannot import jobs in a read-only transaction';
    END IF;

    FOR original IN SELECT * FROM cron.job j ORDER BY j.jobid LOOP
        jobid := original.jobid;
        owner := original.username;
        BEGIN
            PERFORM qcron.check_pg_cron_node(original.nodename, original.nodeport);
            SELECT c.job_id, c.name, CASE WHEN c.is_new THEN 'imported' ELSE 'updated' END,
                   c.active, c.zone, c.caveat
            INTO job_id, name, outcome, active, zone, note
            FROM qcron.copy_pg_cron_job(original.jobid, coalesce(original.jobname::text, ''),
                     original.schedule, original.command, original.database, original.username,
                     original.active, paused IS NOT FALSE) c;
        EXCEPTION
            WHEN transaction_rollback OR insufficient_resources THEN
                RAISE;
            WHEN OTHERS THEN
                SELECT NULL, original.jobname, 'skipped', NULL, NULL, SQLERRM
                INTO job_id, name, outcome, active, zone, note;
                -- For a caller who does not read the rows, and drops pg_cron next.
                RAISE WARNING 'pg_cron''s job % was not imported: %', jobid, note;
        END;
        RETURN NEXT;
    END LOOP;

    SELECT s.problem INTO problem FROM qcron.status s;
    IF problem IS NOT NULL THEN
        RAISE WARNING '%', problem;
    END IF;
END
$$;
COMMENT ON FUNCTION qcron.import_pg_cron IS 'copy the jobs of pg_cron in this database, and report on each';
