# For a managed Kafka with a public certificate:
#   kubectl create secret generic kafka-api-key --from-literal=key=KEY --from-literal=secret=SECRET
kafka:
  bootstrapServers: kafka.example.com:9092
  tls:
    enabled: true
  sasl:
    existingSecret: kafka-api-key
    mechanism: PLAIN
    usernameKey: key
    passwordKey: secret
settings:
  replication.factor: 3
