{{/* At most 52 characters: a StatefulSet's pods get a label of the name and a hash. */}}
{{- define "sluice.name" -}}
{{- ternary .Release.Name (printf "%s-sluice" .Release.Name) (contains "sluice" .Release.Name) | trunc 52 | trimSuffix "-" -}}
{{- end }}

{{- define "sluice.selector" -}}
app.kubernetes.io/name: sluice
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: worker
{{- end }}

{{- define "sluice.metadata" -}}
name: {{ include "sluice.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "sluice.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "sluice.image" -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}

{{- define "sluice.serviceAccount" -}}
{{ .Values.serviceAccount.name | default (ternary (include "sluice.name" .) "" .Values.serviceAccount.create) }}
{{- end }}

{{/* The pod's share in whole cores. Without a limit the JVM would size its pools by the node's. */}}
{{- define "sluice.cores" -}}
{{- $resources := .Values.resources | default dict -}}
{{- with dig "limits" "cpu" "" $resources | default (dig "requests" "cpu" "" $resources) | toString -}}
{{ divf (trimSuffix "m" .) (ternary 1000 1 (hasSuffix "m" .)) | ceil | max 1 }}
{{- end -}}
{{- end }}

{{- define "sluice.podSecurity" -}}
{{- $context := dict "runAsNonRoot" true "fsGroupChangePolicy" "OnRootMismatch" "seccompProfile" (dict "type" "RuntimeDefault") -}}
{{- range $key, $value := .Values.podSecurityContext -}}
{{- $assigned := and ($.Capabilities.APIVersions.Has "security.openshift.io/v1") (has $key (list "runAsUser" "runAsGroup" "fsGroup")) -}}
{{- if not (or $assigned (kindIs "invalid" $value)) -}}
{{- $_ := set $context $key $value -}}
{{- end -}}
{{- end -}}
{{- with include "sluice.serviceAccount" . -}}
serviceAccountName: {{ . | quote }}
{{ end -}}
automountServiceAccountToken: {{ .Values.serviceAccount.automountToken }}
enableServiceLinks: false
securityContext: {{ toJson $context }}
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- define "sluice.containerSecurity" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
{{- end }}

{{/* A worker beyond the partition count would have nothing to do. */}}
{{- define "sluice.maxReplicas" -}}
{{ min .Values.autoscaling.maxReplicas .Values.kafka.partitions }}
{{- end }}

{{- define "sluice.minReplicas" -}}
{{ min .Values.autoscaling.minReplicas (include "sluice.maxReplicas" .) }}
{{- end }}

{{/* Under autoscaling the size that is running. Without the field, Kubernetes would first go back to one pod. */}}
{{- define "sluice.replicas" -}}
{{- if eq .Values.autoscaling.mode "none" -}}
{{ .Values.replicas | int }}
{{- else -}}
{{- $running := .Values.replicas -}}
{{- if .Release.IsUpgrade -}}
{{- $running = lookup "apps/v1" "StatefulSet" .Release.Namespace (include "sluice.name" .) | dig "spec" "replicas" $running -}}
{{- end -}}
{{ max (include "sluice.minReplicas" .) (min (include "sluice.maxReplicas" .) $running) }}
{{- end -}}
{{- end }}

{{/* Each change of size moves state, so shrink slowly. */}}
{{- define "sluice.scalingBehavior" -}}
scaleUp:
  stabilizationWindowSeconds: 60
scaleDown:
  stabilizationWindowSeconds: 600
  policies:
    - {type: Pods, value: 1, periodSeconds: 120}
{{- end }}

{{/* The labels that the ServiceMonitor gives this release's series. */}}
{{- define "sluice.series" -}}
job="{{ include "sluice.name" . }}",namespace="{{ .Release.Namespace }}"
{{- end }}
