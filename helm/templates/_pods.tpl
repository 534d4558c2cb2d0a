{{/* What all pods share. It takes a list of the root and a component, and ends within the spec. */}}
{{- define "batchwright.pod" -}}
{{- $root := first . }}
{{- $own := get $root.Values (last .) -}}
metadata:
  labels:
    {{- include "batchwright.selector" . | nindent 4 }}
  {{- with $own.podAnnotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  automountServiceAccountToken: false
  # Links to a Service named batchwright-… would read as settings.
  enableServiceLinks: false
  securityContext:
    {{- toYaml $root.Values.podSecurityContext | nindent 4 }}
  {{- with $root.Values.image.pullSecrets }}
  imagePullSecrets:
    {{- range . }}
    - name: {{ quote . }}
    {{- end }}
  {{- end }}
  {{- range $key, $value := pick $own "nodeSelector" "tolerations" "affinity" }}
  {{- if $value }}
  {{ $key }}:
    {{- toYaml $value | nindent 4 }}
  {{- end }}
  {{- end }}
{{- end }}

{{/* What all containers share. It takes the same list. */}}
{{- define "batchwright.container" -}}
{{- $root := first . }}
{{- $own := get $root.Values (last .) }}
{{- $image := $root.Values.image -}}
name: {{ last . }}
image: {{ $own.image | default (printf "%s:%s" $image.repository ($image.tag | default $root.Chart.AppVersion)) | quote }}
imagePullPolicy: {{ $image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
resources:
  {{- toYaml $own.resources | nindent 2 }}
{{- end }}

{{/* What the API and a worker are both told. It ends within `env`. */}}
{{- define "batchwright.settings" -}}
{{- with .Values.envFromSecrets -}}
envFrom:
  {{- range . }}
  - secretRef: {name: {{ quote . }}}
  {{- end }}
{{ end -}}
env:
  - {name: BATCHWRIGHT_HOST, value: "0.0.0.0"}
  - {name: BATCHWRIGHT_SHUTDOWN_SECONDS, value: "{{ int .Values.shutdownSeconds }}"}
  {{- /* The API refuses a model that would not fit a worker. */}}
  - {name: BATCHWRIGHT_MEMORY_LIMIT_MB, value: "{{ int .Values.worker.solveMemoryMb }}"}
  - name: BATCHWRIGHT_REDIS_URL
    {{- with .Values.store.externalSecret }}
    valueFrom:
      secretKeyRef: {name: {{ quote . }}, key: url}
    {{- else }}
    value: redis://{{ include "batchwright.name" . }}-store:6379/0
    {{- end }}
  {{- if or .Values.store.passwordSecret (not .Values.store.externalSecret) }}
  - name: BATCHWRIGHT_REDIS_PASSWORD
    valueFrom:
      secretKeyRef: {name: {{ include "batchwright.passwordSecret" . | quote }}, key: password}
  {{- end }}
  {{- if .Values.gurobi.licenceSecret }}
  - {name: GRB_LICENSE_FILE, value: /etc/gurobi/gurobi.lic}
  {{- end }}
  {{- range $name, $value := omit .Values.settings "ALLOWED_HOSTS" }}
  {{- /* Helm would print a million as 1e+06; JSON does not. */}}
  - name: BATCHWRIGHT_{{ $name }}
    value: {{ kindIs "string" $value | ternary $value (toJson $value) | quote }}
  {{- end }}
{{- end }}

{{/* The API needs the licence too, since it refuses a job whose solver is missing. */}}
{{- define "batchwright.mounts" -}}
- {name: tmp, mountPath: /tmp}
{{- if .Values.gurobi.licenceSecret }}
- {name: gurobi, mountPath: /etc/gurobi, readOnly: true}
{{- end }}
{{- end }}

{{- define "batchwright.volumes" -}}
- {name: tmp, emptyDir: {}}
{{- with .Values.gurobi.licenceSecret }}
- name: gurobi
  secret:
    secretName: {{ quote . }}
    items: [{key: gurobi.lic, path: gurobi.lic}]
{{- end }}
{{- end }}

{{- define "batchwright.gracePeriod" -}}
terminationGracePeriodSeconds: {{ add .Values.shutdownSeconds 15 }}
{{- end }}
