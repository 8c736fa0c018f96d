kafka:
  partitions: 3
  tls: {enabled: true, existingSecret: kafka-client, clientPemKey: client.pem}
persistence: {enabled: false}
spreadOver: []
autoscaling: {mode: hpa}
