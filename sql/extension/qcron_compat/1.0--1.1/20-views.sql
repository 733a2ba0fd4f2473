
-- On qcron 1.0 the rows stay as they are, and qcron's own update does this.
DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_extension WHERE extname = 'qcron' AND extversion <> '1.0') THEN
        CREATE OR REPLACE VIEW qcron.pg_cron_jobs AS TABLE qcron.pg_cron_job_rows;
        CREATE OR REPLACE VIEW qcron.pg_cron_runs AS TABLE qcron.pg_cron_run_rows;
    END IF;
END
$$;
