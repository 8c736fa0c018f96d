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
  {{- $rules := $.Files.Get (printf "files/alerts%s.yaml" $suffix) }}
  {{- /* Each pipe by name: one that has never run is then missed too, and one that was removed is not. */}}
  {{- $absences := list }}
  {{- range $.Values.pipes }}
  {{- if ne (dig "replicas" 1 . | int) 0 }}
  {{- $stream := .stream | default .topic }}
  {{- $absences = append $absences (printf "label_replace(absent(sluice_pipe_active{job=\"sluice-pipes\",stream=%q} == 1), \"stream\", %q, \"\", \"\")" $stream $stream) }}
  {{- end }}
  {{- end }}
  {{- $rules = regexReplaceAllLiteral "\\(max by \\(stream\\) \\(max_over_time.*\n.*" $rules (join " or " $absences | default "vector(0) > 0") }}
  {{- $rules | replace (printf "job=\"sluice%s\"" $suffix) $series | nindent 2 }}
{{- end }}
{{- end }}
