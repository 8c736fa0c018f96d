apiVersion: v1
kind: Pod
metadata:
  name: {{ include "sluice.name" . }}-test
  namespace: {{ .Release.Namespace | quote }}
  labels:
    app.kubernetes.io/instance: {{ .Release.Name | quote }}
    app.kubernetes.io/component: test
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
      # The image has bash, and need not have an HTTP client.
      command:
        - bash
        - -c
        - exec 3<>"/dev/tcp/$0/$1" && printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3 && grep -q ' 200 ' <&3
      args: [{{ include "sluice.name" . | quote }}, {{ .Values.httpPort | int | quote }}]
