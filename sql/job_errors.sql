-- What the job functions refuse.
SET TimeZone = 'UTC';
SET client_min_messages = error;

CREATE FUNCTION pg_temp.try(call text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT qcron.' || call;
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END $$;
CREATE ROLE regress_qcron_no_login;
\pset format unaligned
\pset tuples_only on
\pset fieldsep ': '

-- Arguments and limits
SELECT pg_temp.try(call) FROM unnest(ARRAY[
    $$schedule(NULL, '@daily', 'SELECT')$$,
    $$schedule('', '@daily', 'SELECT')$$,
    $$schedule(repeat('é', 100), '@daily', 'SELECT')$$,
    $$schedule(repeat('é', 100) || 'x', '@daily', 'SELECT')$$,
    $$schedule('job', NULL, 'SELECT')$$,
    $$schedule('job', '@daily', NULL)$$,
    $$schedule('job', '@daily', ' ; -- nothing')$$,
    $$schedule('job', '@daily', 'SELECT * FROM not_there_yet')$$,
    $$schedule('job', '@daily', rpad('SELECT', 1048576))$$,
    $$schedule('job', '@daily', rpad('SELECT', 1048577))$$,
    $$schedule_every('job', NULL, 'SELECT')$$,
    $$schedule_every('job', '100 ms', 'SELECT')$$,
    $$schedule_every('job', '99.999 ms', 'SELECT')$$,
    $$schedule_every('job', '1 day -1 hour', 'SELECT')$$,
    $$schedule_every('job', '100 years', 'SELECT')$$,
    $$schedule_every('job', '101 years', 'SELECT')$$,
    $$schedule_at('job', NULL, 'SELECT')$$,
    $$schedule_at('job', 'infinity', 'SELECT')$$,
    $$schedule_at('job', '-infinity', 'SELECT')$$,
    $$schedule_at('job', '10000-01-01', 'SELECT')$$,
    $$schedule_at_startup('job', NULL)$$]) call;

-- Options, which alter_job checks as schedule does
SELECT option, answer, nullif(pg_temp.try(format($$alter_job('job', %s)$$, option)), answer)
FROM unnest(ARRAY[
    $$zone => 'Mars/Olympus'$$, $$zone => '+03:00'$$, $$calendar => 'none'$$,
    $$starts_at => '2090-01-02', ends_at => '2090-01-01'$$, $$starts_at => 'infinity'$$,
    $$starts_at => '-infinity', ends_at => 'infinity'$$,
    $$on_overlap => 'wait'$$, $$on_misfire => ''$$, $$misfire_after => '0'$$,
    $$timeout => '0'$$, $$timeout => '-1 s'$$, $$timeout => '178000000 years'$$,
    $$retries => -1$$, $$retry_delay => '-1 s'$$, $$pause_after => 0$$, $$jitter => '-1 s'$$, $$keep_runs => -1$$,
    $$settings => '{}'$$, $$settings => '{"work_mem = 1GB"}'$$, $$settings => '{work_mem}'$$, $$settings => '{NULL}'$$,
    $$settings => '{work_mem=lots}'$$, $$settings => '{wrok_mem=1GB}'$$, $$settings => '{shared_buffers=1GB}'$$,
    $$settings => '{role=none}'$$, $$database => 'regress_nowhere'$$, $$database => 'template0'$$,
    $$run_as => 'regress_qcron_no_login'$$]) option,
    pg_temp.try(format($$schedule('job', '@daily', 'SELECT', %s)$$, option)) answer;

SELECT pg_temp.try(call) FROM unnest(ARRAY[
    $$alter_job('job', schedule => '@daily', every => '1 day')$$,
    $$alter_job('job', reset => '{command}')$$,
    $$alter_job('job', reset => '{colour}')$$,
    $$alter_job('job', reset => '{NULL}')$$,
    $$alter_job('job', retries => 1, reset => '{retries}')$$,
    $$alter_job('job', command => 'SELEC')$$]) call;

SELECT f, pg_temp.try(f || $$('missing')$$), pg_temp.try(f || '(NULL)')
FROM unnest('{alter_job, pause, resume, cancel, run_now}'::text[]) f;

BEGIN READ ONLY;
SELECT f, pg_temp.try(f || $$('job')$$) FROM unnest('{alter_job, pause, resume, cancel, run_now, unschedule}'::text[]) f;
ROLLBACK;

-- A syntax error points into the command
SELECT qcron.schedule('job', '@daily', 'SELECT 1; DELETE FORM t');

-- A one-off job outside its window is stored, with a warning
SELECT FROM qcron.schedule_at('outside', '2090-01-02', 'SELECT');
SET client_min_messages = warning;
SELECT FROM qcron.alter_job('outside', ends_at => '2090-01-01');
SELECT FROM qcron.alter_job('outside', ends_at => '2090-01-02');
SET client_min_messages = error;
SELECT qcron.unschedule('outside');

-- A bare offset is no zone to keep
SET TIME ZONE 3;
SELECT qcron.schedule('job', '@daily', 'SELECT');
SELECT pg_temp.try($$schedule('job', '@daily', 'SELECT', zone => 'UTC')$$), pg_temp.try($$alter_job('job', retries => 1)$$);

SELECT count(qcron.unschedule(name)) FROM qcron.jobs;
DROP ROLE regress_qcron_no_login;
