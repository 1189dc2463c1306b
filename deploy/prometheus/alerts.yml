# Every coordinator reports the whole cluster's gauges, hence `max`. No rule depends on the name of a scrape job.
groups:
  - name: snellgrid
    rules:
      - alert: SnellgridNoCoordinator
        expr: absent(snellgrid_redis_up)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No coordinator answers. Studies stand still until one is back.

      - alert: SnellgridRedisDown
        expr: max(snellgrid_redis_up) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No coordinator can reach Redis.

      - alert: SnellgridRedisNearlyFull
        expr: >-
          max(snellgrid_redis_memory_bytes{measure="used"})
          / (max(snellgrid_redis_memory_bytes{measure="limit"}) > 0) > 0.85
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Redis is nearly full. Delete studies, shorten --retention or raise maxmemory.

      - alert: SnellgridNoWorkers
        expr: max(snellgrid_studies{state="running"}) > 0 and max(snellgrid_workers{engine="same"}) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Studies are waiting and no worker of their engine version is connected.

      - alert: SnellgridNoProgress
        expr: >-
          max(snellgrid_studies{state="running"}) > 0 and max(snellgrid_workers{engine="same"}) > 0
          and sum(increase(snellgrid_shards_total[10m])) == 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: Studies are running but no shard ends. `snellgrid status` says what holds one up.

      - alert: SnellgridScenariosFailed
        expr: sum(increase(snellgrid_scenarios_total{outcome="failed"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Scenarios have failed. See `snellgrid list` and `snellgrid shards ID --failed`.

      - alert: SnellgridWorkersDying
        expr: sum(increase(snellgrid_shard_stalls_total[15m])) > 10
        labels: { severity: warning }
        annotations:
          summary: Workers keep dying or freezing in the middle of shards. Check their memory limit.

      - alert: SnellgridMixedEngines
        expr: max(snellgrid_workers{engine="other"}) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: Some workers run another engine version than a coordinator, and get no work from it.
