
-- What pg_cron's tables would hold.  Both qcron_compat and the stand-in for pg_cron show these rows in schema cron.

ALTER TABLE qcron.job
    -- Its jobid, where that is not its job_id, because pg_cron and qcron had both used one id.
    ADD COLUMN pg_cron_id       bigint,
    -- Whether it was made through schema cron.  If NULL, it was if it has a pg_cron_text.
    ADD COLUMN pg_cron_made     boolean,
    -- The stand-in's settings that it was last brought in line with.
    ADD COLUMN pg_cron_settings text COLLATE "C",
    -- Since when cron.log_run has been off.
    ADD COLUMN pg_cron_unlogged timestamptz,
    ADD COLUMN pg_cron_nodename text,
    -- Set only if the job belongs to another server, and so never runs here.
    ADD COLUMN pg_cron_nodeport integer,
    -- Set only if the job was loaded without its role.
    ADD COLUMN pg_cron_username text;
CREATE INDEX job_pg_cron_id_idx ON qcron.job (pg_cron_id);
CREATE INDEX job_pg_cron_settings_idx ON qcron.job (pg_cron_settings);
