-- What users read.  A role sees the jobs of the roles it belongs to.

CREATE FUNCTION qcron.job_outlook(job_id bigint,
        OUT active boolean, OUT pause_reason text, OUT next_fire timestamptz, OUT failures integer)
    AS 'MODULE_PATHNAME', 'qcron_job_outlook' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.job_outlook IS 'internal: the computed columns of qcron.jobs';

CREATE FUNCTION qcron.job_fires(job_id bigint, start timestamptz, stop timestamptz) RETURNS SETOF timestamptz
    AS 'MODULE_PATHNAME', 'qcron_job_fires' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED ROWS 20;
COMMENT ON FUNCTION qcron.job_fires IS 'internal: one job''s part of qcron.agenda';

CREATE FUNCTION qcron.describe_interval(every interval) RETURNS text
    AS 'MODULE_PATHNAME', 'qcron_describe_interval' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION qcron.describe_interval IS 'internal: an interval job''s description in qcron.jobs';

CREATE FUNCTION qcron.started_runs(OUT run_id bigint, OUT started_at timestamptz, OUT pid integer)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'qcron_started_runs' LANGUAGE C PARALLEL RESTRICTED ROWS 4;
COMMENT ON FUNCTION qcron.started_runs IS 'internal: the running rows of qcron.runs';

CREATE FUNCTION qcron.health(OUT problem text, OUT workers integer, OUT max_workers integer,
        OUT runs_waiting bigint, OUT oldest_wait interval)
    AS 'MODULE_PATHNAME', 'qcron_health' LANGUAGE C PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.health IS 'internal: the columns of qcron.status';

CREATE VIEW qcron.jobs WITH (security_barrier) AS
SELECT j.job_id, j.name, qcron.role_of(j.owner) AS owner, j.schedule, j.every, j.at,
       CASE WHEN j.schedule IS NOT NULL THEN @extschema@.cron_describe(j.schedule)
            WHEN j.every IS NOT NULL THEN qcron.describe_interval(j.every)
            WHEN j.at IS NOT NULL THEN 'Once, at ' || j.at::text
            ELSE 'At server start'
       END AS description,
       j.command, j.zone, o.active, o.pause_reason, o.next_fire,
       (SELECT newest.status
        FROM (VALUES (true), (false)) AS kind (succeeded),
             LATERAL (SELECT r.run_id, r.status FROM qcron.run r
                      WHERE r.job_id = j.job_id AND r.succeeded = kind.succeeded
                        AND r.status NOT IN ('running', 'skipped', 'missed')
                      ORDER BY r.run_id DESC LIMIT 1) AS newest
        ORDER BY newest.run_id DESC LIMIT 1) AS last_status,
       o.failures,
       j.calendar, j.starts_at, j.ends_at, j.on_overlap, j.on_misfire, j.misfire_after, j.timeout,
       j.retries, j.retry_delay, j.pause_after, j.priority, j.jitter, j.settings, j.database, j.keep_runs
FROM qcron.job j LEFT JOIN LATERAL qcron.job_outlook(j.job_id) o ON true
WHERE j.tombstone = 0 AND pg_catalog.pg_has_role(qcron.role_of(j.owner)::oid, 'MEMBER');
COMMENT ON VIEW qcron.jobs IS 'the jobs one may see';

CREATE VIEW qcron.runs WITH (security_barrier) AS
SELECT r.run_id, j.job_id, j.name, r.scheduled_at, r.started_at, r.finished_at, r.status, r.attempt,
       r.sqlstate, r.message, r.pid, r.fires, r.last_scheduled_at, qcron.role_of(j.owner) AS owner
FROM (SELECT run_id, job_id, scheduled_at, started_at, finished_at, status, attempt,
             sqlstate, message, pid, fires, last_scheduled_at
      FROM qcron.run
      UNION ALL
      SELECT c.run_id, c.job_id, c.scheduled_at, s.started_at, NULL,
             CASE WHEN s.run_id IS NULL THEN 'queued' ELSE 'running' END, c.attempt,
             NULL, NULL, s.pid, 1::bigint, c.scheduled_at
      FROM qcron.claim c LEFT JOIN qcron.started_runs() s USING (run_id)
      WHERE NOT EXISTS (SELECT FROM qcron.run WHERE run.run_id = c.run_id)) r
JOIN qcron.job j USING (job_id)
WHERE pg_catalog.pg_has_role(qcron.role_of(j.owner)::oid, 'MEMBER');
COMMENT ON VIEW qcron.runs IS 'queued, running and past runs of the jobs one may see';

CREATE VIEW qcron.status AS
SELECT problem IS NULL AS healthy, problem, workers, max_workers, runs_waiting, oldest_wait,
       pg_catalog.pg_is_in_recovery() AS standby
FROM qcron.health();
COMMENT ON VIEW qcron.status IS 'whether this database''s jobs are running as they should, and if not, why';

CREATE FUNCTION qcron.agenda(start timestamptz, stop timestamptz)
    RETURNS TABLE (job_id bigint, name text, owner regrole, fire timestamptz)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
BEGIN ATOMIC
    SELECT j.job_id, j.name, j.owner, f.fire
    FROM qcron.jobs j, qcron.job_fires(j.job_id, start, stop) AS f (fire)
    ORDER BY f.fire, j.job_id;
END;
COMMENT ON FUNCTION qcron.agenda IS 'the coming fires in [start, stop) of all jobs one may see, in order';
