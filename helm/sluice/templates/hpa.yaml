{{- include "sluice.defaults" . }}
{{- if eq .Values.autoscaling.mode "hpa" }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "sluice.metadata" . | nindent 2 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: StatefulSet, name: {{ include "sluice.name" . }}}
  minReplicas: {{ include "sluice.minReplicas" . }}
  maxReplicas: {{ include "sluice.maxReplicas" . }}
  behavior:
    {{- include "sluice.scalingBehavior" . | nindent 4 }}
  metrics:
    {{- range $metric, $target := dict "sluice_queue_depth" .Values.autoscaling.queuedRequests "sluice_consumer_lag" .Values.autoscaling.consumerLag }}
    - type: Pods
      pods:
        metric: {name: {{ $metric }}}
        target: {type: AverageValue, averageValue: {{ $target | int | quote }}}
    {{- end }}
{{- end }}
