
-- The way back.  The result is a script, since the real pg_cron and the stand-in cannot be installed at the same time.

-- Jobs of qcron's own are left out, since they go on running here.  One whose schedule was set through schema qcron
-- is inactive, since pg_cron might read that text otherwise.  cron.unschedule took a name before pg_cron 1.5.
CREATE FUNCTION qcron.export_pg_cron() RETURNS SETOF text
    LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET DateStyle = ISO AS $$
BEGIN
    IF NOT (SELECT rolsuper FROM pg_roles WHERE rolname = current_user) THEN
        RAISE insufficient_privilege USING MESSAGE = 'must be superuser to export jobs to pg_cron';
    ELSIF NOT EXISTS (SELECT FROM pg_class WHERE oid = to_regclass('cron.job') AND relkind = 'v')
          OR NOT EXISTS (SELECT FROM pg_extension WHERE extname = 'pg_cron') THEN
        RAISE undefined_object USING MESSAGE = 'the stand-in for pg_cron is not installed in this database';
    END IF;

    RETURN NEXT format('SET client_encoding = %L;', pg_client_encoding());
    RETURN NEXT 'CREATE EXTENSION IF NOT EXISTS pg_cron;';
    RETURN QUERY
        SELECT format('INSERT INTO cron.job VALUES (%s, %L, %L, %L, %s, %L, %L, %L, %L);', r.jobid, r.schedule, r.command,
                      r.nodename, r.nodeport, r.database, r.username, r.active AND j.pg_cron_text IS NOT NULL, r.jobname)
        FROM qcron.pg_cron_job_rows r JOIN qcron.job j ON coalesce(j.pg_cron_id, j.job_id) = r.jobid
        WHERE j.tombstone = 0 AND coalesce(j.pg_cron_made, j.pg_cron_text IS NOT NULL)
        ORDER BY r.jobid;
    RETURN QUERY
        SELECT format('INSERT INTO cron.job_run_details SELECT (%L::cron.job_run_details).* ON CONFLICT DO NOTHING;', r)
        FROM qcron.pg_cron_run_rows r ORDER BY r.runid;
    RETURN QUERY
        SELECT format('SELECT FROM setval(%L, %s, %L);', 'cron.jobid_seq', last_value, is_called) FROM cron.jobid_seq
        UNION ALL
        SELECT format('SELECT FROM setval(%L, %s, %L);', 'cron.runid_seq', last_value, is_called) FROM cron.runid_seq;
    RETURN QUERY
        SELECT CASE WHEN statement ~ 'cron\.unschedule\(pg_catalog\.text\)'
                    THEN format('DO %L;', format('BEGIN %s; EXCEPTION WHEN undefined_function THEN %s; END', statement,
                                                 replace(statement, 'pg_catalog.text', 'pg_catalog.name')))
                    ELSE statement || ';' END
        FROM qcron.pg_cron_grants(true) AS statement
        WHERE statement !~ ' TO pg_database_owner$';
END
$$;
COMMENT ON FUNCTION qcron.export_pg_cron IS 'a script that gives the real pg_cron the jobs, history, ids and grants of the stand-in';
