# The daemon's own health. Scrape it as the job "immucast", or change that name
# below. Alerts about the series go from the daemon straight to Alertmanager.
# docs/operations.md says what to do about each of these.
groups:
  - name: immucast
    rules:
      - alert: ImmucastDown
        expr: up{job="immucast"} == 0 or absent(up{job="immucast"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Prometheus cannot scrape immucast{{ with $labels.instance }} on {{ . }}{{ end }}.

      - alert: ImmucastRestarting
        expr: changes(process_start_time_seconds{job="immucast"}[30m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: immucast on {{ $labels.instance }} has restarted {{ $value }} times in 30 minutes.

      - alert: ImmucastCheckFailing
        expr: immucast_check_ok == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.check }} check is failing on {{ $labels.instance }}; /healthz says why.

      # This adds up one job's daemons, so give each cluster a job of its own.
      - alert: ImmucastPartitionsUnowned
        expr: max by (job) (immucast_partitions) - sum by (job) (immucast_partitions_owned) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} partitions have no daemon, so their series get no forecasts."

      - alert: ImmucastInputLagging
        expr: immucast_input_lag_seconds > 300
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Measurements have waited {{ $value | humanizeDuration }} for a forecast on {{ $labels.instance }}.

      # The daemons of a cluster share one outbox for each sink.
      - alert: ImmucastOutboxStalled
        expr: max by (job, sink) (immucast_outbox_age_seconds) > 900
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Messages have waited {{ $value | humanizeDuration }} for {{ $labels.sink }}.

      - alert: ImmucastOutboxDropping
        expr: increase(immucast_outbox_dropped_total[30m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.sink }} refused messages for good; the log of {{ $labels.instance }} says why."

      # Rejections against rejections plus the measurements that were taken.
      - alert: ImmucastRejectingInput
        expr: |
          sum without (reason) (rate(immucast_rejected_total[1h])) > 0.05 * (
              sum without (reason) (rate(immucast_rejected_total[1h]))
            + sum without (outcome) (rate(immucast_points_total[1h]))
            - sum without (outcome) (rate(immucast_points_total{outcome="rejected"}[1h]))
          )
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: immucast on {{ $labels.instance }} refuses over 5% of its input; immucast.rejected.> says why.

      # A corrupt snapshot is found at start, before the counter's first scrape.
      - alert: ImmucastSeriesSetAside
        expr: |
          increase(immucast_series_set_aside_total[1h]) > 0
          or immucast_series_set_aside_total > 0 and on (job, instance) time() - process_start_time_seconds < 3600
        labels: {severity: warning}
        annotations:
          summary: A series on {{ $labels.instance }} lost its state ({{ $labels.reason }}) and had to be rebuilt.

      - alert: ImmucastSeriesFailed
        expr: immucast_series{state="failed"} > 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} series on {{ $labels.instance }} get no forecasts; the dashboard says why."
