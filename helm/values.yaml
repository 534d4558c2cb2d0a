# No image is published: build the Dockerfile, push it to your registry and name it here.
image:
  repository: batchwright
  tag: ""  # the chart's appVersion
  pullPolicy: IfNotPresent
  pullSecrets: []  # names of Secrets

auth:
  # A Secret of yours. `keys` holds the key file; the API sees a change without a restart.
  # `metrics-key` holds the key of the ServiceMonitor, and `nightly-key` that of the CronJob.
  secret: batchwright-keys
  # No keys: whoever reaches the Service may do anything.
  anonymous: false

# Further settings of the API and the workers, named without BATCHWRIGHT_, such as RETENTION_DAYS: 90.
settings: {}
# Secrets whose entries become variables of both, such as BATCHWRIGHT_WEBHOOK_SECRET.
envFromSecrets: []

# The time to hand a job back or finish requests. A pod's grace period is 15 seconds longer.
shutdownSeconds: 15

api:
  replicas: 2
  resources:
    requests: {cpu: 250m, memory: 512Mi}
    limits: {memory: 2Gi}
  # Each of these four may also be given for worker, store and nightly.
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

worker:
  replicas: 2
  # Cores for one solve. Request as many below.
  threads: 2
  # A solve that passes it fails with a reason. The pod's limit must be at least 256Mi more.
  solveMemoryMb: 4096
  resources:
    requests: {cpu: "2", memory: 2Gi}
    limits: {memory: 5Gi}
  # Needs KEDA, and a Prometheus that scrapes the ServiceMonitor.
  autoscaling:
    enabled: false
    prometheusUrl: ""
    minReplicas: 1
    maxReplicas: 10
    # Jobs, queued or running, for each worker.
    jobsPerWorker: 1

store:
  # A Secret whose `url` is an outside Redis or Valkey. With it, no store is installed.
  externalSecret: ""
  # A Secret whose `password` is the store's. Without it, the bundled store gets a random one.
  passwordSecret: ""
  image: valkey/valkey:9.1.2
  # Saving forks the store, so the pod's limit must be a quarter more than this. Twice is safe.
  memoryMb: 1024
  resources:
    requests: {cpu: 100m, memory: 1Gi}
    limits: {memory: 2Gi}
  volume:
    size: 8Gi
    storageClass: ""  # the cluster's default

gurobi:
  # A Secret whose `gurobi.lic` is the licence. The image must hold gurobipy.
  licenceSecret: ""

service:
  type: ClusterIP
  port: 8000
  annotations: {}

ingress:
  enabled: false
  className: ""
  host: ""
  tlsSecret: ""
  annotations: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}

disruptionBudget:
  enabled: true

networkPolicy:
  enabled: true
  # NetworkPolicy peers that may reach the API, Prometheus among them. Empty lets all in.
  apiFrom: []

monitoring:
  serviceMonitor:
    enabled: false
    interval: 10s
    labels: {}
  prometheusRule:
    enabled: false
    labels: {}
  # A ConfigMap for Grafana's sidecar to find by these labels.
  dashboard:
    enabled: false
    labels: {grafana_dashboard: "1"}

# Solves each file in the volume's problems/ folder, and writes to results/NAME-OF-THE-RUN/.
nightly:
  enabled: false
  schedule: "0 2 * * *"
  timeZone: Etc/UTC
  # A PersistentVolumeClaim of yours.
  claim: ""
  # More flags for `batchwright submit`.
  args: [--priority, low, --tag, nightly]
  # A run that hangs would keep the next night's from starting.
  deadlineSeconds: 72000
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 1Gi}
