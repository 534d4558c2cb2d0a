{{- $metadata := include "batchwright.metadata" (list . "monitoring") | fromYaml }}
{{- with .Values.monitoring }}
{{- if .serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- merge (pick .serviceMonitor "labels" | deepCopy) $metadata | toYaml | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "batchwright.selector" (list $ "api") | nindent 6 }}
  endpoints:
    - port: http
      path: /metrics
      interval: {{ .serviceMonitor.interval }}
      {{- if not $.Values.auth.anonymous }}
      authorization:
        credentials: {name: {{ quote $.Values.auth.secret }}, key: metrics-key}
      {{- end }}
{{- end }}
{{- if .prometheusRule.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- merge (pick .prometheusRule "labels" | deepCopy) $metadata | toYaml | nindent 2 }}
spec:
  {{- $.Files.Get "files/alerts.yml" | replace `job="batchwright"` (include "batchwright.series" $) | fromYaml | toYaml | nindent 2 }}
{{- end }}
{{- if .dashboard.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- merge (pick .dashboard "labels" | deepCopy) $metadata | toYaml | nindent 2 }}
data:
  batchwright.json: |
    {{- $.Files.Get "files/dashboard.json" | nindent 4 }}
{{- end }}
{{- end }}
