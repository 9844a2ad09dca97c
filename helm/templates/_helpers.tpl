{{- define "hepsil.name" -}}
{{- ternary .Release.Name (printf "%s-hepsil" .Release.Name) (contains "hepsil" .Release.Name) | trunc 55 | trimSuffix "-" -}}
{{- end }}

{{- define "hepsil.selector" -}}
app.kubernetes.io/name: hepsil
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: server
{{- end }}

{{- define "hepsil.labels" -}}
{{ include "hepsil.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "hepsil.metadata" -}}
name: {{ include "hepsil.name" . }}
labels: {{- include "hepsil.labels" . | nindent 2 }}
{{- end }}

{{/* The most replicas that can run at once. */}}
{{- define "hepsil.mostReplicas" -}}
{{- ternary .Values.autoscaling.maxReplicas .Values.replicas .Values.autoscaling.enabled -}}
{{- end }}

{{- define "hepsil.account" -}}
{{- .Values.serviceAccount.name | default (ternary (include "hepsil.name" .) "" .Values.serviceAccount.create) -}}
{{- end }}

{{/* Helm reads every number as a float, and would write 20261221 as 2.0261221e+07. */}}
{{- define "hepsil.text" -}}
{{- if kindIs "float64" . }}{{ toJson . }}{{ else if not (kindIs "invalid" .) }}{{ . }}{{ end -}}
{{- end }}

{{/* A Kubernetes quantity of bytes, such as 3Gi, 2.5G or 3e9, in whole mebibytes. */}}
{{- define "hepsil.mebibytes" -}}
{{- $text := include "hepsil.text" . }}
{{- $unit := regexFind "[a-zA-Z]*$" $text }}
{{- $bytes := dict "" 1 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 1024 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 }}
{{- if not (hasKey $bytes $unit) }}
{{- fail (printf "%s is not an amount of memory. Write it as in 3Gi." $text) }}
{{- end }}
{{- divf (mulf (trimSuffix $unit $text) (get $bytes $unit)) 1048576 | int64 -}}
{{- end }}
