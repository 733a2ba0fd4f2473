-- The scheduler's tables.  Each kind of process has its own to write, so none
-- waits for another's row: sessions write job and request, runners add to run,
-- and the scheduler keeps job_state and claim.

CREATE SEQUENCE qcron.job_id_seq;
COMMENT ON SEQUENCE qcron.job_id_seq IS 'job ids';
CREATE SEQUENCE qcron.run_id_seq;
COMMENT ON SEQUENCE qcron.run_id_seq IS 'run ids';

CREATE TABLE qcron.job (
    job_id        bigint PRIMARY KEY,
    owner         qcron.role_ref NOT NULL,
    -- Its own id once the job is unscheduled, which frees the name; else 0.
    tombstone     bigint NOT NULL,
    -- Counts the changes that move fires.
    revision      bigint NOT NULL,
    revised_at    timestamptz NOT NULL,
    active        boolean NOT NULL,
    pause_reason  text,
    anchor        timestamptz,
    name          text COLLATE "C" NOT NULL,
    schedule      @extschema@.cronexpr,
    every         interval,
    at            timestamptz,
    -- The schedule as it was given in pg_cron's words, if it was.
    pg_cron_text  text,
    command       text NOT NULL,
    zone          text NOT NULL,
    calendar      text COLLATE "C",
    starts_at     timestamptz,
    ends_at       timestamptz,
    on_overlap    text NOT NULL,
    on_misfire    text NOT NULL,
    misfire_after interval NOT NULL,
    timeout       interval,
    retries       integer NOT NULL,
    retry_delay   interval NOT NULL,
    pause_after   integer,
    priority      integer NOT NULL,
    jitter        interval,
    settings      text[],
    database      text,
    keep_runs     integer NOT NULL,
    CONSTRAINT job_name_key UNIQUE (name, owner, tombstone)
) USING heap;
CREATE INDEX job_calendar_idx ON qcron.job (calendar, job_id);
COMMENT ON TABLE qcron.job IS 'internal: what each job is; read qcron.jobs';

CREATE TABLE qcron.job_state (
    job_id         bigint NOT NULL,
    -- In the key so that the newest row is found first, however many old
    -- versions a long transaction keeps alive.
    version        bigint NOT NULL,
    revision       bigint NOT NULL,
    due_at         timestamptz NOT NULL,
    next_fire      timestamptz NOT NULL,
    last_fire      timestamptz NOT NULL,
    backlog_until  timestamptz NOT NULL,
    stretch_run_id bigint NOT NULL,
    others_kept    bigint NOT NULL,
    others_from    bigint NOT NULL,
    successes_kept bigint NOT NULL,
    successes_from bigint NOT NULL,
    failures       integer NOT NULL,
    halt           integer NOT NULL,
    crashes        integer NOT NULL,
    PRIMARY KEY (job_id, version)
) USING heap WITH (fillfactor = 50);
CREATE INDEX job_state_due_idx ON qcron.job_state (due_at);
COMMENT ON TABLE qcron.job_state IS 'internal: how far each job has come; read qcron.jobs';

CREATE TABLE qcron.claim (
    run_id       bigint PRIMARY KEY,
    job_id       bigint NOT NULL,
    owner        qcron.role_ref NOT NULL,
    scheduled_at timestamptz NOT NULL,
    queued_at    timestamptz NOT NULL,
    not_before   timestamptz NOT NULL,
    attempt      integer NOT NULL,
    crashes      integer NOT NULL,
    exclusive    boolean NOT NULL,
    manual       boolean NOT NULL,
    sent         boolean NOT NULL
) USING heap;
COMMENT ON TABLE qcron.claim IS 'internal: runs that are owed; read qcron.runs';

CREATE TABLE qcron.run (
    run_id            bigint PRIMARY KEY,
    job_id            bigint NOT NULL,
    scheduled_at      timestamptz NOT NULL,
    last_scheduled_at timestamptz NOT NULL,
    fires             bigint NOT NULL,
    started_at        timestamptz,
    finished_at       timestamptz,
    attempt           integer NOT NULL,
    pid               integer,
    succeeded         boolean NOT NULL,
    status            text NOT NULL,
    sqlstate          text,
    message           text
) USING heap;
CREATE INDEX run_job_idx ON qcron.run (job_id, succeeded, run_id);
COMMENT ON TABLE qcron.run IS 'internal: what became of each fire; read qcron.runs';

CREATE TABLE qcron.request (
    kind         bigint NOT NULL,
    job_id       bigint NOT NULL,
    run_id       bigint NOT NULL,
    requested_at timestamptz NOT NULL,
    calendar     text
) USING heap;
CREATE INDEX request_kind_idx ON qcron.request (kind, job_id);
ALTER TABLE qcron.request REPLICA IDENTITY FULL;
COMMENT ON TABLE qcron.request IS 'internal: committed changes that the scheduler has yet to see';

CREATE FUNCTION qcron.note_direct_write() RETURNS trigger
    AS 'MODULE_PATHNAME', 'qcron_note_direct_write' LANGUAGE C;
COMMENT ON FUNCTION qcron.note_direct_write IS 'trigger: tells the scheduler of a restore or a superuser''s edit';

DO $$
DECLARE
    name pg_catalog.text;
BEGIN
    FOREACH name IN ARRAY ARRAY['job', 'job_state', 'claim', 'run', 'request'] LOOP
        EXECUTE pg_catalog.format(
            'CREATE TRIGGER note BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON qcron.%1$I
                 EXECUTE FUNCTION qcron.note_direct_write();
             ALTER TABLE qcron.%1$I ENABLE ALWAYS TRIGGER note', name);
    END LOOP;
END
$$;

SELECT pg_catalog.pg_extension_config_dump('qcron.job', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.job_state', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.claim', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.run', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.job_id_seq', '');
SELECT pg_catalog.pg_extension_config_dump('qcron.run_id_seq', '');
