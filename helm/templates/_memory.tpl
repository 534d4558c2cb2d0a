{{/* A Kubernetes quantity, such as 5Gi, 1.5G or 5e9, in whole MiB. */}}
{{- define "batchwright.mebibytes" -}}
{{- $text := toString . }}
{{- $suffix := regexFind "[A-Za-z]*$" $text }}
{{- $units := dict "" 1 "m" 0.001 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 1024 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 }}
{{- if not (hasKey $units $suffix) }}
{{- fail (printf "%s is no amount of memory. Write it as 512Mi or 5Gi." $text) }}
{{- end }}
{{- divf (mulf (trimSuffix $suffix $text) (get $units $suffix)) 1048576 | floor | int64 }}
{{- end }}

{{/* Fails if a pod would be killed before its own limit takes hold. It takes a list of the root, a
component, the key of that limit, and the MiB that the pod needs beside it. */}}
{{- define "batchwright.requireMemory" -}}
{{- $component := index . 1 }}
{{- $key := index . 2 }}
{{- $own := get (first .).Values $component }}
{{- $needed := add (get $own $key) (last .) }}
{{- with dig "limits" "memory" "" ($own.resources | default dict) }}
{{- if lt (include "batchwright.mebibytes" . | int64) $needed }}
{{- fail (printf "%s.%s is %d, so the pod needs %dMi, but %s.resources.limits.memory is %v. Raise that limit, or lower %s." $component $key (get $own $key | int) $needed $component . $key) }}
{{- end }}
{{- end }}
{{- end }}
