# For a Strimzi cluster "kafka" with a TLS listener on 9093, and a KafkaUser "sluice" of the type scram-sha-512.
kafka:
  bootstrapServers: kafka-kafka-bootstrap:9093
  tls:
    enabled: true
    existingSecret: kafka-cluster-ca-cert
  sasl:
    existingSecret: sluice
    jaasConfigKey: sasl.jaas.config
