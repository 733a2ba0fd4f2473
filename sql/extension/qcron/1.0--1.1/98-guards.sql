
-- Only a superuser writes the new tables directly, as with those of 1.0.  Logical replication fires only triggers
-- for rows.  The constraint holds even where a trigger has been disabled or replaced; role 10 owns the tables.
DO $$
DECLARE
    name regclass;
BEGIN
    FOR name IN SELECT objid FROM qcron.new_objects WHERE type = 'table' LOOP
        EXECUTE format(
            'CREATE TRIGGER guard BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
                 FOR EACH STATEMENT EXECUTE FUNCTION qcron.guard_table();
             CREATE TRIGGER guard_replica AFTER INSERT OR UPDATE OR DELETE ON %1$s
                 FOR EACH ROW EXECUTE FUNCTION qcron.guard_table();
             ALTER TABLE %1$s ENABLE ALWAYS TRIGGER guard, ENABLE REPLICA TRIGGER guard_replica,
                 ADD CONSTRAINT only_superusers_write CHECK (pg_has_role(10::oid, ''USAGE''))', name);
    END LOOP;
END
$$;
