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

-- The installer's default privileges must neither open the tables nor close the functions.
-- Granting only now also keeps the installer's name out of pg_init_privs, and so out of dumps.
DO $$
DECLARE
    object pg_catalog.text;
    grantee pg_catalog.text;
BEGIN
    FOR object, grantee IN
        SELECT DISTINCT o.name, CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::pg_catalog.regrole::pg_catalog.text END
        FROM (SELECT 'SCHEMA qcron', nspacl FROM pg_catalog.pg_namespace WHERE nspname = 'qcron'
              UNION ALL
              SELECT 'TABLE ' || oid::pg_catalog.regclass, relacl FROM pg_catalog.pg_class
              WHERE relnamespace = 'qcron'::pg_catalog.regnamespace AND relkind IN ('r', 'S', 'v')) AS o (name, acl),
             pg_catalog.aclexplode(o.acl) AS a
        WHERE a.grantee <> 10
    LOOP
        EXECUTE pg_catalog.format('REVOKE ALL ON %s FROM %s', object, grantee);
    END LOOP;

    -- The database's owner reads everything, to run pg_dump; others read the views.
    FOR object, grantee IN
        SELECT oid::pg_catalog.regclass, CASE relkind WHEN 'v' THEN 'PUBLIC' ELSE 'pg_database_owner' END
        FROM pg_catalog.pg_class
        WHERE relnamespace = 'qcron'::pg_catalog.regnamespace AND relkind IN ('r', 'S', 'v')
    LOOP
        EXECUTE pg_catalog.format('GRANT SELECT ON %s TO %s', object, grantee);
    END LOOP;
END
$$;
GRANT USAGE ON SCHEMA qcron TO pg_database_owner;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA qcron TO PUBLIC;
