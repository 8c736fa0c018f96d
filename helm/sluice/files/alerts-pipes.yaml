# The chart narrows the job selector to its own release, and gives SluicePipeDown each of its pipes by name.
# docs/operations.md says what to do for each alert.
groups:
  - name: sluice-pipes
    rules:
      # A pipe that has exited has no series, so it is known by those that it had.
      - alert: SluicePipeDown
        expr: >-
          (max by (stream) (max_over_time(sluice_pipe_active{job="sluice-pipes"}[1d])) unless max by (stream) (sluice_pipe_active{job="sluice-pipes"}) == 1)
          or absent(sluice_pipe_active{job="sluice-pipes"})
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "No copy of a pipe is working."}
      - alert: SluicePipeWaiting
        expr: max by (stream) (sluice_pipe_waiting{job="sluice-pipes"}) == 1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A pipe waits for Kafka, a worker or a service."}
      - alert: SluicePipeBehind
        expr: max by (stream) (sluice_pipe_lag{job="sluice-pipes"}) > 5000
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A pipe's records come faster than they are clustered."}
      - alert: SluicePipeRefusing
        expr: max by (stream) (sluice_pipe_refusing{job="sluice-pipes"}) == 1
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "A pipe cannot use most of its records."}
      # A loss is found at a start, so its counter may begin above 0.
      - alert: SluicePipeMissedRecords
        expr: >-
          max by (stream) (sluice_pipe_missed_records_total{job="sluice-pipes"} > 0
          unless sluice_pipe_missed_records_total{job="sluice-pipes"} == sluice_pipe_missed_records_total{job="sluice-pipes"} offset 1h)
        labels: {severity: critical}
        annotations: {summary: "Records passed their retention before a pipe read them."}
      - alert: SluicePipeNearlyFull
        expr: max by (stream) (sluice_pipe_fill_ratio{job="sluice-pipes"}) > 0.7
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A pipe's stream is nearing a limit."}
      - alert: SluiceSpike
        expr: sum by (stream) (increase(sluice_pipe_spikes_total{job="sluice-pipes"}[15m])) > 0
        labels: {severity: info}
        annotations: {summary: "A subject is far above its usual share."}
