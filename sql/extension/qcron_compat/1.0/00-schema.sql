\echo Use "CREATE EXTENSION qcron_compat CASCADE" to load this file. \quit

-- The server puts qcron's schema on the path, and that may hold anyone's objects.
SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_namespace WHERE nspname = 'cron') THEN
        RAISE duplicate_schema USING
            MESSAGE = 'schema "cron" already exists',
            HINT = CASE WHEN EXISTS (SELECT FROM pg_extension WHERE extname = 'pg_cron')
                        THEN 'Replace pg_cron with qcron.take_over_pg_cron(), or first try its jobs with qcron.import_pg_cron().'
                        ELSE 'Rename or drop the schema. The extension creates it itself.' END;
    END IF;
END
$$;

CREATE SCHEMA cron;
COMMENT ON SCHEMA cron IS 'qcron''s jobs under the names of pg_cron';
