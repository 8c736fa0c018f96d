{{- include "sluice.defaults" . }}
{{- range .Values.pipes }}
{{- $stream := .stream | default .topic }}
{{- /* A stream's name need not be fit for Kubernetes, and the hash keeps similar ones apart. */}}
{{- $id := printf "%s-%s" (regexReplaceAll "[^a-z0-9]+" (lower $stream) "-" | trunc 20 | trimAll "-" | default "s") (sha256sum $stream | trunc 5) }}
{{- $selector := printf "%s\nsluice/pipe: %q" (include "sluice.pipesSelector" $) $id }}
{{- $args := list "pipe" .topic }}
{{- range $key, $value := omit . "topic" "replicas" "resources" }}
{{- if kindIs "bool" $value }}
{{- $args = ternary (append $args (print "--" (kebabcase $key))) $args $value }}
{{- else }}
{{- $text := ternary (join "," $value) (include "sluice.text" $value) (kindIs "slice" $value) }}
{{- $args = append $args (printf "--%s=%s" (kebabcase $key) (replace "$" "$$" $text)) }}
{{- end }}
{{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "sluice.metadataOf" (dict "root" $ "suffix" (print "-pipe-" $id) "selector" $selector) | nindent 2 }}
spec:
  replicas: {{ dig "replicas" 1 . | int }}
  selector:
    matchLabels:
      {{- $selector | nindent 6 }}
  template:
    {{- include "sluice.pod" (dict "root" $ "selector" $selector "args" $args "resources" (.resources | default $.Values.pipeResources)) | nindent 4 }}
{{- end }}
