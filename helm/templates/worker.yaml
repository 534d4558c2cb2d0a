{{- $worker := list . "worker" }}
{{- include "batchwright.requireMemory" (list . "worker" "solveMemoryMb" 256) }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "batchwright.metadata" $worker | nindent 2 }}
spec:
  {{- if not .Values.worker.autoscaling.enabled }}
  replicas: {{ int .Values.worker.replicas }}
  {{- end }}
  # No surge: a full cluster has no cores for one more worker, and the rollout would wait for ever.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 25%}
  selector:
    matchLabels:
      {{- include "batchwright.selector" $worker | nindent 6 }}
  template:
    {{- include "batchwright.pod" $worker | nindent 4 }}
      {{- include "batchwright.gracePeriod" . | nindent 6 }}
      # The pod's pause process then reaps what a killed solver leaves behind.
      shareProcessNamespace: true
      containers:
        - {{ include "batchwright.container" $worker | indent 10 | trim }}
          command: [batchwright, worker]
          {{- include "batchwright.settings" . | nindent 10 }}
            - {name: BATCHWRIGHT_PROBE_PORT, value: "8001"}
            - {name: BATCHWRIGHT_THREADS, value: "{{ int .Values.worker.threads }}"}
          ports:
            - {name: probe, containerPort: 8001}
          startupProbe:
            httpGet: {path: /healthz, port: probe}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 60
          # No traffic comes to a worker. This shows one that cannot take work, and halts its rollout.
          readinessProbe:
            httpGet: {path: /readyz, port: probe}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: probe}
            timeoutSeconds: 5
            failureThreshold: 6
          volumeMounts:
            {{- include "batchwright.mounts" . | nindent 12 }}
      volumes:
        {{- include "batchwright.volumes" . | nindent 8 }}
