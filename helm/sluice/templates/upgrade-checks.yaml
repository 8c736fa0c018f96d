{{- include "sluice.defaults" . }}
{{- /* Values that cannot change in a running release. */}}
{{- if .Release.IsUpgrade }}
{{- $name := include "sluice.name" . }}
{{- $was := lookup "v1" "ConfigMap" .Release.Namespace $name | dig "data" "worker.properties" "" }}
{{- $now := include (print .Template.BasePath "/configmap.yaml") . | fromYaml | dig "data" "worker.properties" "" }}
{{- $lines := dict }}
{{- range $key := list "partitions" "topic.prefix" "bootstrap.servers" }}
{{- $pattern := printf "(?m)^%s=.*$" $key }}
{{- $_ := set $lines $key (list (regexFindAll $pattern $was -1 | last) (regexFindAll $pattern $now -1 | last) | compact | uniq) }}
{{- end }}
{{- if and (gt (len $lines.partitions) 1) (eq (len (get $lines "topic.prefix")) 1) (eq (len (get $lines "bootstrap.servers")) 1) }}
{{- fail (printf "kafka.partitions cannot change once a worker has run, and this release has %s. Keep that, or set another kafka.topicPrefix too and send the data again. If no worker has run with it, delete the ConfigMap %s first" (first $lines.partitions) $name) }}
{{- end }}
{{- with lookup "apps/v1" "StatefulSet" .Release.Namespace $name }}
{{- $claim := dig "spec" "volumeClaimTemplates" list . | first | default dict }}
{{- $size := dig "spec" "resources" "requests" "storage" "" $claim }}
{{- $class := dig "spec" "storageClassName" "" $claim }}
{{- $wanted := $.Values.persistence }}
{{- if or (ne $wanted.enabled (ne $size "")) (and $wanted.enabled (or (ne (include "sluice.bytes" $size) (include "sluice.bytes" $wanted.size)) (ne $class $wanted.storageClass))) }}
{{- fail (printf "persistence.size, storageClass and enabled cannot change in a StatefulSet, and this one has the size %q and the class %q. Run 'kubectl delete statefulset %s --cascade=orphan --namespace %s', which leaves the pods running, and upgrade again. Volumes that exist keep their size, and outlive an uninstall: grow or delete the claims state-%s-N yourself" $size $class $name $.Release.Namespace $name) }}
{{- end }}
{{- end }}
{{- end }}
