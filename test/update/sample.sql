-- What a user of 1.0 may have stored and built on it.  No job here fires by itself, but for three at once.
GRANT USAGE ON SCHEMA qcron, cron TO alice, bob;
GRANT CREATE ON SCHEMA public TO alice;
GRANT SELECT ON qcron.run TO alice;
REVOKE SELECT ON qcron.status FROM PUBLIC;
GRANT SELECT ON qcron.status TO alice;
REVOKE DELETE ON cron.job FROM PUBLIC;
REVOKE EXECUTE ON FUNCTION qcron.run_now FROM PUBLIC;
GRANT EXECUTE ON FUNCTION qcron.run_now TO alice;
SELECT qcron.schedule_at_startup('boot', 'SELECT 1');

SET ROLE alice;
SELECT qcron.create_calendar('office', '{FRI,SAT}');
SELECT qcron.add_holiday('office', '2100-12-28', '2100-12-30', 'closed'), qcron.add_workday('office', '2100-01-01'),
       qcron.add_holiday_rule('office', '0 0 0 25 12 ?', true, 'Christmas');
SELECT qcron.schedule('payday', '0 0 9 LW * ?', 'SELECT 1', zone => 'Asia/Tokyo', calendar => 'office',
    starts_at => '2100-01-01', ends_at => '2101-01-01', on_overlap => 'queue', on_misfire => 'run_all',
    misfire_after => '5 min', timeout => '1 h', retries => 2, retry_delay => '1 min', pause_after => 3, priority => 7,
    jitter => '10 min', settings => '{work_mem=8MB}', keep_runs => 50);
SELECT qcron.schedule_every('monthly', '1 mon', 'SELECT 1', database => 'postgres', starts_at => '2100-01-15');
SELECT qcron.schedule_at('pending', '2100-06-01', 'SELECT 1');
SELECT qcron.schedule_at('done', now(), 'SELECT 1'), qcron.schedule_at('failed', now(), 'SELECT 1/0');
SELECT qcron.run_now('payday');
SELECT cron.schedule_in_database('last day', '0 3 $ * *', 'SELECT 1', 'postgres', active => false);

CREATE TABLE report (s cronexpr PRIMARY KEY);
CREATE INDEX ON report USING gin (s);
INSERT INTO report VALUES ('0 15 10 ? * 6L'), ('*/5 * * * *');

CREATE VIEW my_jobs AS TABLE qcron.jobs;
CREATE VIEW my_runs AS TABLE qcron.runs;
CREATE VIEW my_status AS TABLE qcron.status;
CREATE VIEW my_calendars AS TABLE qcron.calendars;
CREATE VIEW my_entries AS TABLE qcron.calendar_entries;
CREATE VIEW my_cron_jobs AS
SELECT jobid, j.schedule, j.active, j.jobname, j.username, d.status, d.return_message
FROM cron.job j LEFT JOIN cron.job_run_details d USING (jobid);
CREATE FUNCTION next_time(s cronexpr) RETURNS timestamptz RETURN next_fire(s, '2100-01-01', 'UTC', 'office');
CREATE FUNCTION my_agenda() RETURNS TABLE (name text, fire timestamptz)
BEGIN ATOMIC
    SELECT name, fire FROM qcron.agenda('2100-01-01', '2101-01-01');
END;
CREATE FUNCTION my_schedule(name text) RETURNS bigint RETURN qcron.schedule(name, '@yearly', 'SELECT 1');
