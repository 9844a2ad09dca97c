{{/* What the server's pods and the migration's have in common. */}}
{{- define "hepsil.pod" -}}
automountServiceAccountToken: {{ .Values.serviceAccount.automountToken }}
# A Service named hepsil would otherwise set HEPSIL_PORT to a URL.
enableServiceLinks: false
securityContext: {{- toYaml .Values.podSecurityContext | nindent 2 }}
nodeSelector: {{- toYaml .Values.nodeSelector | nindent 2 }}
tolerations: {{- toYaml .Values.tolerations | nindent 2 }}
affinity: {{- toYaml .Values.affinity | nindent 2 }}
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- end }}

{{- define "hepsil.podLabels" -}}
{{- range $name, $value := .Values.podLabels }}
{{- if hasKey (include "hepsil.selector" $ | fromYaml) $name }}
{{- fail (printf "The chart finds its pods by %s. Take it out of podLabels." $name) }}
{{- end }}
{{ $name | quote }}: {{ include "hepsil.text" $value | quote }}
{{- end }}
{{- end }}

{{/* It ends in volumeMounts, so that a container can add its own. */}}
{{- define "hepsil.container" -}}
image: "{{ .Values.image.repository }}:{{ include "hepsil.text" .Values.image.tag | default .Chart.AppVersion }}"
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext: {{- toYaml .Values.securityContext | nindent 2 }}
resources: {{- toYaml .Values.resources | nindent 2 }}
volumeMounts:
  - {name: tmp, mountPath: /tmp}
  {{- if eq .Values.audit.store "sqlite" }}
  - {name: data, mountPath: /data}
  {{- end }}
  {{- if or .Values.caBundle.configMap .Values.caBundle.secret }}
  - {name: ca, mountPath: /ca, readOnly: true}
  {{- end }}
  {{- with .Values.extraVolumeMounts }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}

{{- define "hepsil.volumes" -}}
- name: tmp
  emptyDir: {sizeLimit: {{ .Values.tmpSize }}}
{{- if eq .Values.audit.store "sqlite" }}
- name: data
  persistentVolumeClaim: {claimName: {{ include "hepsil.name" . }}}
{{- end }}
{{- include "hepsil.fileVolume" (list "ca" "ca.crt" .Values.caBundle) }}
{{- with .Values.extraVolumes }}
{{ toYaml . }}
{{- end }}
{{- end }}

{{/* Given a volume's name, its file's name, and the key of a ConfigMap or a Secret, if any. */}}
{{- define "hepsil.fileVolume" -}}
{{- $from := index . 2 }}
{{- if or $from.configMap $from.secret }}
- name: {{ index . 0 }}
  {{- if $from.secret }}
  secret:
    secretName: {{ $from.secret | quote }}
  {{- else }}
  configMap:
    name: {{ $from.configMap | quote }}
  {{- end }}
    items: [{key: {{ $from.key | quote }}, path: {{ index . 1 }}}]
{{- end }}
{{- end }}

{{- define "hepsil.fromSecret" -}}
valueFrom: {secretKeyRef: {name: {{ .name | quote }}, key: {{ .key | quote }}}}
{{- end }}

{{- define "hepsil.extraEnv" -}}
{{- range .Values.extraEnv }}
- {{ hasKey . "value" | ternary (merge (dict "value" (include "hepsil.text" .value)) (omit . "value")) . | toJson }}
{{- end }}
{{- end }}

{{- define "hepsil.migration" -}}
{{- $audit := .Values.audit -}}
- name: migrate
  {{- include "hepsil.container" . | nindent 2 }}
  args: [migrate]
  env:
    {{- include "hepsil.extraEnv" . | nindent 4 }}
    - name: HEPSIL_DATABASE_URL
      {{- if eq $audit.store "sqlite" }}
      value: {{ (include "hepsil.settings" . | fromJson).DATABASE_URL | quote }}
      {{- else }}
      {{- include "hepsil.fromSecret" (empty $audit.migrationUrlSecret.name | ternary $audit.databaseUrlSecret $audit.migrationUrlSecret) | nindent 6 }}
      {{- end }}
{{- end }}

{{/* The service's HEPSIL_* variables that are no secrets, as JSON. An empty one is not set. */}}
{{- define "hepsil.settings" -}}
{{- $oidc := .Values.access.oidc }}
{{- $ca := and $oidc.issuer (or .Values.caBundle.configMap .Values.caBundle.secret) }}
{{- toJson (dict
  "JOB_WORKERS" .Values.jobs.workers
  "JOB_QUEUE" .Values.jobs.queue
  "JOB_SECONDS" .Values.jobs.seconds
  "JOB_MEMORY_MB" .Values.jobs.memoryMb
  "ROOT_PATH" .Values.rootPath
  "CORS_ORIGIN" (join "," .Values.access.corsOrigins)
  "OIDC_ISSUER" $oidc.issuer
  "OIDC_AUDIENCE" $oidc.audience
  "OIDC_JWKS" (or $oidc.keySet.configMap $oidc.keySet.secret | empty | ternary $oidc.jwks "/key-set/jwks.json")
  "OIDC_CA_FILE" (empty $ca | ternary "" "/ca/ca.crt")
  "API_KEYS_FILE" (empty .Values.access.apiKeysSecret.name | ternary "" "/keys/keys.json")
  "DATABASE_URL" (eq .Values.audit.store "sqlite" | ternary "sqlite:////data/audit.db" "")
  "ALLOW_UNAUTHENTICATED_AUDIT" .Values.audit.allowUnauthenticated) }}
{{- end }}
