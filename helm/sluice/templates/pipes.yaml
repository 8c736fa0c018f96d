{{- include "sluice.defaults" . }}
{{- range .Values.pipes }}
{{- $stream := .stream | default .topic }}
{{- /* A stream's name need not be fit for Kubernetes, and the hash keeps similar ones apart. */}}
{{- $id := printf "%s-%s" (regexReplaceAll "[^a-z0-9]+" (lower $stream) "-" | trunc 20 | trimAll "-" | default "s") (sha256sum $stream | trunc 5) }}
{{- $selector := printf "%s\nsluice/pipe: %q" (include "sluice.pipesSelector" $) $id }}
{{- $args := list "pipe" .topic }}
{{- range $key, $value := omit . "topic" "replicas" "resources" "pageTokenSecret" "embedTokenSecret" }}
{{- if and (eq $key "standardize") (not $value) }}
{{- $args = append $args "--no-standardize" }}
{{- else if kindIs "bool" $value }}
{{- $args = ternary (append $args (print "--" (kebabcase $key))) $args $value }}
{{- else }}
{{- $text := ternary (join "," $value) (include "sluice.text" $value) (kindIs "slice" $value) }}
{{- $args = append $args (printf "--%s=%s" (kebabcase $key) (replace "$" "$$" $text)) }}
{{- end }}
{{- end }}
{{- if .pageTokenSecret }}
{{- $args = append $args "--page-token-file=/etc/sluice/page/token" }}
{{- end }}
{{- if .embedTokenSecret }}
{{- $args = append $args "--embed-token-file=/etc/sluice/embed/token" }}
{{- end }}
{{- if .pagePort }}
{{- if not .pageHost }}
{{- $args = append $args "--page-host=0.0.0.0" }}
{{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- /* Not a pipe's labels, by which the ServiceMonitor would scrape it. */}}
  {{- include "sluice.metadataOf" (dict "root" $ "suffix" (print "-" (sha256sum $stream | trunc 5) "-page") "selector" ($selector | replace "component: pipe" "component: page")) | nindent 2 }}
spec:
  # A pipe that is cut off is not ready, and its page says why.
  publishNotReadyAddresses: true
  selector:
    {{- $selector | nindent 4 }}
  ports:
    - {name: page, port: {{ .pagePort | int }}, targetPort: page}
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
    {{- include "sluice.pod" (dict "root" $ "selector" $selector "args" (uniq (slice $args 2) | concat (slice $args 0 2)) "pagePort" .pagePort "secrets" (dict "page" .pageTokenSecret "embed" .embedTokenSecret) "resources" (.resources | default $.Values.pipeResources)) | nindent 4 }}
{{- end }}
