{{- if .Values.disruptionBudget.enabled }}
{{- range list "api" "worker" }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "batchwright.metadata" (list $ .) | nindent 2 }}
spec:
  # Not minAvailable, with which a single replica would block a node's drain.
  maxUnavailable: 1
  # Or else workers that wait for a full store would keep their nodes from being drained.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "batchwright.selector" (list $ .) | nindent 6 }}
{{- end }}
{{- end }}
