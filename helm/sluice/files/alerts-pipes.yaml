# The chart narrows the job selector to its own release. docs/operations.md says what to do for each alert.
groups:
  - name: sluice-pipes
    rules:
      - alert: SluicePipeDown
        expr: max by (stream) (sluice_pipe_active{job="sluice-pipes"}) == 0 or absent(sluice_pipe_active{job="sluice-pipes"})
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "No copy of a pipe is working."}
      - alert: SluicePipeBehind
        expr: max by (stream) (sluice_pipe_lag{job="sluice-pipes"}) > 5000
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A pipe's records come faster than they are clustered."}
