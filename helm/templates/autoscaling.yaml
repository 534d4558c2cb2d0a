{{- with .Values.worker.autoscaling }}
{{- if .enabled }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "batchwright.metadata" (list $ "worker") | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "batchwright.name" $ }}-worker
  minReplicaCount: {{ int .minReplicas }}
  maxReplicaCount: {{ int .maxReplicas }}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ quote .prometheusUrl }}
        # Running jobs count too, or an empty queue would take busy workers away.
        query: >-
          sum(max by (state) (batchwright_jobs{ {{- include "batchwright.series" $ }}, state=~"queued|running"}))
        threshold: "{{ int .jobsPerWorker }}"
        # No answer, as while the store is down, does not mean no jobs.
        ignoreNullValues: "false"
{{- end }}
{{- end }}
