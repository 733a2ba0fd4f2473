-- The scheduler's tables.  Every added column may be NULL, since a dump of 1.0 leaves it out.

ALTER TABLE qcron.job
    -- cron, interval, once, startup, follower or handler; or later, for the hidden job that holds
    -- an owner's run_later runs.  That one's tombstone is its id negated, so it takes no name.
    ADD COLUMN kind    text COLLATE "C",
    ADD COLUMN run_if  text,
    -- Set in every job of a chain, the root included.
    ADD COLUMN root_id bigint,
    ADD COLUMN pool    text COLLATE "C";
CREATE INDEX job_owner_idx ON qcron.job (owner, kind);
CREATE INDEX job_root_idx ON qcron.job (root_id);

-- In the order of time, a scan can start after the requests that were read and deleted.
DROP INDEX qcron.request_kind_idx;
CREATE INDEX request_kind_idx ON qcron.request (kind, requested_at, job_id);

ALTER TABLE qcron.job_state
    -- The failures among others_kept, which are pruned apart from the rest.
    ADD COLUMN failures_kept bigint,
    ADD COLUMN failures_from bigint,
    ADD COLUMN last_success  timestamptz;

ALTER TABLE qcron.claim
    ADD COLUMN cause       integer,
    ADD COLUMN root_id     bigint,
    ADD COLUMN chain_id    bigint,
    ADD COLUMN has_input   boolean,
    ADD COLUMN for_handler boolean;

ALTER TABLE qcron.run
    ADD COLUMN chain_id  bigint,
    ADD COLUMN has_input boolean,
    ADD COLUMN rows      bigint,
    ADD COLUMN detail    text,
    ADD COLUMN hint      text,
    ADD COLUMN context   text,
    ADD COLUMN output    text,
    ADD COLUMN result    text;

CREATE TABLE qcron.run_input (
    run_id      bigint PRIMARY KEY,
    parents     bigint[],
    args        text[],
    -- For run_later, these take the place of the job's columns of the same names.
    command     text,
    timeout     interval,
    retries     integer,
    retry_delay interval,
    priority    integer,
    settings    text[],
    database    text
) USING heap;
COMMENT ON TABLE qcron.run_input IS 'internal: what a run is given beyond its job';

CREATE TABLE qcron.link (
    job_id   bigint,
    after_id bigint,
    PRIMARY KEY (job_id, after_id)
) USING heap;
CREATE INDEX link_after_idx ON qcron.link (after_id, job_id);
COMMENT ON TABLE qcron.link IS 'internal: which job follows which; read qcron.chains';

-- A chain's run has the id of its root's first attempt.
CREATE TABLE qcron.chain_run (
    root_id   bigint,
    chain_id  bigint,
    cancelled boolean NOT NULL,
    PRIMARY KEY (root_id, chain_id)
) USING heap;
COMMENT ON TABLE qcron.chain_run IS 'internal: runs of chains that go on, or that rerun can take up again';

CREATE TABLE qcron.chain_step (
    chain_id bigint,
    job_id   bigint,
    run_id   bigint NOT NULL,
    ending   integer NOT NULL,
    PRIMARY KEY (chain_id, job_id)
) USING heap;
COMMENT ON TABLE qcron.chain_step IS 'internal: how each job has ended in a run of its chain';

CREATE TABLE qcron.pool (
    owner qcron.role_ref,
    name  text COLLATE "C",
    size  integer NOT NULL,
    PRIMARY KEY (owner, name)
) USING heap;
COMMENT ON TABLE qcron.pool IS 'internal: the sizes that were set for pools; read qcron.pools';

CREATE TABLE qcron.backfill_cursor (
    job_id       bigint,
    backfill_id  bigint,
    owner        qcron.role_ref NOT NULL,
    requested_at timestamptz NOT NULL,
    -- The fires from this one and before stop have yet to be claimed.
    next_fire    timestamptz NOT NULL,
    stop         timestamptz NOT NULL,
    for_handler  boolean,
    PRIMARY KEY (job_id, backfill_id)
) USING heap;
COMMENT ON TABLE qcron.backfill_cursor IS 'internal: how far each backfill has come; read qcron.backfills';

DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['run_input', 'link', 'chain_run', 'chain_step', 'pool', 'backfill_cursor'] LOOP
        EXECUTE format(
            'CREATE TRIGGER note BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON qcron.%1$I
                 EXECUTE FUNCTION qcron.note_direct_write();
             ALTER TABLE qcron.%1$I ENABLE ALWAYS TRIGGER note', name);
        PERFORM pg_extension_config_dump(format('qcron.%I', name)::regclass, '');
    END LOOP;
END
$$;

-- The very next run may ask for its job's last success.  With an older snapshot this would clash
-- with the scheduler's writes, so there it is left to the scheduler.
UPDATE qcron.job_state s SET last_success = r.scheduled_at
FROM (SELECT job_id, max(scheduled_at) FROM qcron.run WHERE succeeded GROUP BY 1) AS r (job_id, scheduled_at)
WHERE r.job_id = s.job_id AND current_setting('transaction_isolation') = 'read committed';

-- An UPDATE is no restore.  It has the scheduler look at every job again, which also counts the
-- failures in its history.
UPDATE qcron.job SET kind = CASE WHEN schedule IS NOT NULL THEN 'cron'
                                 WHEN every IS NOT NULL THEN 'interval'
                                 WHEN at IS NOT NULL THEN 'once'
                                 ELSE 'startup' END;
