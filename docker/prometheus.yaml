global:
  scrape_interval: 10s
rule_files:
  - /etc/prometheus/alerts.yaml
  - /etc/prometheus/alerts-pipes.yaml
scrape_configs:
  - job_name: sluice
    dns_sd_configs:
      - {names: [worker], type: A, port: 8080}
  - job_name: sluice-pipes
    dns_sd_configs:
      - {names: [pipe], type: A, port: 8080}
