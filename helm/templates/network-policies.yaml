{{- define "batchwright.policy" -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "batchwright.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "batchwright.selector" . | nindent 6 }}
{{- end }}

{{- define "batchwright.peer" -}}
- podSelector:
    matchLabels:
      {{- include "batchwright.selector" . | nindent 6 }}
{{- end }}

{{- if .Values.networkPolicy.enabled }}
{{ include "batchwright.policy" (list . "api") }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: http}]
      {{- with .Values.networkPolicy.apiFrom }}
      from:
        {{- toYaml . | nindent 8 }}
        {{- include "batchwright.peer" (list $ "nightly") | nindent 8 }}
      {{- end }}
---
{{ include "batchwright.policy" (list . "worker") }}
  policyTypes: [Ingress]
{{- if not .Values.store.externalSecret }}
---
{{ include "batchwright.policy" (list . "store") }}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: store}]
      from:
        {{- include "batchwright.peer" (list . "api") | nindent 8 }}
        {{- include "batchwright.peer" (list . "worker") | nindent 8 }}
{{- end }}
{{- end }}
