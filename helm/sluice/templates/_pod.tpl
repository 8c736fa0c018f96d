{{/* The pod of a worker or of a pipe, from root, selector, args, resources, and any of claimsVolume, pagePort and secrets. */}}
{{- define "sluice.pod" -}}
{{- $pod := . -}}
{{- $root := .root -}}
{{- with $root -}}
{{- $tlsSecret := ternary .Values.kafka.tls.existingSecret "" .Values.kafka.tls.enabled }}
{{- $secrets := dict "tls" $tlsSecret "sasl" .Values.kafka.sasl.existingSecret "registry" .Values.schemaRegistry.existingSecret | merge (dict) ($pod.secrets | default dict) }}
metadata:
  labels: {{ merge ($pod.selector | fromYaml) .Values.podLabels .Values.commonLabels | toJson }}
  annotations:
    checksum/config: {{ include (print .Template.BasePath "/configmap.yaml") . | sha256sum | quote }}
    {{- with .Values.podAnnotations }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  {{- include "sluice.podSecurity" . | nindent 2 }}
  terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds | int }}
  {{- with .Values.priorityClassName }}
  priorityClassName: {{ . | quote }}
  {{- end }}
  nodeSelector: {{ toJson .Values.nodeSelector }}
  tolerations: {{ toJson .Values.tolerations }}
  affinity: {{ toJson .Values.affinity }}
  {{- with .Values.spreadOver }}
  topologySpreadConstraints:
    {{- range . }}
    - topologyKey: {{ . }}
      maxSkew: 1
      whenUnsatisfiable: ScheduleAnyway
      labelSelector:
        matchLabels:
          {{- $pod.selector | nindent 10 }}
    {{- end }}
  {{- end }}
  containers:
    - name: {{ first $pod.args }}
      image: {{ include "sluice.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      {{- include "sluice.containerSecurity" . | nindent 6 }}
      args:
        {{- toYaml $pod.args | nindent 8 }}
        - --config=/etc/sluice/config/worker.properties
        - --http-port={{ .Values.httpPort | int }}
      env:
        {{- include "sluice.env" (list . $pod.resources) | nindent 8 }}
      ports:
        - {name: http, containerPort: {{ .Values.httpPort | int }}}
        {{- with $pod.pagePort }}
        - {name: page, containerPort: {{ . | int }}}
        {{- end }}
      {{- range $kind, $probe := include "sluice.probes" . | fromYaml }}
      {{ $kind }}Probe: {{ mergeOverwrite $probe (index $root.Values.probes $kind) | toJson }}
      {{- end }}
      resources: {{ toJson $pod.resources }}
      volumeMounts:
        - {name: state, mountPath: /var/lib/sluice}
        - {name: tmp, mountPath: /tmp}
        - {name: config, mountPath: /etc/sluice/config, readOnly: true}
        {{- range $name, $secret := $secrets }}
        {{- if $secret }}
        - {name: {{ $name }}, mountPath: /etc/sluice/{{ $name }}, readOnly: true}
        {{- end }}
        {{- end }}
        {{- with .Values.extraVolumeMounts }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  volumes:
    {{- with .Values.extraVolumes }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
    - {name: tmp, emptyDir: {}}
    - name: config
      configMap:
        name: {{ include "sluice.name" . }}
    {{- range $name, $secret := $secrets }}
    {{- if $secret }}
    - name: {{ $name }}
      secret:
        secretName: {{ $secret | quote }}
    {{- end }}
    {{- end }}
    {{- if not $pod.claimsVolume }}
    - {name: state, emptyDir: {}}
    {{- end }}
{{- end }}
{{- end }}

{{- define "sluice.probes" -}}
startup: {httpGet: {path: /livez, port: http}, periodSeconds: 2, failureThreshold: 60}
liveness: {httpGet: {path: /livez, port: http}, periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 3}
readiness: {httpGet: {path: /readyz, port: http}, periodSeconds: 5, timeoutSeconds: 5}
{{- end }}

{{/* From the root and the resources. A variable in extraEnv takes the place of the chart's own. */}}
{{- define "sluice.env" -}}
{{- $values := (first .).Values -}}
{{- $own := dict "SLUICE_KAFKA_CLIENT_ID" (dict "valueFrom" (dict "fieldRef" (dict "fieldPath" "metadata.name"))) -}}
{{- with include "sluice.cores" (last .) -}}
{{- $_ := set $own "JDK_JAVA_OPTIONS" (dict "value" (print "-XX:ActiveProcessorCount=" .)) -}}
{{- end -}}
{{- $sasl := $values.kafka.sasl -}}
{{- $client := $values.kafka.tls.client -}}
{{- $fromSecrets := dict
      (ternary "KAFKA_SASL_JAAS_CONFIG" "SASL_USERNAME" (ne $sasl.jaasConfigKey "")) (list $sasl.existingSecret ($sasl.jaasConfigKey | default $sasl.usernameKey))
      "KAFKA_SSL_KEYSTORE_CERTIFICATE_CHAIN" (list $client.existingSecret $client.certificateKey)
      "KAFKA_SSL_KEYSTORE_KEY" (list $client.existingSecret $client.privateKeyKey)
      "REGISTRY_USERNAME" (list $values.schemaRegistry.existingSecret $values.schemaRegistry.usernameKey) -}}
{{- range $name, $source := $fromSecrets -}}
{{- if first $source -}}
{{- $_ := set $own (print "SLUICE_" $name) (dict "valueFrom" (dict "secretKeyRef" (dict "name" (first $source) "key" (last $source)))) -}}
{{- end -}}
{{- end -}}
{{- range $values.extraEnv -}}
{{- $_ := unset $own .name -}}
{{- end -}}
{{- $all := list -}}
{{- range $name, $variable := $own -}}
{{- $all = append $all (set $variable "name" $name) -}}
{{- end -}}
{{ concat $all ($values.extraEnv | default list) | toYaml }}
{{- end }}
