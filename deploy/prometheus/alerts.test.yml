# promtool test rules deploy/prometheus/alerts.test.yml
# Each alert is checked once while it must be quiet, and once when it must fire. Samples are a minute apart.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - { series: 'snellgrid_redis_up', values: 1x10 stale }
    alert_rule_test:
      - { alertname: SnellgridNoCoordinator, eval_time: 9m }
      - alertname: SnellgridNoCoordinator
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No coordinator answers. Studies stand still until one is back.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_redis_up{instance="a"}', values: 0x20 }
      - { series: 'snellgrid_redis_up{instance="b"}', values: 1x10 0x10 }
    alert_rule_test:
      - { alertname: SnellgridRedisDown, eval_time: 9m }
      - alertname: SnellgridRedisDown
        eval_time: 14m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No coordinator can reach Redis.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_redis_memory_bytes{measure="used"}', values: 90x30 }
      - { series: 'snellgrid_redis_memory_bytes{measure="limit"}', values: 0x10 100x20 }
    alert_rule_test:
      - { alertname: SnellgridRedisNearlyFull, eval_time: 9m }
      - alertname: SnellgridRedisNearlyFull
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Redis is nearly full. Delete studies, shorten --retention or raise maxmemory.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_studies{state="running"}', values: 0x10 1x20 }
      - { series: 'snellgrid_workers{engine="same"}', values: 0x30 }
    alert_rule_test:
      - { alertname: SnellgridNoWorkers, eval_time: 9m }
      - alertname: SnellgridNoWorkers
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Studies are waiting and no worker of their engine version is connected.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_studies{state="running"}', values: 1x70 }
      - { series: 'snellgrid_workers{engine="same"}', values: 2x70 }
      - { series: 'snellgrid_shards_total{outcome="done"}', values: 0+5x30 150x40 }
    alert_rule_test:
      - { alertname: SnellgridNoProgress, eval_time: 30m }
      - alertname: SnellgridNoProgress
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Studies are running but no shard ends. `snellgrid status` says what holds one up.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_scenarios_total{outcome="done"}', values: 0+5x20 }
      - { series: 'snellgrid_scenarios_total{outcome="failed"}', values: 0x10 1x10 }
    alert_rule_test:
      - { alertname: SnellgridScenariosFailed, eval_time: 9m }
      - alertname: SnellgridScenariosFailed
        eval_time: 14m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Scenarios have failed. See `snellgrid list` and `snellgrid shards ID --failed`.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_shard_stalls_total', values: 0x5 2x5 2+3x10 }
    alert_rule_test:
      - { alertname: SnellgridWorkersDying, eval_time: 9m }
      - alertname: SnellgridWorkersDying
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Workers keep dying or freezing in the middle of shards. Check their memory limit.

  - interval: 1m
    input_series:
      - { series: 'snellgrid_workers{engine="other"}', values: 3x40 }
    alert_rule_test:
      - { alertname: SnellgridMixedEngines, eval_time: 20m }
      - alertname: SnellgridMixedEngines
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Some workers run another engine version than a coordinator, and get no work from it.
