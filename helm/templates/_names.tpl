{{/* Short enough for a CronJob, whose name may have 52 characters, with "-nightly". */}}
{{- define "batchwright.name" -}}
{{- $name := contains "batchwright" .Release.Name | ternary .Release.Name (printf "%s-batchwright" .Release.Name) | replace "." "-" -}}
{{- if regexMatch "^[0-9]" $name }}{{ $name = printf "bw-%s" $name }}{{ end -}}
{{- if gt (len $name) 44 -}}
{{ printf "%s-%s" ($name | trunc 35 | trimSuffix "-") (sha256sum $name | trunc 8) }}
{{- else -}}
{{ $name }}
{{- end -}}
{{- end }}

{{/* The next three take a list of the root and a component. */}}
{{- define "batchwright.selector" -}}
app.kubernetes.io/name: batchwright
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "batchwright.labels" -}}
{{ include "batchwright.selector" . }}
{{- with first . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}
{{- end }}

{{/* It ends within the labels, so that a caller can add to them. */}}
{{- define "batchwright.metadata" -}}
name: {{ include "batchwright.name" (first .) }}-{{ last . }}
namespace: {{ (first .).Release.Namespace | quote }}
labels:
  {{- include "batchwright.labels" . | nindent 2 }}
{{- end }}

{{/* The labels that the Prometheus operator puts on this release's metrics. */}}
{{- define "batchwright.series" -}}
namespace="{{ .Release.Namespace }}", job="{{ include "batchwright.name" . }}-api"
{{- end }}

{{- define "batchwright.passwordSecret" -}}
{{ .Values.store.passwordSecret | default (printf "%s-store" (include "batchwright.name" .)) }}
{{- end }}
