-- What chains, pools, backfill, rerun and run_later refuse, and how chains are reshaped.
SET TimeZone = 'UTC';
SET client_min_messages = error;

CREATE FUNCTION pg_temp.try(call text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT qcron.' || call;
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END $$;
CREATE FUNCTION pg_temp.roots() RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(j.name || '<' || coalesce(r.name, ''), ' ' ORDER BY j.name)
    FROM qcron.job j LEFT JOIN qcron.job r ON r.job_id = j.root_id WHERE j.tombstone = 0 $$;
CREATE ROLE regress_qcron_other LOGIN;
\pset format unaligned
\pset tuples_only on
BEGIN;

-- A diamond below a, and a lone job x
SELECT pg_temp.try(call) FROM unnest(ARRAY[
    $$schedule('a', '@daily', 'SELECT')$$,
    $$schedule('x', '@daily', 'SELECT')$$,
    $$schedule_after('b', '{a}', 'SELECT')$$,
    $$schedule_after('c', '{a, a}', 'SELECT', 'FAILED', retries => 1, timeout => '1 s', keep_runs => 1)$$,
    $$schedule_after('d', '{b, c}', 'SELECT')$$]) call;
SELECT pg_temp.roots();

-- Shapes
SELECT pg_temp.try(call) FROM unnest(ARRAY[
    $$schedule_after('a', '{a}', 'SELECT')$$,
    $$schedule_after('a', '{d}', 'SELECT')$$,
    $$schedule_after('e', '{d, x}', 'SELECT')$$,
    $$schedule_after('b', '{x}', 'SELECT')$$,
    $$schedule('b', '@daily', 'SELECT')$$,
    $$schedule_after('e', '{d, nobody}', 'SELECT')$$,
    $$schedule_after('e', '{d}', 'SELECT', run_as => 'regress_qcron_other')$$,
    $$alter_job('d', run_as => 'regress_qcron_other')$$,
    $$unschedule('a')$$]) call;

-- Arguments
SELECT pg_temp.try(call) FROM unnest(ARRAY[
    $$schedule_after('e', '{}', 'SELECT')$$,
    $$schedule_after('e', '{a, NULL}', 'SELECT')$$,
    $$schedule_after('e', NULL, 'SELECT')$$,
    $$schedule_after('e', '{a}', 'SELECT', 'sometimes')$$,
    $$schedule_after('e', '{a}', 'SELECT', on_overlap => 'allow')$$,
    $$alter_job('b', jitter => '1 s')$$,
    $$schedule_on_failure('e', 'SELECT', calendar => NULL, zone => 'UTC')$$,
    $$run_later(NULL)$$,
    $$run_later('SELEC')$$,
    $$run_later('SELECT $1', '{{a}, {b}}')$$,
    $$run_later('SELECT', at => 'infinity')$$,
    $$run_later('SELECT', keep_runs => 1)$$,
    $$run_later('SELECT', database => 'regress_qcron_none')$$,
    $$set_pool('nobody', 'p')$$,
    $$set_pool('a', '')$$,
    $$set_pool_size('p', 0)$$,
    $$set_pool_size(NULL, 1)$$,
    $$backfill('b', '2020-01-01', '2020-02-01')$$,
    $$backfill('a', '2020-02-01', '2020-01-01')$$,
    $$backfill('a', '2020-01-01', 'infinity')$$,
    $$backfill('a', NULL, '2020-01-01')$$,
    $$rerun(NULL)$$,
    $$rerun(-1)$$]) call;
SELECT regexp_replace(pg_temp.try($$rerun(qcron.run_now('x'))$$), 'run \d+', 'run N');
SELECT pg_temp.roots();

-- A root can follow another job, and takes its chain along
SELECT pg_temp.try($$schedule_after('a', '{x}', 'SELECT')$$), pg_temp.roots();
-- A schedule makes it a root again
SELECT pg_temp.try($$alter_job('a', schedule => '@daily')$$), pg_temp.roots();
-- A job whose last follower has gone is in no chain
SELECT pg_temp.try($$unschedule(name) FROM unnest('{d, c, b}'::text[]) name$$), pg_temp.roots();
SELECT count(*) FROM qcron.link;

-- The limit
SELECT count(qcron.schedule_after('many ' || i, '{a}', 'SELECT')) FROM generate_series(2, 2000) i;
SELECT pg_temp.try($$schedule_after('one more', '{a}', 'SELECT')$$);
SELECT pg_temp.try($$schedule_after('many 2', '{many 3}', 'SELECT')$$);
SELECT pg_temp.try($$unschedule('a')$$);
ROLLBACK;

-- Another role's chain goes with it, and its runs are not for others to see
GRANT USAGE ON SCHEMA qcron TO regress_qcron_other;
BEGIN;
SELECT qcron.run_later('SELECT') AS run \gset
SET ROLE regress_qcron_other;
SELECT replace(pg_temp.try(format('rerun(%s)', :run)), :'run', 'N'), qcron.cancel_run(:run);
SELECT 0 * qcron.schedule('a', '@daily', 'SELECT') * qcron.schedule_after('b', '{a}', 'SELECT');
RESET ROLE;
DROP OWNED BY regress_qcron_other;
SELECT pg_temp.roots() IS NULL, count(*) FROM qcron.link;
ROLLBACK;
DROP OWNED BY regress_qcron_other;
DROP ROLE regress_qcron_other;
