{{- include "sluice.defaults" . }}
{{- /* Values that would install, and then not work. */}}
{{- $tls := .Values.kafka.tls }}
{{- $sasl := .Values.kafka.sasl }}
{{- $scaling := .Values.autoscaling }}
{{- if and (ne $scaling.mode "none") (gt (int $scaling.minReplicas) (max 2 $scaling.maxReplicas)) }}
{{- fail "autoscaling.minReplicas is above autoscaling.maxReplicas" }}
{{- end }}
{{- if and (eq $scaling.mode "keda") (not $scaling.prometheusAddress) }}
{{- fail "keda needs autoscaling.prometheusAddress" }}
{{- end }}
{{- if and (eq $scaling.mode "keda") (not .Values.serviceMonitor.enabled) (not $scaling.seriesSelector) }}
{{- fail "keda would find no series to scale on: set serviceMonitor.enabled, or autoscaling.seriesSelector if Prometheus scrapes the workers another way" }}
{{- end }}
{{- if and $tls.client.existingSecret (not $tls.enabled) }}
{{- fail "kafka.tls.client needs kafka.tls.enabled" }}
{{- end }}
{{- if and $tls.client.existingSecret $tls.clientPemKey }}
{{- fail "give kafka.tls.client or kafka.tls.clientPemKey, not both" }}
{{- end }}
{{- if and $tls.enabled $tls.clientPemKey (not $tls.existingSecret) }}
{{- fail "kafka.tls.clientPemKey is a key of kafka.tls.existingSecret, which is empty" }}
{{- end }}
{{- if and (eq $sasl.mechanism "OAUTHBEARER") (not (and $sasl.existingSecret $sasl.jaasConfigKey)) }}
{{- fail "OAUTHBEARER needs a JAAS line: set kafka.sasl.existingSecret and kafka.sasl.jaasConfigKey" }}
{{- end }}
{{- if and $sasl.jaasConfigKey (not $sasl.existingSecret) }}
{{- fail "kafka.sasl.jaasConfigKey is a key of kafka.sasl.existingSecret, which is empty" }}
{{- end }}
{{- $streams := list }}
{{- range .Values.pipes }}
{{- if has (.stream | default .topic) $streams }}
{{- fail (printf "two pipes make the stream %s: give one a stream of its own" (.stream | default .topic)) }}
{{- end }}
{{- $streams = append $streams (.stream | default .topic) }}
{{- if and .pagePort (not (or .pageTokenSecret .pageTokenFile)) }}
{{- fail (printf "the page of %s shows its records' texts, so it needs pageTokenSecret: a Secret with the key token" .topic) }}
{{- end }}
{{- if and .pagePort (eq (int .pagePort) (int $.Values.httpPort)) }}
{{- fail (printf "the page of %s needs another port than httpPort" .topic) }}
{{- end }}
{{- if or (and .windowPoints .windowSeconds) (and .clusters (hasKey . "lambda")) }}
{{- fail (printf "the pipe of %s takes windowPoints or windowSeconds, and clusters or lambda, not both" .topic) }}
{{- end }}
{{- end }}
