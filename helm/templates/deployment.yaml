{{- $sqlite := eq .Values.audit.store "sqlite" }}
{{- $keys := .Values.access.apiKeysSecret }}
{{- $keySet := .Values.access.oidc.keySet }}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "hepsil.metadata" . | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  strategy:
    type: {{ ternary "Recreate" "RollingUpdate" $sqlite }}
  selector:
    matchLabels: {{- include "hepsil.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "hepsil.selector" . | nindent 8 }}
        {{- include "hepsil.podLabels" . | nindent 8 }}
      annotations: {{- toYaml .Values.podAnnotations | nindent 8 }}
    spec:
      {{- include "hepsil.pod" . | nindent 6 }}
      terminationGracePeriodSeconds: {{ add .Values.jobs.seconds 20 }}
      {{- with include "hepsil.account" . }}
      serviceAccountName: {{ . | quote }}
      {{- end }}
      {{- if or $sqlite (and (eq .Values.audit.store "postgresql") (eq .Values.audit.migrateIn "pod")) }}
      initContainers:
        {{- include "hepsil.migration" . | nindent 8 }}
      {{- end }}
      containers:
        - name: hepsil
          {{- include "hepsil.container" . | nindent 10 }}
            {{- if $keys.name }}
            - {name: keys, mountPath: /keys, readOnly: true}
            {{- end }}
            {{- if or $keySet.configMap $keySet.secret }}
            - {name: key-set, mountPath: /key-set, readOnly: true}
            {{- end }}
          args: [serve]
          ports:
            - {name: http, containerPort: 8000}
          env:
            {{- include "hepsil.extraEnv" . | nindent 12 }}
            {{- range $name, $value := include "hepsil.settings" . | fromJson }}
            {{- with include "hepsil.text" $value }}
            - {name: HEPSIL_{{ $name }}, value: {{ . | quote }}}
            {{- end }}
            {{- end }}
            {{- range $name, $secret := dict "DATABASE_URL" .Values.audit.databaseUrlSecret "AUDIT_SECRET" .Values.audit.chainSecret }}
            {{- if $secret.name }}
            - name: HEPSIL_{{ $name }}
              {{- include "hepsil.fromSecret" $secret | nindent 14 }}
            {{- end }}
            {{- end }}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 45
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          lifecycle:
            # Traffic still arrives for a moment after a pod is told to stop.
            preStop: {exec: {command: [sleep, "5"]}}
      volumes:
        {{- include "hepsil.volumes" . | nindent 8 }}
        {{- include "hepsil.fileVolume" (list "keys" "keys.json" (dict "secret" $keys.name "key" $keys.key)) | nindent 8 }}
        {{- include "hepsil.fileVolume" (list "key-set" "jwks.json" $keySet) | nindent 8 }}
