-- Only a superuser writes the tables directly.  qcron's own writes pass below all of this.

CREATE FUNCTION qcron.guard_table() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qcron_guard_table' LANGUAGE C;
COMMENT ON FUNCTION qcron.guard_table IS 'trigger: only a superuser writes qcron''s tables directly';

-- Logical replication fires only triggers for rows.  The constraint holds even
-- where a trigger has been disabled or replaced; role 10 owns the tables.
DO $$
DECLARE
    name pg_catalog.regclass;
BEGIN
    FOR name IN
        SELECT oid FROM pg_catalog.pg_class WHERE relnamespace = 'qcron'::pg_catalog.regnamespace AND relkind = 'r'
    LOOP
        EXECUTE pg_catalog.format(
            'CREATE TRIGGER guard BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON %1$s
                 FOR EACH STATEMENT EXECUTE FUNCTION qcron.guard_table();
             CREATE TRIGGER guard_replica AFTER INSERT OR UPDATE OR DELETE ON %1$s
                 FOR EACH ROW EXECUTE FUNCTION qcron.guard_table();
             ALTER TABLE %1$s ENABLE ALWAYS TRIGGER guard, ENABLE REPLICA TRIGGER guard_replica,
                 ADD CONSTRAINT only_superusers_write CHECK (pg_catalog.pg_has_role(10::oid, ''USAGE''))', name);
    END LOOP;
END
$$;
