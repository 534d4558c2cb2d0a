{{- if .Values.nightly.enabled }}
{{- $nightly := list . "nightly" }}
apiVersion: batch/v1
kind: CronJob
metadata:
  {{- include "batchwright.metadata" $nightly | nindent 2 }}
spec:
  schedule: {{ quote .Values.nightly.schedule }}
  timeZone: {{ quote .Values.nightly.timeZone }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      activeDeadlineSeconds: {{ int .Values.nightly.deadlineSeconds }}
      backoffLimit: 3
      # Bad input, an infeasible problem and no schedule in time would only happen again.
      podFailurePolicy:
        rules:
          - action: FailJob
            onExitCodes: {operator: In, values: [2, 3, 4]}
      template:
        {{- include "batchwright.pod" $nightly | nindent 8 }}
          restartPolicy: Never
          containers:
            - {{ include "batchwright.container" $nightly | indent 14 | trim }}
              command: [batchwright, submit]
              # A second pod of the same run waits on the same jobs; the next night's are new.
              args: {{ concat (list "/data/problems" "--wait" "--patience" "600" "--batch" "$(RUN)" "--out" "/data/results/$(RUN)") .Values.nightly.args | toStrings | toJson }}
              env:
                - name: RUN
                  valueFrom:
                    fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/job-name']"}
                - name: BATCHWRIGHT_URL
                  value: http://{{ include "batchwright.name" . }}-api:{{ int .Values.service.port }}
                {{- if not .Values.auth.anonymous }}
                - name: BATCHWRIGHT_API_KEY
                  valueFrom:
                    secretKeyRef: {name: {{ quote .Values.auth.secret }}, key: nightly-key}
                {{- end }}
              volumeMounts:
                - {name: tmp, mountPath: /tmp}
                - {name: data, mountPath: /data}
          volumes:
            - {name: tmp, emptyDir: {}}
            - name: data
              persistentVolumeClaim: {claimName: {{ quote .Values.nightly.claim }}}
{{- end }}
