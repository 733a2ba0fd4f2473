\echo Use "ALTER EXTENSION pg_cron UPDATE" to load this file. \quit

-- qcron's stand-in for pg_cron has the same objects in every version.  With the real pg_cron's tables, the server
-- comes here only if qcron is not loaded to take them over.
SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
BEGIN
    IF (SELECT relkind FROM pg_class WHERE oid = to_regclass('cron.job')) = 'r' THEN
        RAISE object_not_in_prerequisite_state USING
            MESSAGE = 'qcron''s stand-in for pg_cron is installed, but not loaded',
            HINT = 'Restart the server with pg_cron in shared_preload_libraries, and then run this command again.';
    END IF;
END
$$;
