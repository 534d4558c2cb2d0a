global:
  # Most solves last about a minute; the usual interval would catch one point of each.
  scrape_interval: 5s
  evaluation_interval: 30s

rule_files: [alerts.yml]

scrape_configs:
  # The API reports for the whole installation, so workers are not scraped.
  - job_name: batchwright
    authorization:
      credentials_file: /run/secrets/metrics_key
    static_configs:
      - targets: ["api:8000"]
