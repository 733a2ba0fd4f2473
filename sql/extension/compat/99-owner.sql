-- The views need an owner who can read qcron's tables, and the triggers run as
-- whoever writes.  REASSIGN OWNED cannot take them from the bootstrap superuser.
DO $$
DECLARE
    object record;
BEGIN
    FOR object IN
        SELECT o.type, o.identity
        FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid, pg_identify_object(d.classid, d.objid, 0) o
        WHERE d.refclassid = 'pg_extension'::regclass AND e.extname = 'qcron_compat'
          AND o.type IN ('schema', 'view', 'function')
    LOOP
        EXECUTE format('ALTER %s %s OWNER TO %s', object.type, object.identity, 10::regrole);
    END LOOP;
END
$$;
