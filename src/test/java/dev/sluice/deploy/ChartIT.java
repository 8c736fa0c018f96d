package dev.sluice.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import dev.sluice.cli.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.Processes;
import dev.sluice.testing.SecuredKafka;
import dev.sluice.testing.TestKafka;
import dev.sluice.wire.SolveStatus;
import dev.sluice.worker.Worker;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChartIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"", "everything.yaml", "hpa.yaml"})
    void lintsAndRendersRestrictedPods(String values) throws Exception {
        Processes.output(new ProcessBuilder("cp", "-r", Chart.FOLDER.toString(), folder.toString()));
        if (!values.isEmpty()) {
            // helm-java's lint takes no values, so they are merged into a copy of the chart.
            File own = folder.resolve("sluice/values.yaml").toFile();
            YAMLMapper yaml = new YAMLMapper();
            yaml.writeValue(
                    own,
                    yaml.readerForUpdating(yaml.readTree(own)).readValue(new File("src/test/resources/helm", values)));
        }
        LintResult lint = new Helm(folder.resolve("sluice")).lint().strict().call();
        assertThat(lint.isFailed()).as(lint.getMessages().toString()).isFalse();

        Chart chart = Chart.parse(Chart.template(values).call());
        PodSpec worker = chart.one(StatefulSet.class).getSpec().getTemplate().getSpec();
        for (PodSpec pod : List.of(worker, chart.one(Pod.class).getSpec())) {
            assertThat(pod.getSecurityContext().getRunAsNonRoot()).isTrue();
            assertThat(pod.getContainers().get(0).getSecurityContext().getReadOnlyRootFilesystem())
                    .isTrue();
        }
        assertThat(Stream.concat(
                        worker.getVolumes().stream().map(Volume::getName),
                        chart.one(StatefulSet.class).getSpec().getVolumeClaimTemplates().stream()
                                .map(claim -> claim.getMetadata().getName())))
                .containsExactlyInAnyOrderElementsOf(worker.getContainers().get(0).getVolumeMounts().stream()
                        .map(VolumeMount::getName)
                        .toList());
    }

    @Test
    void optionalPartsAreOffByDefaultAndScalingStopsAtThePartitions() throws IOException {
        assertThat(Chart.parse(Chart.template("").call()).resources())
                .extracting(HasMetadata::getKind)
                .containsExactlyInAnyOrder("StatefulSet", "Service", "ConfigMap", "PodDisruptionBudget", "Pod");
        Chart hpa = Chart.parse(Chart.template("hpa.yaml").call());
        assertThat(hpa.one(HorizontalPodAutoscaler.class).getSpec().getMaxReplicas())
                .isEqualTo(3);
        assertThat(hpa.one(StatefulSet.class).getSpec().getReplicas()).isNull();
        Chart all = Chart.parse(Chart.template("everything.yaml").call());
        assertThat(all.resources()).extracting(HasMetadata::getKind).contains("ServiceMonitor", "NetworkPolicy");
        assertThat(Stream.of("minReplicaCount", "maxReplicaCount")
                        .map(key -> all.spec("ScaledObject").get(key).asInt()))
                .containsOnly(4);
        assertThat(all.spec("ScaledObject").findValuesAsText("query"))
                .contains("sum(sluice_queue_depth{job=\"test-sluice\",namespace=\"data\"})");
        assertThat(all.spec("PrometheusRule").findValuesAsText("expr"))
                .isNotEmpty()
                .allMatch(query -> query.contains("job=\"test-sluice\""));
    }

    @Test
    void mistakesAreCaught() {
        assertThatThrownBy(() -> Chart.template("").set("kafka.partitons", 3).call())
                .hasMessageContaining("partitons");
        assertThatThrownBy(
                        () -> Chart.template("").set("autoscaling.mode", "keda").call())
                .hasMessageContaining("prometheusAddress");
        assertThatThrownBy(() -> Chart.parse(Chart.template("").call().replace("periodSeconds", "periodSecs")))
                .hasMessageContaining("periodSecs");
    }

    @Test
    void theRenderedWorkerRunsOnASecuredClusterWithTheLeastAclsAndLogsNoSecret() throws Exception {
        int port = EmbeddedBroker.freePort(0);
        try (SecuredKafka kafka = new SecuredKafka(folder)) {
            Chart chart = Chart.parse(Chart.template("everything.yaml")
                    .set("kafka.bootstrapServers", kafka.servers)
                    .set("httpPort", port)
                    .set("schemaRegistry.url", "")
                    .set("schemaRegistry.existingSecret", "")
                    .call());
            Map<String, Map<String, String>> secrets = Map.of(
                    "kafka-ca", Map.of("ca.crt", Files.readString(kafka.certificate)),
                    "kafka-user", Map.of("username", "worker", "password", SecuredKafka.PASSWORD));
            Container container = chart.one(StatefulSet.class)
                    .getSpec()
                    .getTemplate()
                    .getSpec()
                    .getContainers()
                    .get(0);
            ProcessBuilder builder = asKubeletWould(chart, container, secrets);
            builder.environment().putAll(Map.of("SLUICE_HTTP_HOST", "127.0.0.1", "SLUICE_LOG_LEVEL", "info"));
            Path log = folder.resolve("worker.log");
            Process worker = Processes.start(builder, log);
            try {
                Processes.awaitReady(worker, log);
                for (Probe probe : List.of(
                        container.getStartupProbe(), container.getLivenessProbe(), container.getReadinessProbe())) {
                    Http.awaitStatus(
                            container.getPorts().get(0).getContainerPort(),
                            probe.getHttpGet().getPath(),
                            200);
                }
                List<String> testPod = new ArrayList<>(
                        chart.one(Pod.class).getSpec().getContainers().get(0).getCommand());
                testPod.addAll(List.of("127.0.0.1", String.valueOf(port)));
                Processes.output(new ProcessBuilder(testPod));
                try (SluiceClient client = TestKafka.client(kafka.settings("client", SecuredKafka.PASSWORD))) {
                    client.send(Messages.moons("s", "b", 100).build());
                    assertThat(client.follow(Messages.request("s", "r", 1.0).build())
                                    .assignments()
                                    .getStatus())
                            .isEqualTo(SolveStatus.OPTIMAL);
                }
                assertThatThrownBy(() -> TestKafka.client(kafka.settings("client", "wrong")))
                        .hasMessageContaining("Authentication failed");
                try (Worker denied = Worker.start(
                        kafka.settings("nobody", SecuredKafka.PASSWORD).with(Map.of("http.port", "0")))) {
                    assertThatThrownBy(denied::awaitReady).hasMessageContaining("Authorization failed");
                }
            } finally {
                Processes.stop(worker);
            }
            assertThat(Files.readString(log))
                    .contains("\"formattedMessage\":\"The worker is RUNNING\"")
                    .doesNotContain("s3cr", "AuthorizationException");
        }
    }

    /** Lays the volumes out under the test's folder, and points the arguments and the config there. */
    private ProcessBuilder asKubeletWould(Chart chart, Container container, Map<String, Map<String, String>> secrets)
            throws IOException {
        UnaryOperator<String> moved = text -> text.replaceAll("=(/etc|/var/lib)/sluice", "=" + folder + "$1/sluice");
        for (Volume volume :
                chart.one(StatefulSet.class).getSpec().getTemplate().getSpec().getVolumes()) {
            String path = container.getVolumeMounts().stream()
                    .filter(mount -> mount.getName().equals(volume.getName()))
                    .findFirst()
                    .orElseThrow()
                    .getMountPath();
            Map<String, String> files = volume.getSecret() != null
                    ? secrets.get(volume.getSecret().getSecretName())
                    : volume.getConfigMap() != null ? chart.one(ConfigMap.class).getData() : Map.of();
            for (Map.Entry<String, String> file : files.entrySet()) {
                Files.writeString(
                        Files.createDirectories(Path.of(folder + path)).resolve(file.getKey()),
                        moved.apply(file.getValue()));
            }
        }
        ProcessBuilder builder = new ProcessBuilder(
                Processes.sluice(container.getArgs().stream().map(moved).toArray(String[]::new)));
        for (EnvVar variable : container.getEnv()) {
            var source = variable.getValueFrom();
            builder.environment()
                    .put(
                            variable.getName(),
                            source == null
                                    ? variable.getValue()
                                    : source.getFieldRef() != null
                                            ? "test-sluice-0"
                                            : secrets.get(source.getSecretKeyRef()
                                                            .getName())
                                                    .get(source.getSecretKeyRef()
                                                            .getKey()));
        }
        return builder;
    }
}
