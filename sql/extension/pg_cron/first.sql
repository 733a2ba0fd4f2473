\echo Use "CREATE EXTENSION pg_cron" to load this file. \quit

-- This is qcron's stand-in for pg_cron.  The Makefile puts the scripts of qcron_compat between this part and the last.

-- The server puts qcron's schema on the path, and that may hold anyone's objects.
SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
BEGIN
    -- The real pg_cron's launcher would read the views as tables.  Only the stand-in's settings mention qcron.
    IF EXISTS (SELECT FROM pg_settings WHERE name = 'cron.database_name' AND short_desc !~ 'qcron') THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'the server still has the library of the real pg_cron loaded',
            HINT = 'Restart the server first, and then run this command again.';
    ELSIF EXISTS (SELECT FROM pg_namespace WHERE nspname = 'cron') THEN
        RAISE duplicate_schema USING
            MESSAGE = 'schema "cron" already exists',
            HINT = CASE WHEN EXISTS (SELECT FROM pg_extension WHERE extname = 'qcron_compat')
                        THEN 'Drop extension qcron_compat first. Its jobs stay.'
                        ELSE 'Rename or drop the schema. The extension creates it itself.' END;
    ELSIF EXISTS (SELECT FROM pg_extension WHERE extname = 'qcron' AND extversion = '1.0') THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'the stand-in for pg_cron needs a later version of qcron than 1.0',
            HINT = 'Run ALTER EXTENSION qcron UPDATE first.';
    END IF;
END
$$;

CREATE SCHEMA cron;
COMMENT ON SCHEMA cron IS 'qcron''s jobs under the names of pg_cron';

