{{/* At most 52 characters: a StatefulSet's pods get a label of the name and a hash. */}}
{{- define "sluice.name" -}}
{{- .Values.fullnameOverride | default (ternary .Release.Name (printf "%s-sluice" .Release.Name) (contains "sluice" .Release.Name)) | trunc 52 | trimSuffix "-" -}}
{{- end }}

{{- define "sluice.selector" -}}
app.kubernetes.io/name: sluice
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/component: worker
{{- end }}

{{- define "sluice.pipesSelector" -}}
{{ include "sluice.selector" . | replace "component: worker" "component: pipe" }}
{{- end }}

{{/* An object's, from root and any of suffix, selector and labels. */}}
{{- define "sluice.metadataOf" -}}
{{- $root := .root -}}
{{- $own := dict "app.kubernetes.io/version" $root.Chart.AppVersion "app.kubernetes.io/managed-by" $root.Release.Service -}}
name: {{ include "sluice.name" $root }}{{ .suffix | default "" }}
namespace: {{ $root.Release.Namespace | quote }}
labels: {{ merge $own (.selector | default (include "sluice.selector" $root) | fromYaml) (.labels | default dict) $root.Values.commonLabels | toJson }}
{{- end }}

{{- define "sluice.metadata" -}}
{{ include "sluice.metadataOf" (dict "root" .) }}
{{- end }}

{{/* Helm reads numbers as floats, and would print 5000000 as 5e+06. */}}
{{- define "sluice.text" -}}
{{ ternary (toString .) (toJson .) (kindIs "string" .) }}
{{- end }}

{{- define "sluice.image" -}}
{{ .Values.image.repository }}:{{ include "sluice.text" (.Values.image.tag | default .Chart.AppVersion) }}
{{- end }}

{{- define "sluice.serviceAccount" -}}
{{ .Values.serviceAccount.name | default (ternary (include "sluice.name" .) "" .Values.serviceAccount.create) }}
{{- end }}

{{/* These resources in whole cores. Without a limit the JVM would size its pools by the node's. */}}
{{- define "sluice.cores" -}}
{{- $resources := . | default dict -}}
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

{{/*
Under autoscaling the size is no field of the chart's, so that neither an upgrade nor a rollback touches it. But where only
Helm owns the field, to drop it would mean one pod. It then stays, with the size that is running. Empty leaves it out.
*/}}
{{- define "sluice.replicas" -}}
{{- if eq .Values.autoscaling.mode "none" -}}
{{ .Values.replicas | int }}
{{- else if .Release.IsUpgrade -}}
{{- $live := lookup "apps/v1" "StatefulSet" .Release.Namespace (include "sluice.name" .) -}}
{{- $applied := false -}}
{{- $scaled := false -}}
{{- range dig "metadata" "managedFields" list $live -}}
{{- $applied = or $applied (and (eq .manager "helm") (eq .operation "Apply")) -}}
{{- $scaled = or $scaled (and (ne .manager "helm") (hasKey (dig "fieldsV1" "f:spec" dict .) "f:replicas")) -}}
{{- end -}}
{{- $running := dig "spec" "replicas" 1 $live | int -}}
{{- if not (or (eq $running 1) (and $applied $scaled) (dig "metadata" "annotations" "sluice/autoscaled" "" $live)) -}}
{{ $running }}
{{- end -}}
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

{{/* By the suffix of their objects' names, the selectors of the workers and of any pipes. */}}
{{- define "sluice.components" -}}
{{- $all := dict "" (include "sluice.selector" .) -}}
{{- if .Values.pipes -}}
{{- $_ := set $all "-pipes" (include "sluice.pipesSelector" .) -}}
{{- end -}}
{{ toJson $all }}
{{- end }}

{{/* A quantity in bytes, since Kubernetes rewrites 1024Mi as 1Gi. */}}
{{- define "sluice.bytes" -}}
{{- $unit := regexFind "[a-zA-Z]*$" (toString .) -}}
{{- $units := dict "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 1024 "Mi" 1048576 "Gi" 1073741824 "Ti" 1099511627776 -}}
{{ mulf (trimSuffix $unit (toString .)) (get $units $unit | default 1) | int64 }}
{{- end }}
