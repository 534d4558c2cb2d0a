# Run make-secrets.sh once, then: docker compose up --detach --build
# docs/deployment.md has the variables that .env may set.
name: batchwright

x-batchwright: &batchwright
  image: batchwright:0.1.0
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than BATCHWRIGHT_SHUTDOWN_SECONDS, in which a worker hands its job back.
  stop_grace_period: 30s
  env_file:
    - path: settings.env
      required: false
  depends_on:
    store:
      condition: service_healthy
  logging: &logging
    driver: local

x-store: &store
  BATCHWRIGHT_REDIS_URL: redis://store:6379/0
  BATCHWRIGHT_REDIS_PASSWORD: ${STORE_PASSWORD:?run deploy/make-secrets.sh first}

services:
  api:
    <<: *batchwright
    build: ..
    command: [api]
    environment:
      <<: *store
      BATCHWRIGHT_API_KEYS: ${API_KEYS:?run deploy/make-secrets.sh first}
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    networks: [default, store]

  worker:
    <<: *batchwright
    # The image is the one that api builds, and no registry has it.
    pull_policy: never
    command: [worker]
    environment:
      <<: *store
      BATCHWRIGHT_THREADS: ${WORKER_THREADS:-1}
    deploy:
      replicas: ${WORKERS:-2}
    networks: [default, store]

  store:
    image: valkey/valkey:9.1.2
    restart: unless-stopped
    user: valkey
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # Through a shell, so that the password is no part of the container's command.
    command:
      - sh
      - -c
      - >-
        exec valkey-server --port 6379 --dir /data --requirepass "$$REDISCLI_AUTH"
        --appendonly yes --appendfsync always --save "300 1" --stop-writes-on-bgsave-error no
        --maxmemory ${STORE_MEMORY_MB:-2048}mb --maxmemory-policy noeviction
    environment:
      REDISCLI_AUTH: ${STORE_PASSWORD:?run deploy/make-secrets.sh first}
    healthcheck:
      test: [CMD, valkey-cli, -e, -p, "6379", ping]
      interval: 5s
      start_period: 60s
    stop_grace_period: 60s
    volumes: ["store:/data"]
    networks: [store]
    logging: *logging

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    # Not read_only: Compose could not put the secret into it.
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    secrets: [metrics_key]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    logging: *logging

  grafana:
    image: grafana/grafana:12.3.3
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run deploy/make-secrets.sh first}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/batchwright.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ["${GRAFANA_ADDRESS:-127.0.0.1:3000}:3000"]
    logging: *logging

networks:
  store:
    internal: true

volumes:
  store:
  prometheus:
  grafana:

secrets:
  metrics_key:
    environment: METRICS_KEY
