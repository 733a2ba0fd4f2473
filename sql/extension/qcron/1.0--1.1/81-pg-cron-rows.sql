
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

-- These rows are kept apart from qcron.run, since they may be of jobs that are gone or yet to be loaded, and since
-- they must not be pruned.  The columns are those of cron.job_run_details, in its order.
CREATE TABLE qcron.pg_cron_history (
    jobid          bigint,
    runid          bigint PRIMARY KEY,
    job_pid        integer,
    database       text,
    username       text,
    command        text,
    status         text,
    return_message text,
    start_time     timestamptz,
    end_time       timestamptz
) USING heap;
COMMENT ON TABLE qcron.pg_cron_history IS 'internal: the runs that pg_cron made; read cron.job_run_details';
SELECT pg_extension_config_dump('qcron.pg_cron_history', '');

CREATE FUNCTION qcron.pg_cron_shows(owner regrole) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_pgcron_shows' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.pg_cron_shows IS 'internal: whether the current user is this role, or bypasses row security';

CREATE FUNCTION qcron.pg_cron_shows_all() RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_pgcron_shows_all' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION qcron.pg_cron_shows_all IS 'internal: whether the current user bypasses row security';

CREATE FUNCTION qcron.pg_cron_is_active(job_id bigint) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_pgcron_is_active' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.pg_cron_is_active IS 'internal: the column active of cron.job';

CREATE FUNCTION qcron.pg_cron_started_runs(OUT run_id bigint, OUT started_at timestamptz, OUT pid integer)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'qcron_pgcron_started_runs' LANGUAGE C PARALLEL RESTRICTED ROWS 4;
COMMENT ON FUNCTION qcron.pg_cron_started_runs IS 'internal: the running rows of cron.job_run_details';

-- Jobs that follow others have no schedule that pg_cron's callers could read or keep, and are left out.
-- Names are collated as "C" in the catalogs, and by default in pg_cron.
CREATE VIEW qcron.pg_cron_job_rows WITH (security_barrier) AS
SELECT coalesce(j.pg_cron_id, j.job_id) AS jobid,
       coalesce(j.pg_cron_text, j.schedule::text, j.every::text, j.at::text, '@reboot') AS schedule,
       j.command,
       coalesce(j.pg_cron_nodename, 'localhost') AS nodename,
       coalesce(j.pg_cron_nodeport, current_setting('port')::integer) AS nodeport,
       coalesce(j.database, current_database()::text) COLLATE "default" AS database,
       CASE WHEN qcron.role_of(j.owner)::oid = 0::oid AND j.pg_cron_username IS NOT NULL THEN j.pg_cron_username
            ELSE pg_get_userbyid(qcron.role_of(j.owner))::text COLLATE "default"
       END AS username,
       qcron.pg_cron_is_active(j.job_id) AS active,
       CASE WHEN NOT starts_with(j.name, '(unnamed ') THEN j.name END COLLATE "default" AS jobname
FROM qcron.job j
WHERE j.tombstone = 0 AND coalesce(j.kind, '') NOT IN ('follower', 'handler')
  AND qcron.pg_cron_shows(qcron.role_of(j.owner));
COMMENT ON VIEW qcron.pg_cron_job_rows IS 'internal: the rows of cron.job';

-- The members of the union are cut so that jobid and runid stay plain columns, which indexes can find and order:
-- qcron's records for a role that sees all, for one that does not, and of the few jobs whose jobid is not their job_id;
-- then the runs that go on without a record; then the runs that pg_cron made.
-- pg_cron has no row for a fire that waits or is dropped.  A failure reads as libpq prints it.
CREATE VIEW qcron.pg_cron_run_rows WITH (security_barrier) AS
SELECT jobid,
       run_id AS runid,
       pid AS job_pid,
       CASE WHEN loaded THEN database ELSE coalesce(database, current_database()::text COLLATE "default") END AS database,
       CASE WHEN loaded THEN username ELSE pg_get_userbyid(qcron.role_of(owner))::text COLLATE "default" END AS username,
       command,
       CASE WHEN loaded OR status IN ('running', 'succeeded') THEN status ELSE 'failed' END AS status,
       CASE WHEN loaded THEN message
            WHEN status = 'running' THEN NULL
            WHEN status <> 'succeeded'
            THEN concat_ws(E'\n', 'ERROR:  ' || coalesce(message, status), 'DETAIL:  ' || detail,
                           'HINT:  ' || hint, 'CONTEXT:  ' || context, '')
            WHEN message = 'SELECT 1' THEN '1 row'
            WHEN starts_with(message, 'SELECT ') THEN substr(message, length('SELECT ') + 1) || ' rows'
            ELSE message
       END AS return_message,
       started_at AS start_time,
       finished_at AS end_time
