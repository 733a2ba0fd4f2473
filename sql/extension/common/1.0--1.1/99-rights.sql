
-- Whoever owns a table can lift its guard, and so run SQL as anyone.  The bootstrap superuser is the one owner whom
-- REASSIGN OWNED cannot replace.  Sequences come last, because one that belongs to a table moves only with it.
DO $$
DECLARE
    object record;
BEGIN
    FOR object IN SELECT * FROM qcron.new_objects WHERE type <> 'cast' ORDER BY type = 'sequence' LOOP
        EXECUTE format('ALTER %s %s OWNER TO %s', object.type, object.identity, 10::regrole);
    END LOOP;
END
$$;

-- The installer's default privileges must neither open the tables nor close the functions.  The database's owner
-- reads everything, to run pg_dump; others read the views.  Granting only after the change of owner keeps the
-- installer's name out of pg_init_privs, and so out of dumps.
DO $$
DECLARE
    object record;
    grantee text;
BEGIN
    FOR object IN
        SELECT 'TABLE ' || identity AS name, relacl AS acl, 'SELECT' AS privilege,
               CASE relkind WHEN 'v' THEN 'PUBLIC' ELSE 'pg_database_owner' END AS holder
        FROM qcron.new_objects JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid)
        UNION ALL
        SELECT 'ROUTINE ' || identity, proacl, 'EXECUTE', 'PUBLIC'
        FROM qcron.new_objects JOIN pg_proc p ON (classid, objid) = (p.tableoid, p.oid)
        UNION ALL
        SELECT 'TYPE ' || identity, typacl, 'USAGE', 'PUBLIC'
        FROM qcron.new_objects JOIN pg_type t ON (classid, objid) = (t.tableoid, t.oid)
    LOOP
        FOR grantee IN
            SELECT DISTINCT CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END
            FROM aclexplode(object.acl) a WHERE a.grantee <> 10
        LOOP
            EXECUTE format('REVOKE ALL ON %s FROM %s', object.name, grantee);
        END LOOP;
        EXECUTE format('GRANT %s ON %s TO %s', object.privilege, object.name, object.holder);
    END LOOP;
END
$$;

DROP VIEW qcron.new_objects, qcron.member_objects;
DROP TABLE qcron.old_objects;
