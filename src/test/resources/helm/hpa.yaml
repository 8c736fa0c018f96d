kafka:
  partitions: 3
  tls: {enabled: true, existingSecret: kafka-client, clientPemKey: client.pem}
persistence: {enabled: false}
podSecurityContext: {runAsUser: null, runAsGroup: null, fsGroup: null}
resources: {limits: {cpu: 2500m}}
spreadOver: []
autoscaling: {mode: hpa}
