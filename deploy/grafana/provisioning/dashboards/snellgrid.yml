apiVersion: 1
providers:
  - name: snellgrid
    type: file
    options:
      path: /etc/grafana/dashboards
