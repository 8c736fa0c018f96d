{{- include "sluice.defaults" . }}
{{- if .Values.prometheusRule.enabled }}
{{- range $suffix, $selector := include "sluice.components" . | fromJson }}
{{- $series := printf "job=\"%s%s\",namespace=\"%s\"" (include "sluice.name" $) $suffix $.Release.Namespace }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "sluice.metadataOf" (dict "root" $ "suffix" $suffix "selector" $selector "labels" $.Values.prometheusRule.labels) | nindent 2 }}
spec:
  {{- $.Files.Get (printf "files/alerts%s.yaml" $suffix) | replace (printf "job=\"sluice%s\"" $suffix) $series | nindent 2 }}
{{- end }}
{{- end }}