FROM (SELECT false AS loaded, r.job_id AS jobid, r.run_id, r.pid, r.status, r.message, r.detail, r.hint, r.context,
             r.started_at, r.finished_at, j.database, j.command, NULL::text AS username, j.owner, j.kind, j.tombstone,
             j.revised_at, j.pg_cron_unlogged
      FROM qcron.run r JOIN qcron.job j USING (job_id)
      -- Without statistics the planner takes IS NULL to be rare, and would read all for a page.
      WHERE num_nulls(j.pg_cron_id) <> 0 AND qcron.pg_cron_shows_all()
      UNION ALL
      SELECT false, r.job_id, r.run_id, r.pid, r.status, r.message, r.detail, r.hint, r.context,
             r.started_at, r.finished_at, j.database, j.command, NULL, j.owner, j.kind, j.tombstone, j.revised_at,
             j.pg_cron_unlogged
      FROM qcron.run r JOIN qcron.job j USING (job_id)
      WHERE num_nulls(j.pg_cron_id) <> 0 AND NOT qcron.pg_cron_shows_all() AND qcron.is_visible(j.owner)
      UNION ALL
      SELECT false, j.pg_cron_id, r.run_id, r.pid, r.status, r.message, r.detail, r.hint, r.context,
             r.started_at, r.finished_at, j.database, j.command, NULL, j.owner, j.kind, j.tombstone, j.revised_at,
             j.pg_cron_unlogged
      FROM qcron.job j, LATERAL (SELECT * FROM qcron.run WHERE job_id = j.job_id OFFSET 0) r
      -- Without statistics the planner takes a range to be rare, and IS NOT NULL to be common.
      WHERE j.pg_cron_id BETWEEN '-9223372036854775808'::bigint AND 9223372036854775807
      UNION ALL
      SELECT false, coalesce(j.pg_cron_id, j.job_id), s.run_id, s.pid, 'running', NULL, NULL, NULL, NULL,
             s.started_at, NULL, j.database, j.command, NULL, j.owner, j.kind, j.tombstone, j.revised_at,
             j.pg_cron_unlogged
      FROM qcron.pg_cron_started_runs() s,
           LATERAL (SELECT job_id FROM qcron.claim WHERE run_id = s.run_id OFFSET 0) c,
           LATERAL (SELECT * FROM qcron.job WHERE job_id = c.job_id OFFSET 0) j
      WHERE NOT EXISTS (SELECT FROM qcron.run WHERE run_id = s.run_id OFFSET 0)
      UNION ALL
      SELECT true, jobid, runid, job_pid, status, return_message, NULL, NULL, NULL,
             start_time, end_time, database, command, username, NULL, NULL, NULL, NULL, NULL
      FROM qcron.pg_cron_history
      WHERE qcron.pg_cron_shows_all() OR username = current_user::text) r
WHERE loaded
   OR qcron.pg_cron_shows(qcron.role_of(owner)) AND coalesce(kind, '') NOT IN ('follower', 'handler', 'later')
      -- A job that was removed with its history is dated to the year 1 until the scheduler has deleted both.
      AND (tombstone = 0 OR revised_at > 'epoch')
      AND status NOT IN ('queued', 'skipped', 'missed') AND (status <> 'cancelled' OR started_at IS NOT NULL)
      AND (pg_cron_unlogged IS NULL OR started_at < pg_cron_unlogged);
COMMENT ON VIEW qcron.pg_cron_run_rows IS 'internal: the rows of cron.job_run_details';

-- A qcron_compat that was created on qcron 1.0 would show a job that follows others as '@reboot'.
-- A script may replace only the views of its own extension, so it borrows them.
DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_extension WHERE extname = 'qcron_compat') THEN
        ALTER EXTENSION qcron_compat DROP VIEW qcron.pg_cron_jobs;
        ALTER EXTENSION qcron_compat DROP VIEW qcron.pg_cron_runs;
        ALTER EXTENSION qcron ADD VIEW qcron.pg_cron_jobs;
        ALTER EXTENSION qcron ADD VIEW qcron.pg_cron_runs;
        CREATE OR REPLACE VIEW qcron.pg_cron_jobs AS TABLE qcron.pg_cron_job_rows;
        CREATE OR REPLACE VIEW qcron.pg_cron_runs AS TABLE qcron.pg_cron_run_rows;
        ALTER EXTENSION qcron DROP VIEW qcron.pg_cron_jobs;
        ALTER EXTENSION qcron DROP VIEW qcron.pg_cron_runs;
        ALTER EXTENSION qcron_compat ADD VIEW qcron.pg_cron_jobs;
        ALTER EXTENSION qcron_compat ADD VIEW qcron.pg_cron_runs;
    END IF;
END
$$;
