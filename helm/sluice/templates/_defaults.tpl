{{/*
Each template begins with this. An upgrade with --reuse-values brings the values of an older chart alone, so the ones that
the first release lacked are filled in here. They are those of values.yaml, and a test keeps them so.
*/}}
{{- define "sluice.defaults" -}}
{{- if not (hasKey (.Values.serviceAccount | default dict) "automountToken") -}}
{{- include "sluice.fill" (list .Values (dict "podSecurityContext" (dict "runAsUser" 10001 "runAsGroup" 10001 "fsGroup" 10001))) -}}
{{- end -}}
{{- include "sluice.fill" (list .Values (include "sluice.laterValues" . | fromYaml)) -}}
{{- end }}

{{/* Unlike merge, it leaves a false, a 0 and an empty text alone. */}}
{{- define "sluice.fill" -}}
{{- $values := first . -}}
{{- range $key, $default := last . -}}
{{- if kindIs "invalid" (index $values $key) -}}
{{- $_ := set $values $key $default -}}
{{- else if kindIs "map" $default -}}
{{- include "sluice.fill" (list (index $values $key) $default) -}}
{{- end -}}
{{- end -}}
{{- end }}

{{- define "sluice.laterValues" -}}
kafka:
  tls:
    client: {existingSecret: "", certificateKey: user.crt, privateKeyKey: user.key}
  sasl: {jaasConfigKey: ""}
serviceAccount: {create: false, name: "", annotations: {}, automountToken: false}
minReadySeconds: 5
commonLabels: {}
podLabels: {}
probes: {startup: {}, liveness: {}, readiness: {}}
pipeResources:
  requests: {cpu: "1", memory: 1Gi}
  limits: {memory: 1Gi}
{{- end }}
