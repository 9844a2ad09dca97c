{{- $audit := .Values.audit }}
{{- $access := .Values.access }}
{{- $oidc := $access.oidc }}
{{- if and (eq $audit.store "sqlite") (gt (include "hepsil.mostReplicas" . | int) 1) }}
{{- fail "SQLite cannot serve several replicas: each would keep its own chain. Use audit.store=postgresql." }}
{{- end }}
{{- if ne (eq $audit.store "postgresql") (not (empty $audit.databaseUrlSecret.name)) }}
{{- fail "audit.store=postgresql and audit.databaseUrlSecret.name go together." }}
{{- end }}
{{- if and (ne $audit.store "none") (not (or $access.apiKeysSecret.name $oidc.issuer $audit.allowUnauthenticated)) }}
{{- fail "An audit store needs access.apiKeysSecret, access.oidc or audit.allowUnauthenticated." }}
{{- end }}

{{- $keySet := or $oidc.keySet.configMap $oidc.keySet.secret }}
{{- if and (or $oidc.issuer $oidc.audience $oidc.jwks $keySet) (not (and $oidc.issuer $oidc.audience)) }}
{{- fail "OIDC needs both access.oidc.issuer and access.oidc.audience." }}
{{- end }}
{{- if and $oidc.jwks $keySet }}
{{- fail "Give only one of access.oidc.jwks and access.oidc.keySet." }}
{{- end }}
{{- if and $oidc.issuer (not (or $oidc.jwks $keySet (regexMatch "^https?://" $oidc.issuer))) }}
{{- fail "Give access.oidc.jwks or access.oidc.keySet: the issuer is not a URL to find its keys at." }}
{{- end }}
{{- range $name, $file := dict "caBundle" .Values.caBundle "access.oidc.keySet" $oidc.keySet }}
{{- if and $file.configMap $file.secret }}
{{- fail (printf "Give %s a configMap or a secret, not both." $name) }}
{{- end }}
{{- end }}

{{- with .Values.autoscaling }}
{{- if and .enabled (gt (int .minReplicas) (int .maxReplicas)) }}
{{- fail "autoscaling.minReplicas is above autoscaling.maxReplicas." }}
{{- end }}
{{- end }}

{{- /* The checks here see only the chart's own values, so extraEnv may not go round them. */}}
{{- $own := concat (include "hepsil.settings" . | fromJson | keys) (list "HOST" "PORT" "WORKERS" "AUDIT_SECRET") }}
{{- range .Values.extraEnv }}
{{- if and (hasPrefix "HEPSIL_" .name) (has (trimPrefix "HEPSIL_" .name) $own) }}
{{- fail (printf "The chart decides %s. Take it out of extraEnv, and see values.yaml." .name) }}
{{- end }}
{{- end }}

{{- with ((.Values.resources).limits).memory }}
{{- $jobs := $.Values.jobs }}
{{- $needed := add 512 (mul $jobs.workers $jobs.memoryMb) }}
{{- if lt (include "hepsil.mebibytes" . | int64) $needed }}
{{- fail (printf "The server and jobs.workers × jobs.memoryMb need %dMi, above resources.limits.memory. Raise the limit, or lower those." $needed) }}
{{- end }}
{{- end }}
