-- What users read.  A role sees the jobs of the roles it belongs to.
--
-- Statistics on the scheduler's tables are often wrong, since a backlog comes and goes in seconds.  So wherever a bad
-- plan would be quadratic, these views leave the planner no choice: a function looks the rows up.

CREATE FUNCTION qcron.visible_owners() RETURNS bigint[]
    AS 'MODULE_PATHNAME', 'qcron_visible_owners' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.visible_owners IS 'internal: the index condition that is_visible implies';

CREATE FUNCTION qcron.is_visible_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'qcron_is_visible_support' LANGUAGE C STRICT;
COMMENT ON FUNCTION qcron.is_visible_support IS 'planner support for is_visible';

CREATE FUNCTION qcron.is_visible(owner qcron.role_ref) RETURNS boolean
    AS 'MODULE_PATHNAME', 'qcron_is_visible' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED
    SUPPORT qcron.is_visible_support;
COMMENT ON FUNCTION qcron.is_visible IS 'internal: whether the current user belongs to this owner';

CREATE FUNCTION qcron.owed_run(run_id bigint, job_id bigint,
        OUT name text, OUT owner regrole, OUT pool text, OUT status text, OUT started_at timestamptz, OUT pid integer)
    AS 'MODULE_PATHNAME', 'qcron_owed_run' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.owed_run IS 'internal: what the views show of a claimed run, or NULL once it has ended';

CREATE FUNCTION qcron.last_status(job_id bigint) RETURNS text
    AS 'MODULE_PATHNAME', 'qcron_last_status' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.last_status IS 'internal: that column of qcron.jobs';

CREATE FUNCTION qcron.describe_follower(job_id bigint) RETURNS text
    AS 'MODULE_PATHNAME', 'qcron_describe_follower' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.describe_follower IS 'internal: a follower''s description in qcron.jobs';

CREATE OR REPLACE VIEW qcron.jobs WITH (security_barrier) AS
SELECT j.job_id, j.name, qcron.role_of(j.owner) AS owner, j.schedule, j.every, j.at,
       CASE WHEN j.schedule IS NOT NULL THEN @extschema@.cron_describe(j.schedule)
            WHEN j.every IS NOT NULL THEN qcron.describe_interval(j.every)
            WHEN j.at IS NOT NULL THEN 'Once, at ' || j.at::text
            WHEN j.kind = 'follower' THEN qcron.describe_follower(j.job_id)
            WHEN j.kind = 'handler' THEN 'When another job of its owner fails'
            ELSE 'At server start'
       END AS description,
       j.command, j.zone, o.active, o.pause_reason, o.next_fire, qcron.last_status(j.job_id) AS last_status, o.failures,
       j.calendar, j.starts_at, j.ends_at, j.on_overlap, j.on_misfire, j.misfire_after, j.timeout,
       j.retries, j.retry_delay, j.pause_after, j.priority, j.jitter, j.settings, j.database, j.keep_runs
FROM qcron.job j LEFT JOIN LATERAL qcron.job_outlook(j.job_id) o ON true
-- The same as tombstone = 0, which without statistics the planner takes to be rare, and then reads all for a page.
WHERE j.tombstone NOT IN (j.job_id, -j.job_id) AND qcron.is_visible(j.owner);

-- The first half has the runs that have ended, and the second the rest, each of which has a claim.
--
-- Asked for status = 'running', the planner can tell that the first half has no such row, and leaves it out.  It looks
-- for such contradictions only in the members of a UNION ALL, hence the one with an empty member.
CREATE VIEW qcron.run_details WITH (security_barrier) AS
SELECT run_id, job_id, name, scheduled_at, started_at, finished_at, status, attempt, sqlstate, message, pid, fires,
       last_scheduled_at, owner, detail, hint, context, output, result, rows, finished_at - started_at AS duration,
       CASE WHEN has_input THEN (SELECT i.command FROM qcron.run_input i WHERE i.run_id = r.run_id) END AS command
