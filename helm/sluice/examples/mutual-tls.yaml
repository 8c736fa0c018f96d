# The Secrets are as Strimzi makes them for a KafkaUser "sluice" of the type tls. The ca.crt beside the user's key is
# the clients' authority, so the brokers' comes from a Secret of its own.
kafka:
  bootstrapServers: kafka-kafka-bootstrap:9093
  tls:
    enabled: true
    existingSecret: kafka-cluster-ca-cert
    client:
      existingSecret: sluice
