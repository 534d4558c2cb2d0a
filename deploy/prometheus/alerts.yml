# Every API replica reports the same values, so replicas are joined with max, never with sum.
# The Helm chart swaps each job="batchwright" for the labels of its own release.
groups:
  - name: batchwright
    rules:
      - alert: BatchwrightApiDown
        expr: absent(batchwright_store_up{job="batchwright"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No API answers Prometheus.
          description: Read the error on Prometheus's targets page. A 401 means that its key is wrong; otherwise read the API's log.

      - alert: BatchwrightStoreDown
        expr: max by (namespace, job) (batchwright_store_up{job="batchwright"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The store does not answer, so no job can be sent or read.
          description: Check the store's process, disk and password. The API and the workers reconnect by themselves.

      - alert: BatchwrightStoreNotWritable
        expr: max by (namespace, job) (batchwright_store_writable{job="batchwright"}) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The store answers, but takes no new job.
          description: GET /readyz says whether it is full, read-only or denies a command. Make room, point the address at the primary, or grant the rights.

      - alert: BatchwrightStoreNearlyFull
        expr: |
          max by (namespace, job) (
            batchwright_store_memory_bytes{job="batchwright"}
            / (batchwright_store_memory_limit_bytes{job="batchwright"} > 0)
          ) > 0.85
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The store is {{ $value | humanizePercentage }} full. When full, it refuses new jobs.
          description: Give the store and its container more memory, lower BATCHWRIGHT_RETENTION_DAYS, or delete old jobs.

      - alert: BatchwrightNoWorkers
        expr: |
          max by (namespace, job) (batchwright_jobs{job="batchwright", state="queued"}) > 0
          and max by (namespace, job) (batchwright_workers{job="batchwright"}) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No worker can take a job, and the queue holds {{ $value }}.
          description: Start a worker. If some are running, their log says why they take none.

      - alert: BatchwrightWorkersBlocked
        expr: max by (namespace, job) (batchwright_workers_blocked{job="batchwright"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Some workers ({{ $value }}) are alive but cannot take work.
          description: Each one's log, and /readyz on its probe port, give the reason.

      # A night's batch makes jobs wait for hours. That is well as long as the queue gets shorter.
      - alert: BatchwrightQueueNotDraining
        expr: |
          max by (namespace, job) (batchwright_jobs{job="batchwright", state="queued"})
          >= max by (namespace, job) (batchwright_jobs{job="batchwright", state="queued"} offset 30m)
          and max by (namespace, job) (batchwright_queue_oldest_wait_seconds{job="batchwright"}) > 1800
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The queue holds {{ $value }}, and is no shorter than half an hour ago.
          description: Add workers, or stop the running jobs that have long time limits. A stopped job keeps its best schedule.

      - alert: BatchwrightJobsFailing
        expr: |
          max by (namespace, job) (
            increase(batchwright_jobs_completed_total{job="batchwright", outcome="failed"}[30m])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: A job failed in the last half hour.
          description: Read the error of each job in GET /v1/jobs?state=failed, and its log. If memory ran out, raise BATCHWRIGHT_MEMORY_LIMIT_MB, and the worker's container limit with it.

      - alert: BatchwrightGapStalled
        expr: |
          max by (namespace, job, job_id, problem) (
            batchwright_solve_gap_ratio{job="batchwright"} > 0.05
            and batchwright_solve_seconds_since_improvement{job="batchwright"} > 900
            and max_over_time(batchwright_solve_gap_ratio{job="batchwright"}[15m])
              - batchwright_solve_gap_ratio{job="batchwright"} < 0.001
          )
        labels: {severity: info}
        annotations:
          summary: Job {{ $labels.job_id }} has stood at a gap of {{ $value | humanizePercentage }} for 15 minutes.
          description: Stop the job to keep its best schedule and free the worker. The option stall_limit does that by itself.

      - alert: BatchwrightCheckerRejected
        expr: |
          max by (namespace, job) (increase(batchwright_checker_rejections_total{job="batchwright"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: The checker refused a schedule in the last hour. It was not returned.
          description: This is a bug in Batchwright. Report it with the job's problem and log, and meanwhile try another solver or framework.

      - alert: BatchwrightApiErrors
        expr: |
          max by (namespace, job) (
            sum without (method, route, status) (
              rate(batchwright_http_requests_total{job="batchwright", route=~"/v1/.*", status=~"5.."}[10m])
            ) / sum without (method, route, status) (
              rate(batchwright_http_requests_total{job="batchwright", route=~"/v1/.*"}[10m])
            )
          ) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The API fails {{ $value | humanizePercentage }} of requests.
          description: A 503 means that the store is down or full or, with the code busy, that more API replicas are needed. For a 500, the API's log names the error and its line.

      - alert: BatchwrightWebhooksAbandoned
        expr: |
          max by (namespace, job) (
            increase(batchwright_webhook_deliveries_total{job="batchwright", outcome="abandoned"}[1h])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: A webhook was given up in the last hour, so its receiver has not heard of a job's end.
          description: Mend the receiver, then have it read what it missed from GET /v1/jobs.
