kafka:
  partitions: 4
  tls: {enabled: true, existingSecret: kafka-ca}
  sasl: {existingSecret: kafka-user}
schemaRegistry: {url: "http://127.0.0.1:8081", existingSecret: registry-user}
settings: {max.points: 9000000, create.topics: false, kafka.compression.type: zstd}
extraEnv: [{name: JAVA_OPTS, value: -Xss2m}]
image: {pullSecrets: [{name: pull}]}
persistence: {storageClass: fast}
extraVolumes: [{name: schemas, configMap: {name: schemas}}]
extraVolumeMounts: [{name: schemas, mountPath: /etc/sluice/schemas}]
serviceAccount: {create: true, annotations: {team: data}}
podAnnotations: {team: data}
autoscaling: {mode: keda, minReplicas: 5, maxReplicas: 20, prometheusAddress: "http://prometheus:9090"}
serviceMonitor: {enabled: true, labels: {release: monitoring}}
prometheusRule: {enabled: true, labels: {release: monitoring}}
dashboard: {enabled: true}
networkPolicy: {enabled: true, egressPorts: [9093, 8081]}
commonLabels: {team: data}
podLabels: {tier: batch}
probes: {liveness: {periodSeconds: 30}}
pipes:
  - {topic: tickets, columns: [embedding], textColumn: body, windowPoints: 5000000}
  - {topic: Shop_Orders.v1, idColumn: order.id, asIs: true, standardize: false, replicas: 2}
  - {topic: mail, embed: [subject, body], embedUrl: "http://models:11434/v1", embedModel: m, embedTokenSecret: key, pagePort: 8081, pageTokenSecret: door}
