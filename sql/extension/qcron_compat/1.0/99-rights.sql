-- The views need an owner who can read qcron's tables, and the triggers run as
-- whoever writes.  REASSIGN OWNED cannot take them from the bootstrap superuser.
DO $$
DECLARE
    object record;
BEGIN
    FOR object IN
        SELECT o.type, o.identity
        FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid, pg_identify_object(d.classid, d.objid, 0) o
        WHERE d.refclassid = 'pg_extension'::regclass AND e.extname = '@extension@'
          AND o.type IN ('schema', 'view', 'function')
    LOOP
        EXECUTE format('ALTER %s %s OWNER TO %s', object.type, object.identity, 10::regrole);
    END LOOP;
END
$$;

-- The installer's default privileges must not reach the views: TRIGGER would run code as
-- whoever writes, and a right to write would lock qcron's tables.
DO $$
DECLARE
    view regclass;
    grantee text;
BEGIN
    FOR view, grantee IN
        SELECT DISTINCT c.oid, CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END
        FROM pg_class c, aclexplode(c.relacl) AS a
        WHERE (c.relnamespace = 'cron'::regnamespace OR c.oid = ANY ('{qcron.pg_cron_jobs, qcron.pg_cron_runs}'::regclass[]))
          AND a.grantee <> 10
    LOOP
        EXECUTE format('REVOKE ALL ON %s FROM %s', view, grantee);
    END LOOP;
END
$$;
GRANT SELECT ON qcron.pg_cron_jobs, qcron.pg_cron_runs TO PUBLIC;
GRANT SELECT, INSERT, UPDATE, DELETE ON cron.job TO PUBLIC;
GRANT SELECT, DELETE ON cron.job_run_details TO PUBLIC;
