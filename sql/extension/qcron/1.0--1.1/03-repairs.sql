
-- The released script of 1.0 chose what to guard and to own with an operator that a user's could replace, and let
-- default_table_access_method choose how to store the job tables.  Part 98 adds any guard that is missing.
DO $$
DECLARE
    statement text;
BEGIN
    -- The list is complete before any of it runs, since it may name the table that it is read from.
    FOREACH statement IN ARRAY ARRAY(
        SELECT format('ALTER TABLE %s OWNER TO %s', c.oid::regclass, 10::regrole)
        FROM qcron.old_objects JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid)
        WHERE c.relowner <> 10::oid
        UNION ALL
        SELECT format('ALTER FUNCTION %s OWNER TO %s', p.oid::regprocedure, 10::regrole)
        FROM qcron.old_objects JOIN pg_proc p ON (classid, objid) = (p.tableoid, p.oid)
        WHERE p.proowner <> 10::oid AND p.pronamespace = 'qcron'::regnamespace
        UNION ALL
        SELECT format('ALTER TABLE %s SET ACCESS METHOD heap', c.oid::regclass)
        FROM qcron.old_objects JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid) JOIN pg_am a ON a.oid = c.relam
        WHERE a.amname <> 'heap')
    LOOP
        EXECUTE statement;
    END LOOP;
END
$$;

-- A table or view on which nothing was ever granted was passed over too.  Part 99 then takes it for a new one.
DELETE FROM qcron.old_objects USING pg_class c
WHERE (classid, objid) = (c.tableoid, c.oid) AND c.relacl IS NULL
  AND c.relname NOT IN ('member_objects', 'old_objects', 'new_objects');
