-- Whoever owns the tables can lift their guard, and so run SQL as anyone.  The
-- bootstrap superuser is the one owner whom REASSIGN OWNED cannot replace.
DO $$
DECLARE
    object pg_catalog.text;
BEGIN
    FOR object IN
        VALUES ('SCHEMA qcron'), ('TYPE qcron.role_ref')
        UNION ALL
        SELECT 'TABLE ' || oid::pg_catalog.regclass FROM pg_catalog.pg_class
        WHERE relnamespace = 'qcron'::pg_catalog.regnamespace AND relkind IN ('r', 'v', 'S')
        UNION ALL
        SELECT 'FUNCTION ' || oid::pg_catalog.regprocedure FROM pg_catalog.pg_proc
        WHERE pronamespace = 'qcron'::pg_catalog.regnamespace
    LOOP
        EXECUTE pg_catalog.format('ALTER %s OWNER TO %s', object, 10::pg_catalog.regrole);
    END LOOP;
END
$$;