FROM (SELECT r.run_id, j.job_id, j.name, r.scheduled_at, r.started_at, r.finished_at, r.status, r.attempt,
             r.sqlstate, r.message, r.pid, r.fires, r.last_scheduled_at, qcron.role_of(j.owner) AS owner,
             r.detail, r.hint, r.context, r.output, r.result, r.rows, r.has_input
      FROM (TABLE qcron.run UNION ALL SELECT * FROM qcron.run WHERE false) r JOIN qcron.job j USING (job_id)
      WHERE r.status <> 'queued' AND r.status <> 'running' AND qcron.is_visible(j.owner)
      UNION ALL
      SELECT c.run_id, c.job_id, o.name COLLATE "C", c.scheduled_at, o.started_at, NULL, o.status, c.attempt,
             NULL, NULL, o.pid, 1::bigint, c.scheduled_at, o.owner,
             NULL, NULL, NULL, NULL, NULL, NULL, c.has_input
      FROM qcron.claim c, qcron.owed_run(c.run_id, c.job_id) o
      WHERE qcron.is_visible(c.owner) AND o.status IS NOT NULL) r;
COMMENT ON VIEW qcron.run_details IS 'the rows of qcron.runs, with what each run did';

CREATE OR REPLACE VIEW qcron.runs WITH (security_barrier) AS
SELECT run_id, job_id, name, scheduled_at, started_at, finished_at, status, attempt, sqlstate, message, pid, fires,
       last_scheduled_at, owner
FROM qcron.run_details;

CREATE VIEW qcron.chains WITH (security_barrier) AS
SELECT root.name AS root, j.name, parent.name AS after, j.run_if, qcron.role_of(j.owner) AS owner,
       j.root_id, l.job_id, l.after_id
FROM qcron.link l
JOIN qcron.job j ON j.job_id = l.job_id
JOIN qcron.job parent ON parent.job_id = l.after_id
LEFT JOIN qcron.job root ON root.job_id = j.root_id
WHERE j.tombstone = 0 AND qcron.is_visible(j.owner) AND qcron.is_visible(parent.owner);
COMMENT ON VIEW qcron.chains IS 'which job follows which, a row for each link';

-- A pool exists once it has a job or a size.  A retry waits only once its delay is over.
CREATE VIEW qcron.pools WITH (security_barrier) AS
SELECT pool, owner, coalesce(max(size), 1) AS size,
       count(*) FILTER (WHERE item = 'job') AS jobs,
       count(*) FILTER (WHERE item = 'running') AS running,
       count(*) FILTER (WHERE item = 'queued') AS waiting
FROM (SELECT p.name, qcron.role_of(p.owner), p.size, 'size'
      FROM qcron.pool p
      WHERE qcron.is_visible(p.owner)
      UNION ALL
      SELECT j.pool, qcron.role_of(j.owner), NULL, 'job'
      FROM qcron.job j
      WHERE j.pool IS NOT NULL AND j.tombstone = 0 AND qcron.is_visible(j.owner)
      UNION ALL
      SELECT o.pool COLLATE "C", o.owner, NULL, o.status
      FROM qcron.claim c, qcron.owed_run(c.run_id, c.job_id) o
      WHERE o.pool IS NOT NULL AND (o.status = 'running' OR c.not_before <= clock_timestamp())
        AND qcron.is_visible(c.owner)) AS items (pool, owner, size, item)
GROUP BY pool, owner;
COMMENT ON VIEW qcron.pools IS 'the pools one may see, and how full they are';

CREATE FUNCTION qcron.count_backfill(job_id bigint, start timestamptz, stop timestamptz) RETURNS bigint
    AS 'MODULE_PATHNAME', 'qcron_count_backfill' LANGUAGE C STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION qcron.count_backfill IS 'internal: the column remaining of qcron.backfills';

CREATE VIEW qcron.backfills WITH (security_barrier) AS
SELECT b.backfill_id, j.job_id, j.name, qcron.role_of(j.owner) AS owner, b.requested_at, b.next_fire, b.stop,
       qcron.count_backfill(j.job_id, b.next_fire, b.stop) AS remaining
FROM qcron.backfill_cursor b JOIN qcron.job j USING (job_id)
WHERE j.tombstone = 0 AND b.owner = j.owner AND qcron.is_visible(j.owner);
COMMENT ON VIEW qcron.backfills IS 'the backfills one may see that have fires left to start';

