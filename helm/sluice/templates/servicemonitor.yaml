{{- include "sluice.defaults" . }}
{{- if .Values.serviceMonitor.enabled }}
{{- range $suffix, $selector := include "sluice.components" . | fromJson }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "sluice.metadataOf" (dict "root" $ "suffix" $suffix "selector" $selector "labels" $.Values.serviceMonitor.labels) | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- $selector | nindent 6 }}
  endpoints:
    - {port: http, path: /metrics, interval: {{ $.Values.serviceMonitor.interval }}}
{{- end }}
{{- end }}
