# For promtool test rules. Each case has a sample a minute, and lists all that
# is firing at some times, so it also shows that no other rule fires.
rule_files: [prometheus-rules.yml]
tests:
  - name: a missed scrape passes, and an outage does not
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1 0 1 1 0x10'}
    promql_expr_test:
      - eval_time: 3m
        expr: &firing count by (alertname, instance, severity) (ALERTS{alertstate="firing"})
      - eval_time: 7m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastDown", instance="a", severity="critical"}', value: 1}]

  - name: the job is missing
    interval: 1m
    input_series:
      - {series: 'up{job="node", instance="a"}', values: '1x10'}
    promql_expr_test:
      - eval_time: 3m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastDown", severity="critical"}', value: 1}]

  - name: three restarts
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'process_start_time_seconds{job="immucast", instance="a"}', values: '0 0 100 100 200 200 300x40'}
    promql_expr_test:
      - eval_time: 5m
        expr: *firing
      - eval_time: 7m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastRestarting", instance="a", severity="warning"}', value: 1}]
      - eval_time: 40m
        expr: *firing

  - name: a check fails for five minutes
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_check_ok{job="immucast", instance="a", check="influx"}', values: '1 0 0 1 0x10'}
      - {series: 'immucast_check_ok{job="immucast", instance="a", check="nats"}', values: '1x14'}
    promql_expr_test:
      - eval_time: 7m
        expr: *firing
      - eval_time: 10m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastCheckFailing", instance="a", severity="warning"}', value: 1}]

  - name: a takeover passes, and a lasting hole does not
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_partitions{job="immucast", instance="a"}', values: '16x20'}
      - {series: 'immucast_partitions{job="immucast", instance="b"}', values: '16x20'}
      - {series: 'immucast_partitions_owned{job="immucast", instance="a"}', values: '8 8 8 16x5 12x10'}
      - {series: 'immucast_partitions_owned{job="immucast", instance="b"}', values: '8 8 0x18'}
    promql_expr_test:
      - eval_time: 5m
        expr: *firing
      - eval_time: 12m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastPartitionsUnowned", severity="critical"}', value: 1}]

  - name: input falls behind
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_input_lag_seconds{job="immucast", instance="a"}', values: '0+60x10'}
    promql_expr_test:
      - eval_time: 6m
        expr: *firing
      - eval_time: 9m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastInputLagging", instance="a", severity="critical"}', value: 1}]

  - name: a sink is away
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_outbox_age_seconds{job="immucast", instance="a", sink="influx"}', values: '0+60x20 0x5'}
      - {series: 'immucast_outbox_age_seconds{job="immucast", instance="b", sink="influx"}', values: '0+60x20 0x5'}
    promql_expr_test:
      - eval_time: 15m
        expr: *firing
      - eval_time: 19m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastOutboxStalled", severity="critical"}', value: 1}]
      - eval_time: 23m
        expr: *firing

  - name: a sink refuses messages
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_outbox_dropped_total{job="immucast", instance="a", sink="influx"}', values: '0x5 2x60'}
    promql_expr_test:
      - eval_time: 4m
        expr: *firing
      - eval_time: 8m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastOutboxDropping", instance="a", severity="warning"}', value: 1}]
      - eval_time: 45m
        expr: *firing

  - name: one in a hundred refused passes, and all of it does not
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_rejected_total{job="immucast", instance="a", reason="malformed"}', values: '0+1x60 160+100x60'}
      - {series: 'immucast_points_total{job="immucast", instance="a", outcome="learned"}', values: '0+100x60 6000x60'}
      - {series: 'immucast_points_total{job="immucast", instance="a", outcome="rejected"}', values: '0x121'}
    promql_expr_test:
      - eval_time: 59m
        expr: *firing
      - eval_time: 110m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastRejectingInput", instance="a", severity="warning"}', value: 1}]

  - name: a series is set aside at start, and another later
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'process_start_time_seconds{job="immucast", instance="a"}', values: '0x200'}
      - {series: 'immucast_series_set_aside_total{job="immucast", instance="a", reason="corrupt"}', values: '1x100 2x99'}
    promql_expr_test:
      - eval_time: 2m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastSeriesSetAside", instance="a", severity="warning"}', value: 1}]
      - eval_time: 70m
        expr: *firing
      - eval_time: 105m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastSeriesSetAside", instance="a", severity="warning"}', value: 1}]
      - eval_time: 170m
        expr: *firing

  - name: a series stays failed
    interval: 1m
    input_series:
      - {series: 'up{job="immucast", instance="a"}', values: '1x200'}
      - {series: 'immucast_series{job="immucast", instance="a", state="failed"}', values: '0 1x20'}
      - {series: 'immucast_series{job="immucast", instance="a", state="ok"}', values: '9x21'}
    promql_expr_test:
      - eval_time: 10m
        expr: *firing
      - eval_time: 18m
        expr: *firing
        exp_samples: [{labels: '{alertname="ImmucastSeriesFailed", instance="a", severity="critical"}', value: 1}]
