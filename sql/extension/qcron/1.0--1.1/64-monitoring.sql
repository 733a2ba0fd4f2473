-- For monitoring.  The two views are outside the schema qcron, because USAGE on that also lets a role schedule.

CREATE FUNCTION qcron.job_stats(job_id bigint,
        OUT active boolean, OUT last_status text, OUT failures integer, OUT last_success_at timestamptz,
        OUT last_duration interval, OUT mean_duration interval, OUT max_duration interval, OUT overdue interval)
    AS 'MODULE_PATHNAME', 'qcron_job_stats' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.job_stats IS 'internal: the computed columns of qcron_stat_jobs';

CREATE VIEW @extschema@.qcron_stat_jobs WITH (security_barrier) AS
SELECT j.job_id, j.name, qcron.role_of(j.owner) AS owner, s.active, s.last_status, s.failures, s.last_success_at,
       s.last_duration, s.mean_duration, s.max_duration, s.overdue
-- With an OR in the place of this union, no index could find a role's own jobs.
FROM (SELECT job_id, name, owner FROM qcron.job
      WHERE tombstone = 0 AND pg_has_role('pg_read_all_stats', 'USAGE')
      UNION ALL
      SELECT job_id, name, owner FROM qcron.job
      WHERE tombstone = 0 AND NOT pg_has_role('pg_read_all_stats', 'USAGE') AND qcron.is_visible(owner)) j
LEFT JOIN LATERAL qcron.job_stats(j.job_id) s ON true;
COMMENT ON VIEW @extschema@.qcron_stat_jobs IS 'how each job is doing: all jobs for pg_read_all_stats, else one''s own';

-- A problem may quote the server's log or its settings, so it is not for every role that can connect.
CREATE VIEW @extschema@.qcron_stat_scheduler WITH (security_barrier) AS
SELECT healthy,
       CASE WHEN pg_has_role('pg_read_all_stats', 'USAGE') OR has_schema_privilege('qcron'::regnamespace::oid, 'USAGE')
            THEN problem END AS problem,
       workers, max_workers, runs_waiting, oldest_wait, standby
FROM qcron.status;
COMMENT ON VIEW @extschema@.qcron_stat_scheduler IS 'qcron.status, for roles that may not schedule';

