{{- if not .Values.store.externalSecret }}
{{- $store := list . "store" }}
{{- include "batchwright.requireMemory" (list . "store" "memoryMb" (div .Values.store.memoryMb 4)) }}
{{- $name := printf "%s-store" (include "batchwright.name" .) }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "batchwright.metadata" $store | nindent 2 }}
spec:
  replicas: 1
  serviceName: {{ $name }}
  selector:
    matchLabels:
      {{- include "batchwright.selector" $store | nindent 6 }}
  template:
    {{- include "batchwright.pod" $store | nindent 4 }}
      terminationGracePeriodSeconds: 60
      containers:
        - {{ include "batchwright.container" $store | indent 10 | trim }}
          command: [valkey-server]
          args: [
            --port, "6379",
            --dir, /data,
            --requirepass, $(REDISCLI_AUTH),
            --appendonly, "yes",
            --appendfsync, always,
            --save, 300 1,
            --stop-writes-on-bgsave-error, "no",
            --maxmemory, {{ int .Values.store.memoryMb }}mb,
            --maxmemory-policy, noeviction,
          ]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: {{ include "batchwright.passwordSecret" . | quote }}, key: password}
          ports:
            - {name: store, containerPort: 6379}
          readinessProbe:
            exec: {command: [valkey-cli, -e, -p, "6379", ping]}
            periodSeconds: 5
            timeoutSeconds: 5
          # Not a ping, which fails for as long as a large store is loading.
          livenessProbe:
            tcpSocket: {port: store}
            failureThreshold: 6
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.store.volume.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ quote .Values.store.volume.size }}}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "batchwright.metadata" $store | nindent 2 }}
spec:
  selector:
    {{- include "batchwright.selector" $store | nindent 4 }}
  ports:
    - {name: store, port: 6379, targetPort: store}
{{- if not .Values.store.passwordSecret }}
{{- $earlier := lookup "v1" "Secret" .Release.Namespace $name }}
---
apiVersion: v1
kind: Secret
metadata:
  {{- include "batchwright.metadata" $store | nindent 2 }}
data:
  password: {{ dig "data" "password" (randAlphaNum 40 | b64enc) $earlier | quote }}
{{- end }}
{{- end }}
