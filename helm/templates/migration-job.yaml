{{- if and (eq .Values.audit.store "postgresql") (eq .Values.audit.migrateIn "job") }}
{{- $account := include "hepsil.account" . }}
{{- $hook := dict "helm.sh/hook" "pre-install,pre-upgrade" "helm.sh/hook-delete-policy" "before-hook-creation,hook-succeeded" }}
{{- if .Values.serviceAccount.create }}
{{- $account = printf "%s-migrate" $account }}
# The job runs before the release's own account is made.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $account | quote }}
  annotations: {{- merge (dict "helm.sh/hook-weight" "-1") $hook .Values.serviceAccount.annotations | toYaml | nindent 4 }}
---
{{- end }}
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ include "hepsil.name" . }}-migrate
  annotations: {{- toYaml $hook | nindent 4 }}
spec:
  backoffLimit: 3
  template:
    metadata:
      labels:
        app.kubernetes.io/name: hepsil
        app.kubernetes.io/component: migration
        {{- include "hepsil.podLabels" . | nindent 8 }}
    spec:
      {{- include "hepsil.pod" . | nindent 6 }}
      {{- with $account }}
      serviceAccountName: {{ . | quote }}
      {{- end }}
      restartPolicy: Never
      containers:
        {{- include "hepsil.migration" . | nindent 8 }}
      volumes:
        {{- include "hepsil.volumes" . | nindent 8 }}
{{- end }}
