# qcron's metrics for Prometheus's postgres_exporter: --extend.query-path=queries.yaml
# The exporter's role needs pg_read_all_stats, and the extension's schema on its search_path.

qcron_job:
  query: |
    SELECT current_database() AS datname, job_id::text, name, owner::text,
           active::int,
           failures,
           coalesce(extract(epoch FROM overdue), 0)::float8 AS overdue_seconds,
           extract(epoch FROM last_success_at)::float8 AS last_success_timestamp_seconds,
           extract(epoch FROM last_duration)::float8 AS last_duration_seconds,
           extract(epoch FROM mean_duration)::float8 AS mean_duration_seconds,
           coalesce(extract(epoch FROM max_duration), 0)::float8 AS max_duration_seconds
    FROM qcron_stat_jobs
  metrics:
    - datname: {usage: LABEL, description: The database that holds the job}
    - job_id: {usage: LABEL, description: The job's id}
    - name: {usage: LABEL, description: The job's name}
    - owner: {usage: LABEL, description: The role that owns the job}
    - active: {usage: GAUGE, description: "1 unless the job is paused"}
    - failures: {usage: GAUGE, description: Fires that have failed in a row}
    - overdue_seconds: {usage: GAUGE, description: "Time since the first fire that no success has followed, or 0"}
    - last_success_timestamp_seconds: {usage: GAUGE, description: When the last success ended}
    - last_duration_seconds: {usage: GAUGE, description: How long the last run took}
    - mean_duration_seconds: {usage: GAUGE, description: The mean duration of the last 10 successes}
    - max_duration_seconds: {usage: GAUGE, description: "The longest of the last 10 successes, or 0"}

qcron_scheduler:
  query: |
    SELECT current_database() AS datname, healthy::int, standby::int, workers, max_workers, runs_waiting,
           coalesce(extract(epoch FROM oldest_wait), 0)::float8 AS oldest_wait_seconds
    FROM qcron_stat_scheduler
  metrics:
    - datname: {usage: LABEL, description: The database}
    - healthy: {usage: GAUGE, description: "1 if jobs are running as they should"}
    - standby: {usage: GAUGE, description: "1 on a standby, which runs no job"}
    - workers: {usage: GAUGE, description: Runners in use on the whole server}
    - max_workers: {usage: GAUGE, description: The setting qcron.max_workers}
    - runs_waiting: {usage: GAUGE, description: Runs that are due and have not started}
    - oldest_wait_seconds: {usage: GAUGE, description: "How long the oldest of those has waited, or 0"}
