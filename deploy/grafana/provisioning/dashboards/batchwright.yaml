apiVersion: 1
providers:
  - name: batchwright
    type: file
    options:
      path: /etc/grafana/dashboards
