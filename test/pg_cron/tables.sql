-- What the stand-in does as pg_cron does, and qcron_compat otherwise.  No job here is ever due.
-- test/t/pg_cron_compare.pl runs it after script.sql, whose roles it uses.
\set VERBOSITY sqlstate
\set never '0 0 30 2 *'
SET client_min_messages = error;

CREATE ROLE fresh LOGIN;
CREATE ROLE auditor LOGIN BYPASSRLS;
CREATE ROLE closed;
CREATE DATABASE shut;
REVOKE CONNECT ON DATABASE shut FROM PUBLIC;
GRANT USAGE ON SCHEMA cron TO fresh, auditor;

-- Ids, also after a name is scheduled again and after calls that fail.
SELECT setval('cron.jobid_seq', 100);
SELECT cron.schedule('first', :'never', 'SELECT 1');
SELECT cron.schedule('first', :'never', 'SELECT 2');
SELECT cron.schedule('second', 'often', 'SELECT 1');
SELECT cron.schedule_in_database('second', :'never', 'SELECT 1', 'nowhere');
SELECT cron.schedule_in_database('second', :'never', 'SELECT 1', 'postgres', 'nobody at all');
SELECT cron.schedule_in_database('second', :'never', 'SELECT 1', 'postgres', 'closed');
SELECT cron.schedule_in_database('second', :'never', 'SELECT 1', 'shut', 'fresh');
SELECT cron.schedule_in_database('second', :'never', 'SELECT 1', 'postgres', 'fresh');
SELECT last_value FROM cron.jobid_seq;

-- A command is not looked at until it is due.
SELECT cron.schedule('typo', :'never', 'SELEC 1');

INSERT INTO cron.job_run_details (jobid, runid, username, status) VALUES (101, 9001, 'fresh', 'failed'), (7, 9002, 'ann', 'failed');
INSERT INTO cron.job_run_details (runid) VALUES (9001);
INSERT INTO cron.job (jobid, schedule, command, nodeport) VALUES (101, :'never', 'SELECT', :PORT);
INSERT INTO cron.job (jobname, schedule, command, nodeport) VALUES ('first', :'never', 'SELECT', :PORT);
UPDATE cron.job SET command = NULL;
UPDATE cron.job SET jobname = 'first' WHERE jobname = 'typo';

SET ROLE fresh;
SELECT jobid, jobname FROM cron.job;
SELECT runid FROM cron.job_run_details;
SELECT cron.alter_job(103, active => false);
SELECT cron.schedule_in_database('x', :'never', 'SELECT 1', 'postgres');
UPDATE cron.job SET active = false;
DELETE FROM cron.job;
INSERT INTO cron.job_run_details (runid, username) VALUES (9003, 'fresh');
TRUNCATE cron.job_run_details;
SELECT setval('cron.jobid_seq', 1);

SET ROLE auditor;
SELECT jobid, jobname FROM cron.job ORDER BY 1;
SELECT runid FROM cron.job_run_details ORDER BY 1;

RESET ROLE;
TRUNCATE cron.job_run_details;
TRUNCATE cron.job;
SELECT (SELECT count(*) FROM cron.job), (SELECT count(*) FROM cron.job_run_details);
