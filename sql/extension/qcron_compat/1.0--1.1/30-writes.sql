
-- Writing through the views.  The triggers have the rights of whoever writes.

CREATE OR REPLACE FUNCTION cron.write_job() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qcron_pgcron_write_job' LANGUAGE C;

CREATE OR REPLACE FUNCTION cron.delete_run_details() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qcron_pgcron_delete_run' LANGUAGE C;

CREATE FUNCTION cron.insert_run_details() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qcron_pgcron_insert_run' LANGUAGE C;
COMMENT ON FUNCTION cron.insert_run_details IS 'trigger: INSERT and COPY into cron.job_run_details';

CREATE TRIGGER load INSTEAD OF INSERT ON cron.job_run_details
    FOR EACH ROW EXECUTE FUNCTION cron.insert_run_details();

-- It has the name of pg_cron's statement trigger, since dumps can hold grants on that.
CREATE FUNCTION cron.job_cache_invalidate() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qcron_pgcron_finish_jobs' LANGUAGE C;
COMMENT ON FUNCTION cron.job_cache_invalidate IS 'trigger: tells which of the loaded jobs belong to this server';

CREATE TRIGGER finish AFTER INSERT ON cron.job
    FOR EACH STATEMENT EXECUTE FUNCTION cron.job_cache_invalidate();

-- Under session_replication_role = replica, a write would otherwise succeed and do nothing.  The server has this
-- command only for tables.  qcron's library, which the functions above have loaded, takes it for these views.
ALTER TABLE cron.job ENABLE ALWAYS TRIGGER write;
ALTER TABLE cron.job ENABLE ALWAYS TRIGGER finish;
ALTER TABLE cron.job_run_details ENABLE ALWAYS TRIGGER write;
ALTER TABLE cron.job_run_details ENABLE ALWAYS TRIGGER load;
