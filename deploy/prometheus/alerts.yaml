# Every api process reports the whole installation, so the rules drop the labels that tell them apart.
groups:
  - name: patchtide-service
    rules:
      - alert: PatchtideDown
        expr: up{job="patchtide"} == 0 or absent(up{job="patchtide"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No metrics come from patchtide {{ $labels.instance }}. The process or its database is down, or the token is refused.
      - alert: PatchtideNotReady
        expr: patchtide_ready == 0
        # Longer than a worker may take to stop.
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: patchtide {{ $labels.instance }} cannot do its work. /readyz says why.
      - alert: PatchtideDecisionsLate
        expr: max without (instance, pod) (patchtide_decision_delay_seconds) > 300
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A group has waited {{ $value | humanizeDuration }} for a decision. Is a controller running?
      - alert: PatchtideQueueStuck
        expr: max without (instance, pod, state) (patchtide_queue_jobs{state="waiting"}) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Jobs have waited in queue {{ $labels.queue }} for half an hour. Its role is missing or overloaded.
      - alert: PatchtideOutboxStuck
        expr: max without (instance, pod) (patchtide_outbox_jobs) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Jobs do not reach the queue.
      - alert: PatchtideNotificationLost
        expr: max without (instance, pod) (increase(patchtide_notifications_failed_total[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A notification was given up. See `patchtide notification list`.

  - name: patchtide-patching
    rules:
      - alert: PatchtideCycleFailed
        expr: max without (instance, pod) (patchtide_group_unsuccessful_runs) > 0
        labels: { severity: warning }
        annotations:
          summary: The last cycle of group {{ $labels.group }} did not succeed.
      - alert: PatchtideNeedsOperator
        expr: max without (instance, pod) (patchtide_group_needs_operator) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Group {{ $labels.group }} may be half patched, and nothing runs until someone settles its cycle.
      - alert: PatchtideCycleNotTaken
        expr: max without (instance, pod) (patchtide_group_awaits_worker) == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: No worker has taken the cycle of group {{ $labels.group }} for half an hour. Does one run on its executor's machine?
      - alert: PatchtideOverThreshold
        expr: max without (instance, pod) (patchtide_group_cumulative_severity > patchtide_group_threshold_severity)
        for: 1d
        labels: { severity: warning }
        annotations:
          summary: Group {{ $labels.group }} has been over its threshold for a day. `patchtide status {{ $labels.group }}` says what holds it.
      - alert: PatchtideDeadlineAtRisk
        expr: max without (instance, pod) (patchtide_group_deadline_at_risk) == 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: As things stand, group {{ $labels.group }} will miss a deadline.
      - alert: PatchtideDeadlineMissed
        expr: min without (instance, pod) (patchtide_group_next_deadline_seconds) < 0
        labels: { severity: critical }
        annotations:
          summary: Group {{ $labels.group }} has missed a deadline.
      - alert: PatchtideFeedUnhealthy
        expr: max without (instance, pod, health) (patchtide_feed_health{health=~"stale|failing|incomplete"}) == 1
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: Feed {{ $labels.feed }} is stale, failing or incomplete, so S_k may be too low.

  - name: patchtide-audit
    rules:
      - alert: PatchtideAuditUnsigned
        # An idle log is signed every hour.
        expr: min without (instance, pod) (patchtide_audit_checkpoint_age_seconds) > 7200
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The audit log has no checkpoint from the last two hours. Is a controller running?
      - alert: PatchtideAuditFault
        expr: max without (instance, pod) (patchtide_audit_fault) == 1
        labels: { severity: critical }
        annotations:
          summary: The audit log failed a check, or the controller refuses to sign it. Run `patchtide doctor` and `patchtide audit verify`.
