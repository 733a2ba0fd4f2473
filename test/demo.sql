-- The session that make demo shows. It fails unless the job fires on its seconds, and its chain follows.
\set QUIET on
\set ECHO queries
CREATE EXTENSION qcron;
\echo
\echo '-- 10:15 on the last Friday of each month'
SELECT next_fires('0 15 10 ? * 6L', now(), 5);

\echo '-- Schedules in a column compare by meaning, whatever the dialect'
CREATE TABLE report (s cronexpr UNIQUE, legacy text CHECK (cron_is_valid(legacy)));
INSERT INTO report VALUES ('0 0 9 ? * 2-6', '@daily');
SELECT s, s = '0 9 * * MON-FRI' AS same_as_unix FROM report;

\echo '-- A job that runs every two seconds'
CREATE TABLE tick (at timestamptz DEFAULT clock_timestamp());
SELECT qcron.schedule('tick', '*/2 * * * * ?', 'INSERT INTO tick DEFAULT VALUES');

\echo '-- Waiting for three runs'
\set ECHO none
DO $$
DECLARE
    deadline timestamptz := clock_timestamp() + interval '2 minutes';
BEGIN
    WHILE (SELECT count(*) FROM qcron.runs WHERE status = 'succeeded') < 3 LOOP
        ASSERT clock_timestamp() < deadline, 'the job did not run three times';
        PERFORM pg_sleep(0.1);
    END LOOP;
    ASSERT (SELECT count(*) FROM tick) >= 3, 'a run left no row';
    ASSERT (SELECT bool_and(extract(epoch FROM scheduled_at) % 2 = 0 AND started_at >= scheduled_at)
            FROM qcron.runs WHERE status = 'succeeded'), 'a run was not on its second';
END $$;
\set ECHO queries
SELECT run_id, name, scheduled_at, started_at, status FROM qcron.runs ORDER BY run_id;
SELECT * FROM tick;

\echo '-- A chain that follows that job: two steps side by side, one of which fails every other time, and a join'
BEGIN;
SELECT qcron.schedule_after('extract', '{tick}', 'SELECT pg_sleep(0.2)');
SELECT qcron.schedule_after('fetch', '{tick}', 'SELECT 1 / (count(*) % 2) FROM tick');
SELECT qcron.schedule_after('report', '{extract, fetch}', 'SELECT count(*) FROM tick');
COMMIT;

\echo '-- Waiting for three runs of the chain'
\set ECHO none
DO $$
DECLARE
    deadline timestamptz := clock_timestamp() + interval '2 minutes';
BEGIN
    WHILE (SELECT count(*) FROM qcron.runs WHERE name = 'report' AND status IN ('succeeded', 'skipped')) < 3 LOOP
        ASSERT clock_timestamp() < deadline, 'the chain did not run three times';
        PERFORM pg_sleep(0.1);
    END LOOP;
    ASSERT (SELECT count(DISTINCT status) = 2 FROM qcron.runs WHERE name = 'report' AND status IN ('succeeded', 'skipped')),
        'the join did not heed its parents';
END $$;
\set ECHO queries
SELECT qcron.draw_chain('tick');
SELECT qcron.timeline(now() - interval '15 seconds', now());
SELECT name, status, message FROM qcron.runs WHERE name IN ('fetch', 'report') ORDER BY run_id;
