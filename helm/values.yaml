image:
  # No image is published: build the Dockerfile and push it to your own registry.
  repository: hepsil
  # The chart's appVersion if empty. Quote a tag such as "1.10", which YAML would read as 1.1.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

replicas: 1
autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 6
  cpuPercent: 70
# It applies only where there are several replicas.
disruptionBudget:
  enabled: true
  maxUnavailable: 1

# The memory limit must hold 512Mi for the server, and every job worker at its bound.
jobs:
  workers: 1
  queue: 16
  seconds: 25
  memoryMb: 1900
resources:
  requests: {cpu: 500m, memory: 512Mi}
  limits: {memory: 3Gi}
# For streamed batches and fault-tree diagrams.
tmpSize: 4Gi

# Each secret is a reference to a Secret that you make: a name, and a key within it.
audit:
  # none, sqlite or postgresql
  store: none
  databaseUrlSecret: {name: "", key: url}
  # The schema's owner, for the migration job; databaseUrlSecret if empty.
  migrationUrlSecret: {name: "", key: url}
  # job: before the release is installed. pod: as each pod starts, for a database or a Secret
  # that comes in the same release.
  migrateIn: job
  chainSecret: {name: "", key: secret}
  sqlite:
    size: 10Gi
    storageClass: ""
  allowUnauthenticated: false
access:
  apiKeysSecret: {name: "", key: keys.json}
  oidc:
    issuer: ""
    audience: ""
    # The key set's URL, or the key set itself. With neither, the issuer's discovery document says.
    jwks: ""
    keySet: {configMap: "", secret: "", key: jwks.json}
  corsOrigins: []
rootPath: ""
# A private authority, as PEM, mounted at /ca/ca.crt. It is trusted for the OIDC issuer. For
# PostgreSQL, add sslmode=verify-full&sslrootcert=/ca/ca.crt to the URL.
caBundle: {configMap: "", secret: "", key: ca.crt}

service:
  type: ClusterIP
  port: 80
ingress:
  enabled: false
  className: ""
  host: ""
  tlsSecretName: ""
  annotations: {}
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  seccompProfile: {type: RuntimeDefault}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
serviceAccount:
  # With create, the migration job gets an account of its own, NAME-migrate.
  create: false
  name: ""
  annotations: {}
  automountToken: false
# These four go to the migration as well. The lists are as in a pod's spec.
extraEnv: []
extraVolumes: []
extraVolumeMounts: []
podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
