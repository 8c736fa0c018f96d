{{- $tlsSecret := ternary .Values.kafka.tls.existingSecret "" .Values.kafka.tls.enabled }}
{{- $secrets := dict "tls" $tlsSecret "sasl" .Values.kafka.sasl.existingSecret "registry" .Values.schemaRegistry.existingSecret }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "sluice.metadata" . | nindent 2 }}
spec:
  replicas: {{ include "sluice.replicas" . }}
  minReadySeconds: {{ .Values.minReadySeconds | int }}
  serviceName: {{ include "sluice.name" . }}
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "sluice.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "sluice.selector" . | nindent 8 }}
      annotations:
        checksum/config: {{ include (print $.Template.BasePath "/configmap.yaml") . | sha256sum | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      {{- include "sluice.podSecurity" . | nindent 6 }}
      terminationGracePeriodSeconds: {{ .Values.terminationGracePeriodSeconds | int }}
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
              {{- include "sluice.selector" $ | nindent 14 }}
        {{- end }}
      {{- end }}
      containers:
        - name: worker
          image: {{ include "sluice.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          {{- include "sluice.containerSecurity" . | nindent 10 }}
          args:
            - worker
            - --config=/etc/sluice/config/worker.properties
            - --state-dir=/var/lib/sluice/state
            - --http-port={{ .Values.httpPort | int }}
          env:
            - name: SLUICE_KAFKA_CLIENT_ID
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            {{- with include "sluice.cores" . }}
            - {name: JDK_JAVA_OPTIONS, value: "-XX:ActiveProcessorCount={{ . }}"}
            {{- end }}
            {{- $sasl := .Values.kafka.sasl }}
            {{- $client := .Values.kafka.tls.client }}
            {{- $fromSecrets := dict
                  (ternary "KAFKA_SASL_JAAS_CONFIG" "SASL_USERNAME" (ne $sasl.jaasConfigKey "")) (list $sasl.existingSecret ($sasl.jaasConfigKey | default $sasl.usernameKey))
                  "KAFKA_SSL_KEYSTORE_CERTIFICATE_CHAIN" (list $client.existingSecret $client.certificateKey)
                  "KAFKA_SSL_KEYSTORE_KEY" (list $client.existingSecret $client.privateKeyKey)
                  "REGISTRY_USERNAME" (list .Values.schemaRegistry.existingSecret .Values.schemaRegistry.usernameKey) }}
            {{- range $name, $source := $fromSecrets }}
            {{- if first $source }}
            - name: SLUICE_{{ $name }}
              valueFrom:
                secretKeyRef: {name: {{ first $source | quote }}, key: {{ last $source | quote }}}
            {{- end }}
            {{- end }}
            {{- with .Values.extraEnv }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          ports:
            - {name: http, containerPort: {{ .Values.httpPort | int }}}
          startupProbe:
            httpGet: {path: /livez, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /livez, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 3
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources: {{ toJson .Values.resources }}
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
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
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
        {{- if not .Values.persistence.enabled }}
        - {name: state, emptyDir: {}}
        {{- end }}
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
