# Kafka on localhost:9092, two workers, a pipe of the topic tickets with its page on localhost:8081, Prometheus on
# localhost:9090 and Grafana on localhost:3000. The page asks for the token that docker/page-token holds.
name: sluice
services:
  kafka:
    image: apache/kafka:4.1.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"

  worker:
    build: {context: .., dockerfile: docker/Dockerfile}
    image: sluice:local
    pull_policy: build
    depends_on: [kafka]
    environment:
      SLUICE_BOOTSTRAP_SERVERS: kafka:19092
    read_only: true
    tmpfs: ["/tmp:exec"]
    cap_drop: [ALL]
    stop_grace_period: 45s
    restart: unless-stopped
    deploy:
      replicas: 2
      resources:
        limits: {memory: 2g}

  pipe:
    image: sluice:local
    pull_policy: never
    depends_on: [worker]
    environment:
      SLUICE_BOOTSTRAP_SERVERS: kafka:19092
    read_only: true
    tmpfs: ["/tmp:exec"]
    cap_drop: [ALL]
    restart: unless-stopped
    command: [pipe, tickets, --embed=body, --http-port=8080, --page-port=8081, --page-host=0.0.0.0, --page-token-file=/run/secrets/page-token]
    ports: ["127.0.0.1:8081:8081"]
    secrets: [page-token]
    deploy:
      resources:
        limits: {memory: 1g}

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../helm/sluice/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - ../helm/sluice/files/alerts-pipes.yaml:/etc/prometheus/alerts-pipes.yaml:ro

  grafana:
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/sluice.json
    volumes:
      - ./grafana-datasource.yaml:/etc/grafana/provisioning/datasources/prometheus.yaml:ro
      - ../helm/sluice/files/dashboard.json:/etc/grafana/sluice.json:ro

secrets:
  page-token: {file: ./page-token}
