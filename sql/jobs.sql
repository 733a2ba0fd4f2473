-- The job functions and views, with no scheduler running.
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';
SET IntervalStyle = 'postgres';
\set VERBOSITY terse
SET client_min_messages = error;

-- Defaults
SELECT qcron.schedule('plain', '0 15 10 ? * 6L 2099', 'SELECT 1') AS plain_id \gset
\x on
SELECT job_id = :plain_id AS has_id, owner = current_user::regrole AS is_mine, name, schedule, every, at, description,
       command, zone, active, pause_reason, next_fire, last_status, failures, calendar, starts_at, ends_at,
       on_overlap, on_misfire, misfire_after, timeout, retries, retry_delay, pause_after, priority, jitter,
       settings, database, keep_runs
FROM qcron.jobs;

-- Every option, by name
CREATE TEMP VIEW options AS
SELECT zone, calendar, starts_at, ends_at, on_overlap, on_misfire, misfire_after, timeout, retries, retry_delay,
       pause_after, priority, jitter, settings, database, keep_runs, name
FROM qcron.jobs;
SELECT qcron.create_calendar('office') \gset
SELECT qcron.schedule(name => 'full', schedule => '@daily', command => 'SELECT 2', zone => 'europe/berlin',
    calendar => 'office', starts_at => '2090-01-01', ends_at => '2091-01-01', on_overlap => 'Queue',
    on_misfire => 'run_all', misfire_after => '5 min', timeout => '1 hour', retries => 3, retry_delay => '1 s',
    pause_after => 4, priority => -2, jitter => '30 s', settings => '{work_mem=1GB}',
    run_as => current_user::regrole, database => 'template1', keep_runs => 9) AS full_id \gset
SELECT * FROM options WHERE name = 'full';
\x off
CREATE TEMP VIEW differences AS
SELECT key, value FROM options f, jsonb_each_text(to_jsonb(f)) WHERE name = 'full' AND key <> 'name'
EXCEPT SELECT key, value FROM options p, jsonb_each_text(to_jsonb(p)) WHERE name = 'plain'
ORDER BY key;

-- A calendar that a job uses stays
SELECT qcron.drop_calendar('office');

-- alter_job changes what is given, and reset brings back defaults
SELECT qcron.alter_job('full', retries => 5, timeout => NULL, reset => '{zone, calendar, starts_at, ends_at,
    on_overlap, on_misfire, misfire_after, retry_delay, pause_after, priority, jitter, settings, database, run_as}') \gset
TABLE differences;

-- Scheduling a name again keeps the id, and replaces the rest
SELECT qcron.schedule_every('full', '90 min', 'SELECT 3', priority => 1) = :full_id AS same_id;
TABLE differences;

-- The kind of schedule can change
CREATE TEMP VIEW kind AS SELECT schedule, every, at, description, command FROM qcron.jobs WHERE name = 'full';
TABLE kind;
SELECT qcron.alter_job('full', at => '2095-05-05 12:00') \gset
TABLE kind;
SELECT qcron.alter_job('full', '0 9 * * MON', 'SELECT 4') \gset
TABLE kind;
SELECT qcron.schedule_at_startup('full', 'SELECT 5') \gset
TABLE kind;

-- pause and resume may be repeated, and a replaced job stays paused
SELECT qcron.pause('plain'), qcron.pause('plain') \gset
SELECT qcron.schedule('plain', '0 0 0 1 1 ? 2099', 'SELECT 1') \gset
SELECT active, next_fire FROM qcron.jobs WHERE name = 'plain';
SELECT qcron.resume('plain'), qcron.resume('plain') \gset
SELECT active, next_fire FROM qcron.jobs WHERE name = 'plain';

-- run_now queues a run
BEGIN;
SELECT qcron.run_now('plain') AS run_id \gset
SELECT run_id = :run_id AS has_id, job_id = :plain_id AS has_job, name, status, attempt, fires, started_at, pid,
       qcron.delete_run(run_id) AS deleted
FROM qcron.runs WHERE name = 'plain';
ROLLBACK;
SELECT qcron.scheduled_at() IS NULL AS outside_a_job;

-- unschedule frees the name
SELECT qcron.unschedule('plain'), qcron.unschedule('plain'), qcron.unschedule('Full'), qcron.unschedule('full');
SELECT qcron.schedule('plain', '@daily', 'SELECT 1') > :full_id AS new_id, qcron.unschedule('plain');

-- The agenda.  2090-01-06 is a Friday, and Tokyo is 9 hours ahead.
SET TimeZone = 'Asia/Tokyo';
SELECT qcron.schedule('tokyo', '0 0 18 * * ?', 'SELECT', calendar => 'office') \gset
SET TimeZone = 'UTC';
SELECT qcron.schedule('ends', '@daily', 'SELECT', ends_at => '2090-01-07'),
       qcron.schedule_every('rate', '25 hours', 'SELECT', starts_at => '2090-01-07 12:00'),
       qcron.schedule_at('once', '2090-01-08 01:02:03.5', 'SELECT'),
       qcron.schedule_at('at the stop', '2090-01-10', 'SELECT'),
       qcron.schedule_at_startup('boot', 'SELECT'),
       qcron.schedule('paused', '@hourly', 'SELECT'), qcron.pause('paused') \gset
SELECT name, fire FROM qcron.agenda(start => '2090-01-06', stop => '2090-01-10');
SELECT count(*) AS backwards FROM qcron.agenda('2090-01-10', '2090-01-06');
SELECT count(*) AS past FROM qcron.agenda('-infinity', '2020-01-01');
SELECT count(*) AS unknown FROM qcron.agenda(NULL, '2090-01-06');
SELECT count(qcron.unschedule(name)) FROM qcron.jobs;

-- Months count from the start, so a short one does not shift the rest
SELECT qcron.schedule_every('monthly', '1 month', 'SELECT', starts_at => '2090-01-31 09:00', ends_at => '2090-05-01',
                            zone => 'Europe/Berlin') \gset
SELECT fire FROM qcron.agenda('-infinity', 'infinity');
SELECT qcron.alter_job('monthly', jitter => '1 min') \gset
SELECT count(DISTINCT fire - date_trunc('hour', fire)) AS offsets, max(extract(minute FROM fire)) AS minute,
       min(fire) = (SELECT next_fire FROM qcron.jobs) AS is_next_fire
FROM qcron.agenda('-infinity', 'infinity');

SELECT qcron.unschedule('monthly'), qcron.drop_calendar('office');
