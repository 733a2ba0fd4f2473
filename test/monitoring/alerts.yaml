# For "promtool test rules": when each alert of monitoring/alerts.yaml fires, and when it stays silent.
rule_files:
  - ../../monitoring/alerts.yaml

tests:
  - name: a job is overdue once it has had twice its usual time, and only on the primary
    interval: 1m
    input_series:
      - {series: 'qcron_job_overdue_seconds{instance="a", datname="app", name="quick"}', values: 0+60x200}
      - {series: 'qcron_job_max_duration_seconds{instance="a", datname="app", name="quick"}', values: 0+0x200}
      - {series: 'qcron_job_overdue_seconds{instance="a", datname="app", name="slow"}', values: 0+60x200}
      - {series: 'qcron_job_max_duration_seconds{instance="a", datname="app", name="slow"}', values: 3600+0x200}
      - {series: 'qcron_scheduler_standby{instance="a", datname="app"}', values: 0+0x200}
      - {series: 'qcron_job_overdue_seconds{instance="b", datname="app", name="quick"}', values: 0+60x200}
      - {series: 'qcron_job_max_duration_seconds{instance="b", datname="app", name="quick"}', values: 0+0x200}
      - {series: 'qcron_scheduler_standby{instance="b", datname="app"}', values: 1+0x200}
    alert_rule_test:
      - {eval_time: 15m, alertname: QcronJobOverdue, exp_alerts: []}
      - eval_time: 135m
        alertname: QcronJobOverdue
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, datname: app, name: quick}
            exp_annotations:
              summary: Job quick in app is overdue by 2h 15m 0s
              description: It is failing, stuck, skipped or not being started. See qcron.run_details and qcron.status.
    promql_expr_test:
      - expr: count(ALERTS{alertname="QcronJobOverdue", alertstate="firing"})
        eval_time: 136m
        exp_samples: [{value: 2}]

  - name: three failures in a row
    interval: 1m
    input_series:
      - {series: 'qcron_job_failures{instance="a", datname="app", name="load"}', values: 0 1 2 3 0}
      - {series: 'qcron_job_failures{instance="b", datname="app", name="load"}', values: 0 1 2 3 0}
      - {series: 'qcron_scheduler_standby{instance="b", datname="app"}', values: 1+0x4}
    alert_rule_test:
      - {eval_time: 2m, alertname: QcronJobFailing, exp_alerts: []}
      - eval_time: 3m
        alertname: QcronJobFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, datname: app, name: load}
            exp_annotations:
              summary: Job load in app has failed 3 times in a row
              description: qcron.run_details has the errors.
      - {eval_time: 4m, alertname: QcronJobFailing, exp_alerts: []}

  - name: a scheduler that is unhealthy for a moment, then for long, and then silent
    interval: 1m
    input_series:
      - {series: 'qcron_scheduler_healthy{datname="app"}', values: 1 0 0 1 0+0x6 stale}
    alert_rule_test:
      - {eval_time: 8m, alertname: QcronUnhealthy, exp_alerts: []}
      - eval_time: 9m
        alertname: QcronUnhealthy
        exp_alerts:
          - exp_labels: {severity: warning, datname: app}
            exp_annotations:
              summary: qcron is not running the jobs of app as it should
              description: The column problem of qcron_stat_scheduler says why, and what to do.
      - {eval_time: 15m, alertname: QcronMetricsMissing, exp_alerts: []}
      - eval_time: 16m
        alertname: QcronMetricsMissing
        exp_alerts:
          - exp_labels: {severity: warning, datname: app}
            exp_annotations:
              summary: qcron's metrics for app have stopped
              description: Check the server, the exporter, and the rights of the exporter's role.
