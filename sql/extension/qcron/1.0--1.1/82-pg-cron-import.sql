
-- Copying pg_cron's jobs while pg_cron goes on running them.

-- Another table of that name would let its owner choose whom a command runs as.
CREATE FUNCTION qcron.need_pg_cron_tables() RETURNS void
    LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid JOIN pg_class c ON c.oid = d.objid
                   WHERE (d.classid, d.refclassid) = ('pg_class'::regclass, 'pg_extension'::regclass)
                     AND d.objid = to_regclass('cron.job') AND c.relkind = 'r'
                     AND d.deptype = 'e' AND e.extname = 'pg_cron') THEN
        RAISE undefined_object USING
            MESSAGE = 'extension "pg_cron" is not installed in this database',
            HINT = CASE WHEN EXISTS (SELECT FROM pg_extension WHERE extname = 'pg_cron')
                        THEN 'The extension of that name is qcron''s stand-in, whose jobs are qcron''s already.'
                        ELSE 'Import in the database that cron.database_name names, before dropping pg_cron.' END;
    END IF;
END
$$;
COMMENT ON FUNCTION qcron.need_pg_cron_tables IS 'internal: an error unless cron.job is the real pg_cron''s table';

-- Beside its runners, a server needs slots for qcron's launcher and scheduler, for the launcher of logical
-- replication, and for one more worker, such as pg_cron's own.
CREATE FUNCTION qcron.advise_on_pg_cron_workers() RETURNS void
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    workers integer := (SELECT max_workers FROM qcron.status);
    slots integer := current_setting('max_worker_processes');
    peak integer;
    finding text;
BEGIN
    SELECT max(running) INTO peak
    FROM (SELECT sum(change) OVER (ORDER BY at) AS running
          FROM (SELECT start_time, end_time FROM cron.job_run_details WHERE start_time < end_time
                ORDER BY runid DESC LIMIT 100000) AS newest,
               LATERAL (VALUES (start_time, 1), (end_time, -1)) AS event (at, change)) AS load;
    finding := format('up to %s of pg_cron''s jobs ran at once, which needs qcron.max_workers = %s and '
                      'max_worker_processes = %s', peak, peak, peak + 4);
    IF peak > workers OR peak + 4 > slots THEN
        RAISE WARNING '%', finding USING
            DETAIL = format('This server has %s and %s, so runs would wait their turn.', workers, slots),
            HINT = format('Run ALTER SYSTEM SET qcron.max_workers = %s; ALTER SYSTEM SET max_worker_processes = %s; '
                          'and restart the server.', greatest(peak, workers), greatest(peak + 4, slots));
    ELSIF peak IS NOT NULL THEN
        RAISE NOTICE '%', finding USING DETAIL = format('This server has %s and %s, which is enough.', workers, slots);
    END IF;
END
$$;
COMMENT ON FUNCTION qcron.advise_on_pg_cron_workers IS 'internal: prints the settings that pg_cron''s history calls for';

CREATE OR REPLACE FUNCTION qcron.import_pg_cron(paused boolean DEFAULT true)
    RETURNS TABLE (jobid bigint, job_id bigint, name text, owner text, outcome text,
                   active boolean, zone text, note text)
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    original record;
    problem text;
BEGIN
    PERFORM qcron.need_pg_cron_tables();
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

    PERFORM qcron.advise_on_pg_cron_workers();
    SELECT s.problem INTO problem FROM qcron.status s;
    IF problem IS NOT NULL THEN
        RAISE WARNING '%', problem;
    END IF;
END
$$;
