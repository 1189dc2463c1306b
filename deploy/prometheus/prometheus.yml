# For docker-compose.yml. Docker's DNS gives every container of a service, so workers are found as they are added.
global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: snellgrid-coordinator
    authorization:
      credentials_file: /tmp/snellgrid-token
    dns_sd_configs:
      - { names: [coordinator], type: A, port: 7451, refresh_interval: 10s }
  - job_name: snellgrid-worker
    authorization:
      credentials_file: /tmp/snellgrid-token
    dns_sd_configs:
      - { names: [worker], type: A, port: 7451, refresh_interval: 10s }
