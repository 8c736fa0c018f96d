{{- include "sluice.defaults" . }}
{{- if .Values.serviceAccount.create }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- $metadata := include "sluice.metadata" . | fromYaml }}
  {{- merge (dict "name" (include "sluice.serviceAccount" .) "annotations" .Values.serviceAccount.annotations) $metadata | toYaml | nindent 2 }}
{{- end }}
