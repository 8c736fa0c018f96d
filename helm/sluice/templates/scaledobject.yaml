{{- include "sluice.defaults" . }}
{{- if eq .Values.autoscaling.mode "keda" }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "sluice.metadata" . | nindent 2 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: StatefulSet, name: {{ include "sluice.name" . }}}
  minReplicaCount: {{ include "sluice.minReplicas" . }}
  maxReplicaCount: {{ include "sluice.maxReplicas" . }}
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        {{- include "sluice.scalingBehavior" . | nindent 8 }}
  triggers:
    {{- range $metric, $target := dict "sluice_queue_depth" .Values.autoscaling.queuedRequests "sluice_consumer_lag" .Values.autoscaling.consumerLag }}
    - type: prometheus
      metadata:
        serverAddress: {{ $.Values.autoscaling.prometheusAddress | quote }}
        query: {{ printf "sum(%s{%s})" $metric ($.Values.autoscaling.seriesSelector | default (include "sluice.series" $)) | quote }}
        threshold: {{ $target | int | quote }}
        # Missing series are an error, and no reason to shrink.
        ignoreNullValues: "false"
    {{- end }}
{{- end }}
