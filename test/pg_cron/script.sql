-- What people do with pg_cron.  test/t/pg_cron_compare.pl runs it on pg_cron and on
-- qcron_compat, and expects the same output.  No job here is ever due.
\set VERBOSITY verbose
\set SHOW_CONTEXT never
\set never '0 0 30 2 *'

CREATE ROLE ann LOGIN;
CREATE ROLE bob LOGIN;
CREATE ROLE outsider LOGIN;
GRANT ann TO bob;
GRANT USAGE ON SCHEMA cron TO ann, bob;
GRANT EXECUTE ON FUNCTION cron.alter_job, cron.schedule_in_database TO ann, bob;
CREATE DATABASE other;
CREATE VIEW listing WITH (security_invoker) AS
    SELECT jobname, schedule, command, database, username, active FROM cron.job ORDER BY jobid;
GRANT SELECT ON listing TO PUBLIC;

-- Signatures and columns.  Names were of type name before pg_cron 1.5.
SELECT DISTINCT proname, replace(pg_get_function_arguments(oid), ' name', ' text') AS arguments,
       prorettype::regtype, proisstrict
FROM pg_proc WHERE pronamespace = 'cron'::regnamespace AND proname ~ 'schedule|alter' ORDER BY 1, 2;
SELECT attrelid::regclass::text, attnum, attname, replace(atttypid::regtype::text, 'name', 'text') AS type
FROM pg_attribute
WHERE attrelid IN ('cron.job'::regclass, 'cron.job_run_details'::regclass) AND attnum > 0 ORDER BY 1, 2;

SELECT cron.schedule(:'never', 'VACUUM');
SELECT cron.schedule(schedule => :'never', command => 'VACUUM');
SELECT cron.schedule(job_name => 'It''s', schedule => E' 00  0\t30 Feb * ', command => 'SELECT ''100%''');
SELECT cron.schedule_in_database('there', '@reboot', 'SELECT 1', 'other');
SELECT cron.schedule_in_database(job_name => 'hers', schedule => '@yearly', command => 'SELECT 2',
                                 database => 'postgres', username => 'ann', active => false);
SELECT jobid, nodeport = :PORT AS this_port FROM cron.job ORDER BY jobid;
TABLE listing;

-- Scheduling a name again keeps the id, and the job stays paused.
SELECT cron.schedule_in_database('hers', :'never', 'SELECT 3', 'postgres', 'ann', true);
SELECT cron.alter_job(1, schedule => '0 0 31 4 *');
SELECT cron.alter_job(job_id => 2, command => 'ANALYZE', database => 'other', username => 'bob', active => false);
SELECT cron.alter_job(4, :'never', database => 'postgres');
TABLE listing;

SELECT cron.schedule(NULL, 'SELECT 1'), cron.unschedule(NULL::bigint), cron.unschedule(NULL::name);
SELECT cron.schedule(NULL, :'never', 'SELECT 1');
SELECT cron.schedule('x', NULL, 'SELECT 1');
SELECT cron.schedule('x', :'never', NULL);
SELECT cron.schedule('x', 'often', '');
SELECT cron.schedule('x', '60 seconds', 'SELECT 1');
SELECT cron.schedule_in_database('x', :'never', 'SELECT 1', 'nowhere');
SELECT cron.alter_job(NULL, active => true);
SELECT cron.alter_job(1);
SELECT cron.alter_job(1, schedule => '* * *');
SELECT cron.alter_job(1, database => 'nowhere');
SELECT cron.alter_job(99, active => true);
SELECT cron.unschedule(99);
SELECT cron.unschedule('nothing');
SELECT cron.unschedule('hers');

BEGIN;
SELECT cron.unschedule(1), cron.unschedule(job_name => 'there');
SELECT count(*) FROM cron.job;
ROLLBACK;

-- Belonging to a role gives nothing over its jobs.
SET ROLE bob;
TABLE listing;
SELECT cron.alter_job(5, active => true);
SELECT cron.unschedule(5);
SELECT cron.unschedule('hers');
SELECT cron.schedule_in_database('x', :'never', 'SELECT 1', 'postgres', 'ann');
SELECT cron.alter_job(2, username => 'ann');
SELECT cron.schedule('hers', :'never', 'SELECT ''his''') <> 5 AS another_job;
SELECT cron.unschedule(job_id => 2);

RESET ROLE;
GRANT UPDATE, DELETE ON cron.job TO ann;
SET ROLE ann;
UPDATE cron.job SET active = true RETURNING jobid, active;
UPDATE cron.job SET active = false WHERE jobid = 1;
UPDATE cron.job SET jobname = 'renamed', command = 'SELECT 4', schedule = '0 0 31 6 *' WHERE jobname = 'hers';
TABLE listing;
DELETE FROM cron.job;
DELETE FROM cron.job_run_details WHERE end_time < now() - interval '7 days';

SET ROLE outsider;
SELECT cron.schedule(:'never', 'SELECT 1');

RESET ROLE;
INSERT INTO cron.job (schedule, command, nodeport) VALUES (:'never', 'SELECT 5', :PORT);
INSERT INTO cron.job (schedule, command, nodename, nodeport, database, username, active, jobname)
    VALUES (:'never', 'SELECT 6', '', :PORT, 'other', 'ann', false, 'inserted');
UPDATE cron.job SET nodename = '';
UPDATE cron.job SET database = 'other', jobname = NULL WHERE jobid = 3;
TABLE listing;
SELECT cron.unschedule(jobid) FROM cron.job;
SELECT count(*) FROM cron.job;
