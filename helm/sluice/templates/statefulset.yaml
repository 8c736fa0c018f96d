{{- include "sluice.defaults" . }}
{{- $replicas := include "sluice.replicas" . }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "sluice.metadata" . | nindent 2 }}
  {{- if not $replicas }}
  annotations: {sluice/autoscaled: "true"}
  {{- end }}
spec:
  {{- with $replicas }}
  replicas: {{ . }}
  {{- end }}
  minReadySeconds: {{ .Values.minReadySeconds | int }}
  serviceName: {{ include "sluice.name" . }}
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "sluice.selector" . | nindent 6 }}
  template:
    {{- $args := list "worker" "--state-dir=/var/lib/sluice/state" }}
    {{- include "sluice.pod" (dict "root" . "selector" (include "sluice.selector" .) "args" $args "resources" .Values.resources "claimsVolume" .Values.persistence.enabled) | nindent 4 }}
  {{- if .Values.persistence.enabled }}
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.persistence.storageClass }}
        storageClassName: {{ . | quote }}
        {{- end }}
        resources:
          requests:
            storage: {{ .Values.persistence.size | quote }}
  {{- end }}
