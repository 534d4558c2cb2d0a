{{- $api := list . "api" }}
{{- $service := printf "%s-api" (include "batchwright.name" .) }}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "batchwright.metadata" $api | nindent 2 }}
spec:
  replicas: {{ int .Values.api.replicas }}
  selector:
    matchLabels:
      {{- include "batchwright.selector" $api | nindent 6 }}
  template:
    {{- include "batchwright.pod" $api | nindent 4 }}
      {{- include "batchwright.gracePeriod" . | nindent 6 }}
      containers:
        - {{ include "batchwright.container" $api | indent 10 | trim }}
          command: [batchwright, api]
          {{- include "batchwright.settings" . | nindent 10 }}
            - {name: BATCHWRIGHT_PORT, value: "8000"}
            {{- if .Values.auth.anonymous }}
            {{- $within := printf "%s.%s" $service .Release.Namespace }}
            {{- $hosts := list $service $within (print $within ".svc") (print $within ".svc.cluster.local") .Values.ingress.host .Values.settings.ALLOWED_HOSTS }}
            - {name: BATCHWRIGHT_ALLOW_ANONYMOUS, value: "true"}
            - {name: BATCHWRIGHT_ALLOWED_HOSTS, value: {{ compact $hosts | join "," | quote }}}
            {{- else }}
            - {name: BATCHWRIGHT_API_KEYS_FILE, value: /etc/batchwright/keys}
            {{- end }}
          ports:
            - {name: http, containerPort: 8000}
          # No probe asks /readyz, which fails while the store is full. No pod could then join or
          # stay, and nobody could delete a job to make room.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 8
            failureThreshold: 150
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Requests still arrive until every node has heard that this pod is leaving.
            preStop:
              exec: {command: [sleep, "5"]}
          volumeMounts:
            {{- include "batchwright.mounts" . | nindent 12 }}
            {{- if not .Values.auth.anonymous }}
            - {name: keys, mountPath: /etc/batchwright, readOnly: true}
            {{- end }}
      volumes:
        {{- include "batchwright.volumes" . | nindent 8 }}
        {{- if not .Values.auth.anonymous }}
        - name: keys
          secret:
            secretName: {{ quote .Values.auth.secret }}
            items: [{key: keys, path: keys}]
        {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "batchwright.metadata" $api | nindent 2 }}
  {{- with .Values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  selector:
    {{- include "batchwright.selector" $api | nindent 4 }}
  ports:
    - {name: http, port: {{ int .Values.service.port }}, targetPort: http}
