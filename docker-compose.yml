# A cluster on one machine; docs/deploy.md is the manual. First make its secrets:
#   for name in SNELLGRID_TOKEN REDIS_PASSWORD GRAFANA_PASSWORD; do echo "$name=$(openssl rand -hex 32)"; done > .env
#   docker compose up --build --scale worker=4

x-environment: &environment
  SNELLGRID_REDIS: redis://redis:6379
  SNELLGRID_REDIS_PASSWORD: ${REDIS_PASSWORD:?put it in .env as the top of docker-compose.yml shows}
  SNELLGRID_TOKEN: ${SNELLGRID_TOKEN:?put it in .env as the top of docker-compose.yml shows}
  SNELLGRID_HTTP: 0.0.0.0:7451

x-snellgrid: &snellgrid
  build:
    context: .
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  depends_on:
    redis:
      condition: service_healthy
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:7451/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 10s
    timeout: 5s
    start_period: 20s

services:
  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - 'yes'
      - --maxmemory
      - ${REDIS_MAXMEMORY:-4gb}
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes: [redis:/data]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 60

  coordinator:
    <<: *snellgrid
    command: [coordinator]
    environment:
      <<: *environment
      SNELLGRID_LISTEN: 0.0.0.0:7450
    ports:
      - 127.0.0.1:${GRPC_PORT:-7450}:7450
      - 127.0.0.1:${DASHBOARD_PORT:-7451}:7451

  # It has no name or port of its own, so that it scales. Each starts a thread for each CPU that it may use.
  worker:
    <<: *snellgrid
    command: [worker]
    environment: *environment
    cpus: ${WORKER_CPUS:-1}
    stop_grace_period: 30s

  prometheus:
    image: prom/prometheus:v2.55.1
    restart: unless-stopped
    # Prometheus reads a token only from a file.
    entrypoint: [sh, -c]
    command:
      - >-
        printf %s "$$SNELLGRID_TOKEN" > /tmp/snellgrid-token &&
        exec prometheus --config.file=/etc/prometheus/prometheus.yml --storage.tsdb.path=/prometheus
    environment:
      SNELLGRID_TOKEN: ${SNELLGRID_TOKEN}
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports:
      - 127.0.0.1:${PROMETHEUS_PORT:-9090}:9090

  grafana:
    image: grafana/grafana:11.4.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?put it in .env as the top of docker-compose.yml shows}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/snellgrid.json
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports:
      - 127.0.0.1:${GRAFANA_PORT:-3000}:3000

volumes:
  redis:
  prometheus:
  grafana:
