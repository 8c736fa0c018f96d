{{- include "sluice.defaults" . }}
{{- if .Values.networkPolicy.enabled }}
{{- $ports := list }}
{{- range concat .Values.networkPolicy.egressPorts (regexFindAll ":[0-9]+(,|/|\\s|$)" (print .Values.kafka.bootstrapServers " " .Values.schemaRegistry.url) -1) }}
{{- $ports = append $ports (regexFind "[0-9]+" (toString .) | int) }}
{{- end }}
{{- range .Values.pipes }}
{{- with .embedUrl }}
{{- $ports = append $ports (regexFind ":[0-9]+$" (urlParse .).host | trimPrefix ":" | default (ternary 443 80 (hasPrefix "https" .)) | int) }}
{{- end }}
{{- end }}
{{- range $suffix, $selector := include "sluice.components" . | fromJson }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "sluice.metadataOf" (dict "root" $ "suffix" $suffix "selector" $selector) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- $selector | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports:
        - port: http
        {{- if $suffix }}
        - port: page
        {{- end }}
      from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/instance: {{ $.Release.Name | quote }}
              app.kubernetes.io/component: test
        {{- with $.Values.networkPolicy.ingressFrom }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    - to: {{ toJson $.Values.networkPolicy.egressTo }}
      ports:
        {{- range uniq $ports }}
        - port: {{ . }}
        {{- end }}
{{- end }}
{{- end }}
