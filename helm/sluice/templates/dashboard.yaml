{{- include "sluice.defaults" . }}
{{- if .Values.dashboard.enabled }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "sluice.name" . }}-dashboard
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge dict .Values.dashboard.labels .Values.commonLabels | toJson }}
data:
  sluice.json: |
    {{- .Files.Get "files/dashboard.json" | nindent 4 }}
{{- end }}
