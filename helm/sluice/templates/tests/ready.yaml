{{- include "sluice.defaults" . }}
apiVersion: v1
kind: Pod
metadata:
  name: {{ include "sluice.name" . }}-test
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict "app.kubernetes.io/instance" .Release.Name "app.kubernetes.io/component" "test") .Values.commonLabels | toJson }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  {{- include "sluice.podSecurity" . | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: ready
      image: {{ include "sluice.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      {{- include "sluice.containerSecurity" . | nindent 6 }}
      resources:
        requests: {cpu: 10m, memory: 16Mi}
        limits: {cpu: 100m, memory: 32Mi}
      # The image has bash, and need not have an HTTP client.
      command:
        - bash
        - -c
        - exec 3<>"/dev/tcp/$0/$1" && printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3 && grep -q ' 200 ' <&3
      args: [{{ include "sluice.name" . | quote }}, {{ .Values.httpPort | int | quote }}]
