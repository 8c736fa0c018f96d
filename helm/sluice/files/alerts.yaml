# The chart narrows the job selector to its own release. docs/operations.md says what to do for each alert.
groups:
  - name: sluice
    rules:
      - alert: SluiceDown
        expr: absent(sluice_healthy{job="sluice"} == 1)
        # After health.timeout.seconds, this makes less than five minutes.
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "No Sluice worker is healthy."}
      - alert: SluiceWorkerUnhealthy
        expr: sluice_healthy{job="sluice"} == 0
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "A worker fails its health check."}
      - alert: SluiceQueueBacklog
        expr: sum(sluice_queue_depth{job="sluice"}) > 50
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Requests come faster than they are solved."}
      - alert: SluiceConsumerLag
        expr: sum(sluice_consumer_lag{job="sluice"}) > 5000
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Messages come faster than they are read."}
      - alert: SluiceResultsNotOptimal
        expr: sum(rate(sluice_results_total{job="sluice",status!="OPTIMAL"}[10m])) / sum(rate(sluice_results_total{job="sluice"}[10m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "More than 5% of the results are not certified."}
      - alert: SluiceCapacityRejections
        expr: sum(rate(sluice_rejections_total{job="sluice",code=~"LIMIT_EXCEEDED|TOO_LARGE|SOLVE_FAILED"}[10m])) > 0
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "Work is refused for a limit, for memory or for a failure."}
      - alert: SluiceDeadLetters
        expr: sum(rate(sluice_dead_letters_total{job="sluice"}[10m])) > 0
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "Messages cannot be decoded."}
      - alert: SluiceRegistryDown
        expr: sum(sluice_registry_waiting{job="sluice"}) > 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "Messages wait for the schema registry."}
      - alert: SluiceStateNotReplicated
        expr: max(sluice_state_replicas{job="sluice"}) == 1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "The workers' state has one copy."}
