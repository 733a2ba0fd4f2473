
-- The released script of 1.0 had the type's schema on its path, so these may be bound to a user's function or domain.

CREATE OR REPLACE VIEW qcron.pg_cron_jobs WITH (security_barrier) AS
SELECT j.job_id AS jobid,
       coalesce(j.pg_cron_text, j.schedule::text, j.every::text, j.at::text, '@reboot') AS schedule,
       j.command,
       'localhost'::text AS nodename,
       current_setting('port')::integer AS nodeport,
       coalesce(j.database, current_database()::text) COLLATE "default" AS database,
       pg_get_userbyid(qcron.role_of(j.owner))::text COLLATE "default" AS username,
       (qcron.job_outlook(j.job_id)).active,
       CASE WHEN NOT starts_with(j.name, '(unnamed ') THEN j.name END COLLATE "default" AS jobname
FROM qcron.job j
WHERE j.tombstone = 0 AND cron.is_mine(qcron.role_of(j.owner));

CREATE OR REPLACE VIEW qcron.pg_cron_runs WITH (security_barrier) AS
SELECT r.job_id AS jobid,
       r.run_id AS runid,
       r.pid AS job_pid,
       coalesce(j.database, current_database()::text) COLLATE "default" AS database,
       pg_get_userbyid(r.owner)::text COLLATE "default" AS username,
       j.command,
       CASE WHEN r.status IN ('running', 'succeeded') THEN r.status ELSE 'failed' END AS status,
       CASE WHEN r.status = 'running' THEN NULL
            WHEN r.status <> 'succeeded' THEN 'ERROR:  ' || coalesce(r.message, r.status) || E'\n'
            WHEN r.message = 'SELECT 1' THEN '1 row'
            WHEN starts_with(r.message, 'SELECT ') THEN substr(r.message, length('SELECT ') + 1) || ' rows'
            ELSE r.message
       END AS return_message,
       r.started_at AS start_time,
       r.finished_at AS end_time
FROM qcron.runs r
JOIN qcron.job j USING (job_id)
WHERE cron.is_mine(r.owner)
  AND r.status NOT IN ('queued', 'skipped', 'missed')
  AND (r.status <> 'cancelled' OR r.started_at IS NOT NULL);

ALTER VIEW cron.job ALTER nodeport SET DEFAULT current_setting('port')::integer;
