{{- include "sluice.defaults" . }}
{{- $tls := .Values.kafka.tls }}
{{- $sasl := .Values.kafka.sasl }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "sluice.metadata" . | nindent 2 }}
data:
  worker.properties: |
    bootstrap.servers={{ .Values.kafka.bootstrapServers }}
    topic.prefix={{ .Values.kafka.topicPrefix }}
    partitions={{ .Values.kafka.partitions | int }}
    standby.replicas={{ .Values.standbyReplicas | int }}
    log.format={{ .Values.logFormat }}
    http.host=0.0.0.0
    {{- if $sasl.existingSecret }}
    kafka.security.protocol={{ ternary "SASL_SSL" "SASL_PLAINTEXT" $tls.enabled }}
    kafka.sasl.mechanism={{ $sasl.mechanism }}
    {{- if not $sasl.jaasConfigKey }}
    sasl.password.file=/etc/sluice/sasl/{{ $sasl.passwordKey }}
    {{- end }}
    {{- else if $tls.enabled }}
    kafka.security.protocol=SSL
    {{- end }}
    {{- if and $tls.enabled $tls.existingSecret }}
    kafka.ssl.truststore.type=PEM
    kafka.ssl.truststore.location=/etc/sluice/tls/{{ $tls.caKey }}
    {{- with $tls.clientPemKey }}
    kafka.ssl.keystore.type=PEM
    kafka.ssl.keystore.location=/etc/sluice/tls/{{ . }}
    {{- end }}
    {{- end }}
    {{- if $tls.client.existingSecret }}
    kafka.ssl.keystore.type=PEM
    {{- end }}
    {{- with .Values.schemaRegistry }}
    {{- if .url }}
    registry.url={{ .url }}
    {{- end }}
    {{- if .existingSecret }}
    registry.password.file=/etc/sluice/registry/{{ .passwordKey }}
    {{- end }}
    {{- end }}
    {{- range $key, $value := .Values.settings }}
    {{ $key }}={{ include "sluice.text" $value | replace "\\" "\\\\" | replace "\n" "\\n" }}
    {{- end }}
