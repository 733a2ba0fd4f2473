# Alert rules for the metrics of queries.yaml. List this file under rule_files in Prometheus's configuration.
groups:
  - name: qcron
    rules:
      # A job is overdue while it runs, so it is allowed twice its longest recent run, and a quarter of an hour more.
      # A standby shows the primary's jobs, and would only repeat its alerts.
      - alert: QcronJobOverdue
        expr: |
          qcron_job_overdue_seconds > 900 + 2 * qcron_job_max_duration_seconds
            unless on (instance, server, datname) qcron_scheduler_standby == 1
        labels:
          severity: critical
        annotations:
          summary: "Job {{ $labels.name }} in {{ $labels.datname }} is overdue by {{ $value | humanizeDuration }}"
          description: "It is failing, stuck, skipped or not being started. See qcron.run_details and qcron.status."

      - alert: QcronJobFailing
        expr: |
          qcron_job_failures >= 3
            unless on (instance, server, datname) qcron_scheduler_standby == 1
        labels:
          severity: warning
        annotations:
          summary: "Job {{ $labels.name }} in {{ $labels.datname }} has failed {{ $value }} times in a row"
          description: "qcron.run_details has the errors."

      - alert: QcronUnhealthy
        expr: qcron_scheduler_healthy == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "qcron is not running the jobs of {{ $labels.datname }} as it should"
          description: "The column problem of qcron_stat_scheduler says why, and what to do."

      # Without its metrics, none of the alerts above can fire.
      - alert: QcronMetricsMissing
        expr: max_over_time(qcron_scheduler_healthy[1d]) unless qcron_scheduler_healthy
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "qcron's metrics for {{ $labels.datname }} have stopped"
          description: "Check the server, the exporter, and the rights of the exporter's role."
