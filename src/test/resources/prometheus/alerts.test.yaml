# Each alert is silent while all is well, and fires once it has not been for long enough.
rule_files:
  - ../../../../helm/sluice/files/alerts.yaml
  - ../../../../helm/sluice/files/alerts-pipes.yaml
tests:
  - interval: 1m
    input_series:
      - {series: 'sluice_healthy{job="sluice"}', values: 1x9 0x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceDown, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No Sluice worker is healthy."}
  - interval: 1m
    input_series:
      - {series: 'sluice_healthy{job="sluice"}', values: 1x9 0x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceWorkerUnhealthy, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceWorkerUnhealthy
        exp_alerts:
          - exp_labels: {severity: warning, job: sluice}
            exp_annotations: {summary: "A worker fails its health check."}
  - interval: 1m
    input_series:
      - {series: 'sluice_queue_depth{job="sluice"}', values: 3x9 80x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceQueueBacklog, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceQueueBacklog
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Requests come faster than they are solved."}
  - interval: 1m
    input_series:
      - {series: 'sluice_consumer_lag{job="sluice"}', values: 40x9 9000x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceConsumerLag, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceConsumerLag
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Messages come faster than they are read."}
  - interval: 1m
    input_series:
      - {series: 'sluice_results_total{job="sluice",status="OPTIMAL"}', values: 0+10x40}
      - {series: 'sluice_results_total{job="sluice",status="TIME_LIMIT"}', values: 0x9 0+5x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceResultsNotOptimal, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceResultsNotOptimal
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "More than 5% of the results are not certified."}
  - interval: 1m
    input_series:
      - {series: 'sluice_rejections_total{job="sluice",code="INVALID"}', values: 0+1x40}
      - {series: 'sluice_rejections_total{job="sluice",code="TOO_LARGE"}', values: 0x9 0+1x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceCapacityRejections, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceCapacityRejections
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Work is refused for a limit, for memory or for a failure."}
  - interval: 1m
    input_series:
      - {series: 'sluice_dead_letters_total{job="sluice"}', values: 0x9 0+1x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceDeadLetters, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceDeadLetters
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "Messages cannot be decoded."}
  - interval: 1m
    input_series:
      - {series: 'sluice_registry_waiting{job="sluice"}', values: 0x9 7x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceRegistryDown, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceRegistryDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Messages wait for the schema registry."}
  - interval: 1m
    input_series:
      - {series: 'sluice_state_replicas{job="sluice"}', values: 0x9 1x30}
    alert_rule_test:
      - {eval_time: 9m, alertname: SluiceStateNotReplicated, exp_alerts: []}
      - eval_time: 30m
        alertname: SluiceStateNotReplicated
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The workers' state has one copy."}
  # Kafka goes down at 10m. The workers notice two minutes later, and are restarted again and again all the same.
  - interval: 30s
    input_series:
      - {series: 'sluice_healthy{job="sluice",pod="a"}', values: 1x24 0 stale 0x3 stale _ 0x3 stale _ 0x20}
      - {series: 'sluice_healthy{job="sluice",pod="b"}', values: 1x24 0x1 stale _ 0x3 stale 0x3 stale 0x20}
    alert_rule_test:
      - {eval_time: 10m, alertname: SluiceDown, exp_alerts: []}
      - eval_time: 14m
        alertname: SluiceDown
        exp_alerts: &down
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No Sluice worker is healthy."}
      - {eval_time: 16m, alertname: SluiceDown, exp_alerts: *down}
      - {eval_time: 19m, alertname: SluiceDown, exp_alerts: *down}
  - interval: 1m
    input_series:
      - {series: 'sluice_pipe_lag{job="sluice-pipes",stream="a"}', values: 10x19 9000x20}
      - {series: 'sluice_pipe_active{job="sluice-pipes",stream="a",pod="1"}', values: 1x19 0x20}
      - {series: 'sluice_pipe_active{job="sluice-pipes",stream="a",pod="2"}', values: 0x40}
    alert_rule_test:
      - {eval_time: 19m, alertname: SluicePipeBehind, exp_alerts: []}
      - {eval_time: 19m, alertname: SluicePipeDown, exp_alerts: []}
      - eval_time: 35m
        alertname: SluicePipeBehind
        exp_alerts:
          - exp_labels: {severity: warning, stream: a}
            exp_annotations: {summary: "A pipe's records come faster than they are clustered."}
      - eval_time: 35m
        alertname: SluicePipeDown
        exp_alerts:
          - exp_labels: {severity: warning, stream: a}
            exp_annotations: {summary: "No copy of a pipe is working."}
  # One of two pipes exits.
  - interval: 1m
    input_series:
      - {series: 'sluice_pipe_active{job="sluice-pipes",stream="a"}', values: 1x40}
      - {series: 'sluice_pipe_active{job="sluice-pipes",stream="b"}', values: 1x19 stale}
    alert_rule_test:
      - {eval_time: 19m, alertname: SluicePipeDown, exp_alerts: []}
      - eval_time: 35m
        alertname: SluicePipeDown
        exp_alerts:
          - exp_labels: {severity: warning, stream: b}
            exp_annotations: {summary: "No copy of a pipe is working."}
  - interval: 1m
    input_series:
      - {series: 'sluice_pipe_waiting{job="sluice-pipes",stream="a"}', values: 0x19 1x20}
      - {series: 'sluice_pipe_refusing{job="sluice-pipes",stream="a"}', values: 0x19 1x20}
      - {series: 'sluice_pipe_fill_ratio{job="sluice-pipes",stream="a"}', values: 0.6x19 0.75x20}
      - {series: 'sluice_pipe_spikes_total{job="sluice-pipes",stream="a"}', values: 0x29 1x10}
      - {series: 'sluice_pipe_missed_records_total{job="sluice-pipes",stream="a"}', values: _x25 7x100}
    alert_rule_test:
      - {eval_time: 19m, alertname: SluicePipeWaiting, exp_alerts: []}
      - eval_time: 35m
        alertname: SluicePipeWaiting
        exp_alerts:
          - exp_labels: {severity: warning, stream: a}
            exp_annotations: {summary: "A pipe waits for Kafka, a worker or a service."}
      - {eval_time: 19m, alertname: SluicePipeRefusing, exp_alerts: []}
      - eval_time: 35m
        alertname: SluicePipeRefusing
        exp_alerts:
          - exp_labels: {severity: warning, stream: a}
            exp_annotations: {summary: "A pipe cannot use most of its records."}
      - {eval_time: 19m, alertname: SluicePipeNearlyFull, exp_alerts: []}
      - eval_time: 35m
        alertname: SluicePipeNearlyFull
        exp_alerts:
          - exp_labels: {severity: warning, stream: a}
            exp_annotations: {summary: "A pipe's stream is nearing a limit."}
      - {eval_time: 19m, alertname: SluiceSpike, exp_alerts: []}
      - eval_time: 35m
        alertname: SluiceSpike
        exp_alerts:
          - exp_labels: {severity: info, stream: a}
            exp_annotations: {summary: "A subject is far above its usual share."}
      - {eval_time: 19m, alertname: SluicePipeMissedRecords, exp_alerts: []}
      - eval_time: 35m
        alertname: SluicePipeMissedRecords
        exp_alerts:
          - exp_labels: {severity: critical, stream: a}
            exp_annotations: {summary: "Records passed their retention before a pipe read them."}
      - {eval_time: 100m, alertname: SluicePipeMissedRecords, exp_alerts: []}
