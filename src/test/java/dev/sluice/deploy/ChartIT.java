package dev.sluice.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import dev.sluice.testing.Processes;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscaler;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChartIT {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"", "everything.yaml", "hpa.yaml", "strimzi.yaml", "mutual-tls.yaml", "api-key.yaml"})
    void lintsAndRendersRestrictedPods(String values) throws Exception {
        Processes.output(new ProcessBuilder("cp", "-r", Chart.FOLDER.toString(), folder.toString()));
        if (!values.isEmpty()) {
            // helm-java's lint takes no values, so they are merged into a copy of the chart.
            File own = folder.resolve("sluice/values.yaml").toFile();
            YAMLMapper yaml = new YAMLMapper();
            yaml.writeValue(
                    own,
                    yaml.readerForUpdating(yaml.readTree(own))
                            .readValue(Chart.values(values).toFile()));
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
        PodSpec pod = hpa.one(StatefulSet.class).getSpec().getTemplate().getSpec();
        assertThat(pod.getSecurityContext().getRunAsUser()).isNull();
        assertThat(pod.getContainers().get(0).getEnv())
                .extracting(EnvVar::getValue)
                .contains("-XX:ActiveProcessorCount=3");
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
        assertThatThrownBy(() -> Chart.template("everything.yaml")
                        .set("serviceMonitor.enabled", false)
                        .call())
                .hasMessageContaining("no series to scale on");
        assertThatThrownBy(() -> Chart.template("hpa.yaml")
                        .set("autoscaling.minReplicas", 9)
                        .call())
                .hasMessageContaining("above autoscaling.maxReplicas");
        assertThatThrownBy(() -> Chart.template("mutual-tls.yaml")
                        .set("kafka.tls.enabled", false)
                        .call())
                .hasMessageContaining("needs kafka.tls.enabled");
        assertThatThrownBy(() -> Chart.parse(Chart.template("").call().replace("periodSeconds", "periodSecs")))
                .hasMessageContaining("periodSecs");
    }

    @Test
    void everyManifestMeetsItsRealSchema() throws Exception {
        Path check = Path.of("target", "tools", "manifests", "check.js");
        Processes.require(Files.exists(check), "the manifests' schemas");
        YAMLMapper yaml = new YAMLMapper();
        List<JsonNode> manifests = new ArrayList<>(List.of(yaml.readTree(new File("docker/compose.yaml"))));
        for (String values :
                List.of("", "everything.yaml", "hpa.yaml", "strimzi.yaml", "mutual-tls.yaml", "api-key.yaml")) {
            yaml
                    .readerFor(JsonNode.class)
                    .<JsonNode>readValues(Chart.template(values).call())
                    .readAll()
                    .stream()
                    .filter(JsonNode::isObject)
                    .forEach(manifests::add);
        }
        Path file = Files.writeString(folder.resolve("manifests.json"), manifests.toString());
        assertThat(Processes.output(new ProcessBuilder("node", check.toString(), file.toString())))
                .contains(
                        "Compose", "StatefulSet", "ScaledObject", "ServiceMonitor", "PrometheusRule", "ServiceAccount");
        for (String field :
                List.of("\"maxReplicaCount\":", "\"interval\":", "\"minReadySeconds\":", "\"read_only\":")) {
            Files.writeString(file, manifests.toString().replace(field, field + "[],\"other\":"));
            assertThat(Processes.run("node", check.toString(), file.toString()).status())
                    .as(field)
                    .isOne();
        }
    }

    @Test
    void everyCopyOfTheVersionIsThePoms() throws IOException {
        YAMLMapper yaml = new YAMLMapper();
        JsonNode chart = yaml.readTree(Chart.FOLDER.resolve("Chart.yaml").toFile());
        assertThat(Stream.of(
                                chart.get("version"),
                                chart.get("appVersion"),
                                yaml.readTree(new File("schemas/asyncapi.yaml")).at("/info/version"))
                        .map(JsonNode::asText))
                .containsOnly(Chart.version());
        assertThat(Files.readString(Path.of("examples", "java", "pom.xml"))).contains(">" + Chart.version() + "<");
    }

    @Test
    void theValuesThatAnUpgradeFillsInAreTheDefaults() throws IOException {
        YAMLMapper yaml = new YAMLMapper();
        String template = Files.readString(Chart.FOLDER.resolve("templates/_defaults.tpl"));
        String later = template.substring(template.lastIndexOf("-}}") + 3, template.lastIndexOf("{{"));
        JsonNode defaults = yaml.readTree(Chart.FOLDER.resolve("values.yaml").toFile());
        assertThat(later).contains("minReadySeconds");
        assertThat(yaml.readerForUpdating(defaults.deepCopy()).<JsonNode>readValue(later))
                .isEqualTo(defaults);
    }

    @Test
    void aPipeGetsItsFlagsAndTheWorkersRestrictions() throws IOException {
        Chart chart = Chart.parse(Chart.template("everything.yaml").call());
        List<PodSpec> pipes = chart.resources().stream()
                .filter(Deployment.class::isInstance)
                .map(found -> ((Deployment) found).getSpec().getTemplate().getSpec())
                .toList();
        PodSpec pipe = pipes.get(0);
        assertThat(pipes.get(1).getContainers().get(0).getArgs()).contains("--no-standardize");
        assertThat(pipes.get(2).getContainers().get(0).getArgs())
                .contains(
                        "--embed=subject,body",
                        "--page-port=8081",
                        "--page-host=0.0.0.0",
                        "--page-token-file=/etc/sluice/page/token",
                        "--embed-token-file=/etc/sluice/embed/token");
        assertThat(pipes.get(2).getVolumes())
                .extracting(Volume::getSecret)
                .filteredOn(Objects::nonNull)
                .extracting(secret -> secret.getSecretName())
                .contains("door", "key");
        assertThat(chart.resources())
                .filteredOn(found -> found.getKind().equals("Service")
                        && found.getMetadata().getName().endsWith("-page"))
                .hasSize(1);
        assertThat(chart.resources())
                .filteredOn(found -> found.getKind().equals("PrometheusRule"))
                .last()
                .asString()
                .contains("stream=\"mail\"} == 1")
                .doesNotContain("max_over_time");
        assertThat(pipe.getContainers().get(0).getArgs())
                .startsWith("pipe", "tickets", "--columns=embedding", "--text-column=body", "--window-points=5000000");
        assertThat(pipe.getSecurityContext())
                .isEqualTo(chart.one(StatefulSet.class)
                        .getSpec()
                        .getTemplate()
                        .getSpec()
                        .getSecurityContext());
        assertThat(pipe.getContainers().get(0).getLivenessProbe().getPeriodSeconds())
                .isEqualTo(30);
        assertThat(chart.resources())
                .allMatch(resource ->
                        "data".equals(resource.getMetadata().getLabels().get("team")));
    }
}
