
-- No name may resolve to a user's object, so this script qualifies all of its own.  A call into the type's schema
-- must also give each argument its exact type, or a user's overload there could be the better match.
-- The server restores the caller's path after the script.
SET LOCAL search_path = pg_catalog, pg_temp;

-- A process keeps the library that it has loaded, whatever file is installed.  That of 1.0 lacks this function.
DO $$
BEGIN
    CREATE FUNCTION qcron.library_probe(internal) RETURNS void AS 'MODULE_PATHNAME', 'qcron_role_ref_recv' LANGUAGE C;
    DROP FUNCTION qcron.library_probe(internal);
EXCEPTION WHEN undefined_function THEN
    RAISE object_not_in_prerequisite_state USING
        MESSAGE = 'the server still has the library of qcron 1.0 loaded',
        DETAIL = 'Version 1.1 needs the new library, which also runs the jobs of databases that are at 1.0.',
        HINT = 'Restart the server first, and then run this command again.';
END
$$;

-- The last parts set up only what this script has made, and so leave users' grants on older objects alone.
-- Array and row types are left out, since they follow their element or table.  Part 99 drops these three again.
CREATE VIEW qcron.member_objects AS
SELECT d.classid, d.objid
FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
WHERE d.refclassid = 'pg_extension'::regclass AND d.deptype = 'e' AND e.extname = '@extension@'
  AND NOT EXISTS (SELECT FROM pg_depend i
                  WHERE i.classid = 'pg_type'::regclass AND (i.classid, i.objid, i.deptype) = (d.classid, d.objid, 'i'));
-- Unlogged, so that no publication sends its rows.
CREATE UNLOGGED TABLE qcron.old_objects (classid oid, objid oid) USING heap;
CREATE VIEW qcron.new_objects AS
SELECT n.classid, n.objid, o.type, o.identity
FROM (TABLE qcron.member_objects EXCEPT TABLE qcron.old_objects) n, pg_identify_object(n.classid, n.objid, 0) o;
INSERT INTO qcron.old_objects TABLE qcron.member_objects;
