-- Every object of the extension has a comment, for \dx+, \df+ and their kin.
CREATE TEMP VIEW uncommented AS
SELECT pg_describe_object(member.classid, member.objid, 0) AS object
FROM pg_depend member
JOIN pg_extension e ON member.refclassid = 'pg_extension'::regclass AND member.refobjid = e.oid
WHERE e.extname = 'qcron' AND member.deptype = 'e'
  AND NOT EXISTS (SELECT FROM pg_description
                  WHERE (classoid, objoid, objsubid) = (member.classid, member.objid, 0))
  -- Array types, row types and identity sequences come with another object.
  AND NOT EXISTS (SELECT FROM pg_depend
                  WHERE (classid, objid, objsubid, deptype) = (member.classid, member.objid, 0, 'i'));

SELECT object FROM uncommented ORDER BY object;

-- The query does find an object that has none.
BEGIN;
CREATE TABLE bare ();
ALTER EXTENSION qcron ADD TABLE bare;
SELECT object FROM uncommented WHERE object LIKE '%bare%';
ROLLBACK;
