
-- Only a superuser writes the tables directly.  Logical replication fires only triggers for rows.
-- The constraint holds even where a trigger has been disabled or replaced; role 10 owns the tables.
DO $$
DECLARE
    name regclass;
BEGIN
    FOR name IN
        SELECT c.oid FROM qcron.member_objects JOIN pg_class c ON (classid, objid) = (c.tableoid, c.oid)
        WHERE c.relkind = 'r' AND c.relname <> 'old_objects'
          AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = 'guard')
          AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = c.oid AND conname = 'only_superusers_write')
    LOOP
        EXECUTE format(
            'CREATE TRIGGER guard BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
                 FOR EACH STATEMENT EXECUTE FUNCTION qcron.guard_table();
             CREATE OR REPLACE TRIGGER guard_replica AFTER INSERT OR UPDATE OR DELETE ON %1$s
                 FOR EACH ROW EXECUTE FUNCTION qcron.guard_table();
             ALTER TABLE %1$s ENABLE ALWAYS TRIGGER guard, ENABLE REPLICA TRIGGER guard_replica,
                 ADD CONSTRAINT only_superusers_write CHECK (pg_has_role(10::oid, ''USAGE''))', name);
    END LOOP;
END
$$;
