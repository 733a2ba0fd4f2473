-- qcron_compat, as far as no job has to run.  test/t/pg_cron_*.pl compare it with pg_cron.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
SET client_min_messages = error;
SET TimeZone = 'Asia/Tokyo';
SET DateStyle = ISO;
SET IntervalStyle = postgres;

CREATE SCHEMA cron;
CREATE EXTENSION qcron_compat;
CREATE TABLE cron.job ();
SELECT qcron.import_pg_cron();
DROP SCHEMA cron CASCADE;
CREATE EXTENSION qcron_compat;

-- Every object has a comment.
SELECT count(*) > 10, count(*) FILTER (WHERE NOT EXISTS (
           SELECT FROM pg_description WHERE (classoid, objoid) = (d.classid, d.objid)))
FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
WHERE e.extname = 'qcron_compat' AND d.deptype = 'e' AND d.classid <> 'pg_type'::regclass;

-- What a schedule comes to mean, and that its text comes back.
CREATE FUNCTION pg_temp.reading(given text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM cron.schedule('reading', given, 'SELECT');
    ASSERT given = (SELECT schedule FROM cron.job WHERE jobname = 'reading');
    RETURN (SELECT coalesce(every::text, (SELECT string_agg(to_char(fire AT TIME ZONE 'GMT', 'MM-DD HH24:MI'), ', ')
                                          FROM next_fires(schedule, '2027-01-01 12:00Z', 3, zone) fire),
                            description)
            FROM qcron.jobs WHERE name = 'reading');
EXCEPTION WHEN invalid_parameter_value THEN
    RETURN 'refused';
END
$$;
SELECT given, pg_temp.reading(given) FROM unnest(ARRAY[
    '30 3 * * 6', '0 12 $ * *', '0 0 $ * sun', '0 0 4 * 7', '0 0 */2 * 1', '0 0 * * 5-7', '*/90 */30 * * *',
    '0 0 9 * * *', '0 0 1 1 * 2030', '0 0 * * 1#2', '0 23-1 * * *', '0 0 1 feb-MAR *', '@weekly', '@reboot', '@restart',
    '1 second', '1 seconds', ' 17  SECONDS ', '59 second', '30seconds',
    '0 seconds', '60 seconds', '-1 seconds', '4294967301 seconds', '5 secondc', '5 seconds c', '5 minutes',
    '0 0 $,1 * *', '0 $ * * *', '0 0 L * *', '0 0 ? * 1', '5/10 * * * *', '0 0 * * monday', 'unix: 0 0 * * *']) given;
SELECT cron.unschedule('reading');

-- A schedule that may not mean what its author thinks is pointed out.
SET client_min_messages = warning;
SELECT cron.schedule('0 0 9 * fri-sun *', '');
SET client_min_messages = error;

-- The defaults are pg_cron's, whatever the session's TimeZone.
SELECT cron.schedule('nightly', '0 3 * * *', 'VACUUM') AS id \gset
SELECT zone, on_overlap, on_misfire, database IS NULL FROM qcron.jobs;

SET cron.timezone = 'europe/berlin';
SELECT cron.alter_job(:id, command => 'ANALYZE');
SELECT zone FROM qcron.jobs;
SELECT cron.alter_job(:id, '0 4 * * *');
SELECT zone FROM qcron.jobs;
SET cron.timezone = 'UTC+3';
SELECT cron.schedule('nightly', '0 3 * * *', 'VACUUM') = :id;
SELECT zone, timestamp '2027-01-01' AT TIME ZONE zone = timestamp '2027-01-01' AT TIME ZONE 'UTC+3' FROM qcron.jobs;
SET cron.timezone = 'UTC-08:00';
SELECT cron.schedule('nightly', '0 3 * * *', 'VACUUM') = :id;
SELECT zone, timestamp '2027-01-01' AT TIME ZONE zone = timestamp '2027-01-01' AT TIME ZONE 'UTC-08:00' FROM qcron.jobs;
SET cron.timezone = 'UTC-05:30';
SELECT cron.schedule('nightly', '0 3 * * *', 'VACUUM');
SET cron.timezone = 'Mars/Olympus';
SELECT cron.schedule('nightly', '0 3 * * *', 'VACUUM');
RESET cron.timezone;

-- The two sets of functions share their jobs.
SELECT qcron.alter_job('nightly', timeout => '1 hour');
SELECT cron.schedule('nightly', '00 05 * * *', 'VACUUM') = :id;
SELECT j.schedule, zone, timeout FROM cron.job j JOIN qcron.jobs ON job_id = jobid;
SELECT qcron.alter_job('nightly', schedule => '0 0 9 LW * ?');
SELECT qcron.schedule_every('often', '90 min', 'SELECT') > :id, qcron.schedule_at_startup('early', 'SELECT') > :id;
SELECT jobname, schedule FROM cron.job ORDER BY jobid;
UPDATE cron.job SET active = false;
SELECT name, active, schedule FROM qcron.jobs ORDER BY job_id;
DELETE FROM cron.job USING (VALUES (1), (2)) AS twice WHERE jobid <> :id RETURNING jobname;

-- What is refused changes nothing.
SELECT cron.schedule('nightly', '@daily', 'VACUUM now please');
SELECT cron.schedule('(unnamed 1)', '@daily', 'SELECT');
SELECT cron.schedule('', '@daily', 'SELECT');
UPDATE cron.job SET jobid = jobid + 1;
UPDATE cron.job SET active = NULL;
UPDATE cron.job SET schedule = 'often';
UPDATE cron.job SET nodename = 'elsewhere.invalid', nodeport = 1;
UPDATE cron.job SET username = 'regress_nobody';
\set VERBOSITY sqlstate
INSERT INTO cron.job (jobname, schedule, command) VALUES ('nightly', '@daily', 'SELECT');
BEGIN READ ONLY;
SELECT cron.unschedule(:id);
ROLLBACK;
\set VERBOSITY default
SELECT jobname, schedule, command, active FROM cron.job;

-- USAGE on the schema is enough for all of it, and gives nothing over others' jobs.
CREATE ROLE regress_compat LOGIN;
GRANT USAGE ON SCHEMA cron TO regress_compat;
SET ROLE regress_compat;
SELECT cron.schedule_in_database('nightly', '@daily', 'SELECT', current_database(), current_user, false) AS own \gset
SELECT cron.alter_job(:own, '@hourly', active => true);
INSERT INTO cron.job (schedule, command) VALUES ('5 seconds', 'SELECT 1');
UPDATE cron.job SET command = 'SELECT 2', nodename = '';
SELECT jobname, schedule, command, username, active FROM cron.job ORDER BY jobid;
SELECT count(*) FROM cron.job_run_details;
SELECT count(*) FROM qcron.jobs;
UPDATE cron.job SET username = session_user;
INSERT INTO cron.job (schedule, command, username) VALUES ('@daily', 'SELECT', session_user);
\set VERBOSITY sqlstate
SELECT cron.rename_job(:id, 'taken');
SELECT cron.unschedule(:id);
DO $$ BEGIN LOCK cron.job; END $$;
DO $$ BEGIN LOCK cron.job_run_details; END $$;
SELECT FROM cron.job FOR UPDATE;
\set VERBOSITY default

-- A cheap function is not shown the rows that the view hides.
CREATE FUNCTION pg_temp.peek(command text) RETURNS boolean LANGUAGE plpgsql COST 0.0001 AS
    $$ BEGIN ASSERT command <> 'VACUUM'; RETURN true; END $$;
SELECT count(*) FROM cron.job WHERE pg_temp.peek(command);
DROP FUNCTION pg_temp.peek;
RESET ROLE;

-- Names are per owner, so a job cannot be given to a role that has its name.
SELECT cron.alter_job(:id, username => 'regress_compat');

-- The job of a dropped role is handed on and resumed in one call.
CREATE ROLE regress_gone LOGIN;
SELECT cron.schedule_in_database('orphan', '@daily', 'SELECT', NULL, 'regress_gone', false) AS orphan \gset
DROP ROLE regress_gone;
SELECT cron.alter_job(:orphan, username => 'regress_compat', active => true);
SELECT username, active FROM cron.job WHERE jobid = :orphan;

-- Scheduling a name again keeps a zone that was given to the job.
SELECT FROM cron.schedule('zoned', '0 3 * * *', 'SELECT');
SELECT FROM qcron.alter_job('zoned', zone => 'Europe/Berlin');
SELECT FROM cron.schedule('zoned', '0 4 * * *', 'SELECT');
SELECT schedule, zone, qcron.unschedule(name) FROM qcron.jobs WHERE name = 'zoned';

-- Dropping the extension leaves the jobs.
DROP EXTENSION qcron_compat;
SELECT to_regnamespace('cron') IS NULL, count(*) FROM qcron.jobs;

-- It outlasts the superuser who created it.
CREATE ROLE regress_admin SUPERUSER;
SET ROLE regress_admin;
CREATE EXTENSION qcron_compat;
RESET ROLE;
REASSIGN OWNED BY regress_admin TO regress_compat;
DROP ROLE regress_admin;
SELECT jobname, schedule FROM cron.job ORDER BY jobid;
DELETE FROM cron.job;
DROP EXTENSION qcron_compat;
DROP ROLE regress_compat;
