# For `promtool test rules`. Each case has series that are well beside those that are not, and lists all that fires.
rule_files: [../../deploy/prometheus/alerts.yaml]
evaluation_interval: 5m

tests:
  - name: nothing is scraped at all
    interval: 5m
    promql_expr_test:
      - expr: &firing count without (alertstate, severity, job) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: [{ labels: '{alertname="PatchtideDown"}', value: 1 }]

  - name: a healthy service stays quiet, through a restart, a burst of jobs and a cycle
    interval: 5m
    input_series:
      - { series: 'up{job="patchtide",instance="a"}', values: 1 0 1x30 }
      - { series: 'patchtide_ready{instance="a"}', values: 1 0 0 0 1x30 }
      - { series: 'patchtide_decision_delay_seconds{instance="a"}', values: 0 400 2x30 }
      - { series: 'patchtide_queue_jobs{queue="control",state="waiting"}', values: 900 500 90 0x30 }
      - { series: 'patchtide_queue_jobs{queue="control",state="delayed"}', values: 7x30 }
      - { series: patchtide_outbox_jobs, values: 3 0x30 }
      - { series: patchtide_notifications_failed_total, values: 4x30 }
      - { series: 'patchtide_group_unsuccessful_runs{group="web"}', values: 0x30 }
      - { series: 'patchtide_group_needs_operator{group="web"}', values: 0x30 }
      - { series: 'patchtide_group_awaits_worker{group="web"}', values: 1 1 0x30 }
      - { series: 'patchtide_group_deadline_at_risk{group="web"}', values: 1 0x30 }
      - { series: 'patchtide_group_next_deadline_seconds{group="web"}', values: 86400-300x30 }
      - { series: 'patchtide_feed_health{feed="vendor",health="ok"}', values: 0 0 1x30 }
      - { series: 'patchtide_feed_health{feed="vendor",health="failing"}', values: 1 1 0x30 }
      - { series: patchtide_audit_checkpoint_age_seconds, values: 0+300x12 0+300x12 }
      - { series: patchtide_audit_fault, values: 0x30 }
    promql_expr_test:
      - { expr: 'count_over_time(ALERTS{alertstate="firing"}[2h])', eval_time: 2h, exp_samples: [] }

  - name: the service is in trouble
    interval: 5m
    input_series:
      - { series: 'up{job="patchtide",instance="a"}', values: 1x12 }
      - { series: 'up{job="patchtide",instance="b"}', values: 0x12 }
      - { series: 'patchtide_ready{instance="a"}', values: 0x12 }
      - { series: 'patchtide_decision_delay_seconds{instance="a"}', values: 0+300x12 }
      - { series: 'patchtide_queue_jobs{queue="patch-cycle",state="waiting"}', values: 1x12 }
      - { series: patchtide_outbox_jobs, values: 2x12 }
      - { series: patchtide_notifications_failed_total, values: 0x5 1x6 }
      - { series: patchtide_audit_checkpoint_age_seconds, values: 6000+300x12 }
      - { series: patchtide_audit_fault, values: 1x12 }
    promql_expr_test:
      - expr: *firing
        eval_time: 1h
        exp_samples:
          - { labels: '{alertname="PatchtideDown",instance="b"}', value: 1 }
          - { labels: '{alertname="PatchtideNotReady",instance="a"}', value: 1 }
          - { labels: '{alertname="PatchtideDecisionsLate"}', value: 1 }
          - { labels: '{alertname="PatchtideQueueStuck",queue="patch-cycle"}', value: 1 }
          - { labels: '{alertname="PatchtideOutboxStuck"}', value: 1 }
          - { labels: '{alertname="PatchtideNotificationLost"}', value: 1 }
          - { labels: '{alertname="PatchtideAuditUnsigned"}', value: 1 }
          - { labels: '{alertname="PatchtideAuditFault"}', value: 1 }

  - name: one group is in trouble, and two api processes give one alert
    interval: 5m
    input_series:
      - { series: 'up{job="patchtide",instance="a"}', values: 1x300 }
      - { series: 'patchtide_group_unsuccessful_runs{group="web",instance="a"}', values: 1x300 }
      - { series: 'patchtide_group_unsuccessful_runs{group="web",instance="b"}', values: 1x300 }
      - { series: 'patchtide_group_needs_operator{group="web"}', values: 1x300 }
      - { series: 'patchtide_group_awaits_worker{group="mail"}', values: 1x300 }
      - { series: 'patchtide_group_cumulative_severity{group="web"}', values: 800x300 }
      - { series: 'patchtide_group_threshold_severity{group="web"}', values: 744x300 }
      - { series: 'patchtide_group_cumulative_severity{group="mail"}', values: 800x300 }
      - { series: 'patchtide_group_threshold_severity{group="mail"}', values: 900x300 }
      - { series: 'patchtide_group_cumulative_severity{group="patched"}', values: 800x200 0x100 }
      - { series: 'patchtide_group_threshold_severity{group="patched"}', values: 744x300 }
      - { series: 'patchtide_group_deadline_at_risk{group="web"}', values: 1x300 }
      - { series: 'patchtide_group_next_deadline_seconds{group="web"}', values: 3600-300x300 }
      - { series: 'patchtide_feed_health{feed="vendor",health="stale"}', values: 1x300 }
    promql_expr_test:
      - expr: *firing
        eval_time: 25h
        exp_samples:
          - { labels: '{alertname="PatchtideCycleFailed",group="web"}', value: 1 }
          - { labels: '{alertname="PatchtideNeedsOperator",group="web"}', value: 1 }
          - { labels: '{alertname="PatchtideCycleNotTaken",group="mail"}', value: 1 }
          - { labels: '{alertname="PatchtideOverThreshold",group="web"}', value: 1 }
          - { labels: '{alertname="PatchtideDeadlineAtRisk",group="web"}', value: 1 }
          - { labels: '{alertname="PatchtideDeadlineMissed",group="web"}', value: 1 }
          - { labels: '{alertname="PatchtideFeedUnhealthy",feed="vendor"}', value: 1 }
