{{- include "sluice.defaults" . }}
{{- range $suffix, $selector := include "sluice.components" . | fromJson }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "sluice.metadataOf" (dict "root" $ "suffix" $suffix "selector" $selector) | nindent 2 }}
spec:
  clusterIP: None
  selector:
    {{- $selector | nindent 4 }}
  ports:
    - {name: http, port: {{ $.Values.httpPort | int }}, targetPort: http}
{{- end }}
