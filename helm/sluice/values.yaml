# For a parent chart's condition; this chart does not read it.
enabled: true
# Names the objects in place of the release.
fullnameOverride: ""
# On every object and pod.
commonLabels: {}

# No image is published: build docker/Dockerfile and push it where your cluster can pull it.
image:
  repository: sluice
  # Empty is the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# Under autoscaling the autoscaler alone sets the size.
replicas: 2

kafka:
  bootstrapServers: kafka:9092
  topicPrefix: sluice.
  # The most workers that can have work. It cannot change once a worker has run.
  partitions: 6
  tls:
    enabled: false
    # A Secret with the brokers' CA certificate as PEM. Empty trusts the JVM's authorities.
    existingSecret: ""
    caKey: ca.crt
    # For mutual TLS: the Secret's key that holds the client's PKCS#8 key and certificate in one PEM file.
    clientPemKey: ""
    # Or a Secret of its own with the two apart, as Strimzi makes it for a KafkaUser. The key must be PKCS#8.
    client:
      existingSecret: ""
      certificateKey: user.crt
      privateKeyKey: user.key
  sasl:
    # A Secret with the user's name and password. Empty turns SASL off.
    existingSecret: ""
    mechanism: SCRAM-SHA-512
    usernameKey: username
    passwordKey: password
    # In place of those two, the key of a whole JAAS line. Strimzi's is sasl.jaas.config, and OAUTHBEARER needs one.
    jaasConfigKey: ""

schemaRegistry:
  url: ""
  # A Secret for basic authentication.
  existingSecret: ""
  usernameKey: username
  passwordKey: password

standbyReplicas: 1
logFormat: json
httpPort: 8080

# Any other setting of docs/settings.md, such as max.points or kafka.compression.type. No secrets: this is a ConfigMap.
settings: {}
# A variable here takes the place of one that the chart sets, such as JDK_JAVA_OPTIONS.
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

serviceAccount:
  create: false
  # Empty is the release's name if one is created, and otherwise the namespace's default.
  name: ""
  annotations: {}
  automountToken: false

# Left out on OpenShift, which assigns its own. Set one to null to leave it out elsewhere.
podSecurityContext:
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001

# The JVM is told to use the CPU limit, or without one the request. 6Gi fits a million points in two dimensions.
resources:
  requests:
    cpu: "2"
    memory: 6Gi
  limits:
    memory: 6Gi

persistence:
  # Without a volume, a restarted worker restores its state from Kafka. Volumes outlive an uninstall.
  enabled: true
  size: 10Gi
  storageClass: ""

# A worker needs at most 28 s to commit and leave its group.
terminationGracePeriodSeconds: 45

# A rollout needs no pause: a worker is ready only once it has copied its state.
minReadySeconds: 5

# Fields that replace the chart's own, such as {periodSeconds: 30}.
probes:
  startup: {}
  liveness: {}
  readiness: {}

# A Deployment of 'sluice pipe' for each entry. It has topic, any of that command's flags in camel case, and any of
# replicas and resources. Pipes share the workers' Kafka user and their pod settings.
# pagePort gives the page a Service, and needs pageTokenSecret. That and embedTokenSecret name Secrets with the key token.
#   - {topic: tickets, embed: [body], windowPoints: 100000, pagePort: 8081, pageTokenSecret: tickets-page}
pipes: []
pipeResources:
  requests:
    cpu: "1"
    memory: 1Gi
  limits:
    memory: 1Gi

podDisruptionBudget:
  maxUnavailable: 1

# Pods are spread over each of these where possible.
spreadOver:
  - kubernetes.io/hostname
  - topology.kubernetes.io/zone

podAnnotations: {}
podLabels: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []
affinity: {}

autoscaling:
  # none; hpa, which needs an adapter that serves the two metrics below as pod metrics; or keda.
  mode: none
  minReplicas: 2
  # Never more than kafka.partitions.
  maxReplicas: 6
  # Targets for each pod, of sluice_queue_depth and sluice_consumer_lag.
  queuedRequests: 4
  consumerLag: 500
  # For keda. That Prometheus must scrape the workers: turn the ServiceMonitor on, or give the label matchers of their
  # series, such as app="sluice".
  prometheusAddress: ""
  seriesSelector: ""

serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

prometheusRule:
  enabled: false
  labels: {}

dashboard:
  enabled: false
  labels:
    grafana_dashboard: "1"

networkPolicy:
  enabled: false
  # Who may reach the HTTP port, beside the chart's test pod.
  ingressFrom:
    - namespaceSelector:
        matchLabels:
          kubernetes.io/metadata.name: monitoring
  # Beside DNS and the ports in kafka.bootstrapServers and schemaRegistry.url.
  egressPorts: [9092]
  # Where those are. Empty is anywhere.
  egressTo: []
