package dev.sluice.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.kafka.worker.Worker;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.PipeOutput;
import dev.sluice.testing.Processes;
import dev.sluice.testing.SecuredKafka;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.Tickets;
import dev.sluice.wire.SolveStatus;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Workers as the chart would start them, on a secured cluster with the least ACLs. */
class RenderedWorkerIT {
    @TempDir
    static Path brokerFolder;

    private static SecuredKafka kafka;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        kafka = new SecuredKafka(brokerFolder);
    }

    @AfterAll
    static void stop() {
        kafka.close();
    }

    @Test
    void aPipeNeedsNoMoreThanItsRights() throws Exception {
        Tickets tickets = new Tickets(1);
        Set<String> ids = IntStream.range(0, 90).mapToObj(String::valueOf).collect(Collectors.toSet());
        try (Admin admin = Admin.create(kafka.unrestricted().kafka());
                KafkaProducer<byte[], byte[]> producer = TestKafka.producer(kafka.unrestricted())) {
            admin.createTopics(List.of(new NewTopic("tickets", 2, (short) 1)))
                    .all()
                    .get();
            producer.send(new ProducerRecord<>("tickets", new byte[1])).get();
            for (String id : ids) {
                producer.send(new ProducerRecord<>(
                                "tickets",
                                id.getBytes(UTF_8),
                                tickets.next(Integer.parseInt(id) % 3).getBytes(UTF_8)))
                        .get();
            }
        }
        Map<String, String> local = Map.of("http.port", "0", "partitions", "2", "state.dir", folder.toString());
        Plan plan = Plan.of("tickets", List.of("embedding"), "body");
        Worker worker = TestKafka.startWorker(
                kafka.settings("worker", SecuredKafka.PASSWORD).with(local));
        Pipe pipe =
                Pipe.start(plan, kafka.settings("pipe", SecuredKafka.PASSWORD).with(local));
        try (worker;
                pipe;
                Pipe stranger = Pipe.start(
                        plan, kafka.settings("nobody", SecuredKafka.PASSWORD).with(local))) {
            new PipeOutput(kafka.unrestricted(), plan).awaitMembers(ids);
            assertThatThrownBy(stranger::awaitStop).hasMessageContaining("lists the ACLs");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "everything.yaml,SCRAM-SHA-512",
        "strimzi.yaml,SCRAM-SHA-512",
        "strimzi.yaml,OAUTHBEARER",
        "mutual-tls.yaml,PLAIN",
        "api-key.yaml,PLAIN"
    })
    void itAnswersPassesItsProbesAndLogsNoSecret(String values, String mechanism) throws Exception {
        int port = EmbeddedBroker.freePort(0);
        Chart chart = Chart.parse(Chart.template(values)
                .set(
                        "kafka.bootstrapServers",
                        values.equals("mutual-tls.yaml") ? kafka.mutualTlsServers : kafka.servers)
                .set("kafka.partitions", 2)
                .set("kafka.sasl.mechanism", mechanism)
                .set("kafka.tls.existingSecret", "kafka-ca")
                .set("httpPort", port)
                .set("schemaRegistry.url", "")
                .set("schemaRegistry.existingSecret", "")
                .call());
        String login = mechanism.equals("OAUTHBEARER")
                ? SecuredKafka.TOKEN_LOGIN
                : (String)
                        kafka.settings("worker", SecuredKafka.PASSWORD).kafka().get("sasl.jaas.config");
        Map<String, Map<String, String>> secrets = Map.of(
                "kafka-ca",
                Map.of("ca.crt", Files.readString(kafka.certificate)),
                "kafka-user",
                Map.of("username", "worker", "password", SecuredKafka.PASSWORD),
                "kafka-api-key",
                Map.of("key", "worker", "secret", "s3cret"),
                "sluice",
                Map.of("sasl.jaas.config", login, "user.crt", kafka.clientCertificate, "user.key", kafka.clientKey));
        Container container = chart.one(StatefulSet.class)
                .getSpec()
                .getTemplate()
                .getSpec()
                .getContainers()
                .get(0);
        ProcessBuilder builder = asKubeletWould(chart, container, secrets);
        builder.environment()
                .putAll(Map.of(
                        "SLUICE_HTTP_HOST",
                        "127.0.0.1",
                        "SLUICE_LOG_LEVEL",
                        "info",
                        "SLUICE_REPLICATION_FACTOR",
                        "-1"));
        Path log = folder.resolve("worker.log");
        Process worker = Processes.start(builder, log);
        try (SluiceClient client = TestKafka.client(kafka.settings("client", SecuredKafka.PASSWORD))) {
            Processes.awaitReady(worker, log);
            for (Probe probe :
                    List.of(container.getStartupProbe(), container.getLivenessProbe(), container.getReadinessProbe())) {
                Http.awaitStatus(port, probe.getHttpGet().getPath(), 200);
            }
            List<String> testPod = new ArrayList<>(
                    chart.one(Pod.class).getSpec().getContainers().get(0).getCommand());
            testPod.addAll(List.of("127.0.0.1", String.valueOf(port)));
            Processes.output(new ProcessBuilder(testPod));
            client.send(Messages.moons(values + mechanism, "b", 100).build());
            assertThat(client.follow(Messages.request(values + mechanism, "r", 1.0)
                                    .build())
                            .assignments()
                            .getStatus())
                    .isEqualTo(SolveStatus.OPTIMAL);
            assertThat(Http.body(port, "/metrics"))
                    .contains("sluice_state_replicas 1.0", "sluice_vector_kernels 1.0", "system_cpu_count 2.0");
        } finally {
            Processes.stop(worker);
        }
        assertThat(Files.readString(log))
                .contains("\"formattedMessage\":\"The worker is RUNNING\"", "The state has one copy")
                .doesNotContain("s3cr", "PRIVATE KEY", "AuthorizationException");
    }

    @Test
    void aWrongPasswordAndMissingRightsAreNamed() {
        assertThatThrownBy(() -> TestKafka.client(kafka.settings("client", "wrong")))
                .hasMessageContaining("Authentication failed");
        try (Worker denied =
                Worker.start(kafka.settings("nobody", SecuredKafka.PASSWORD).with(Map.of("http.port", "0")))) {
            assertThatThrownBy(denied::awaitReady).hasMessageContaining("Authorization failed");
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
                    : volume.getName().equals("config")
                            ? chart.one(ConfigMap.class).getData()
                            : Map.of();
            for (Map.Entry<String, String> file : files.entrySet()) {
                Files.writeString(
                        Files.createDirectories(Path.of(folder + path)).resolve(file.getKey()),
                        moved.apply(file.getValue()));
            }
        }
        ProcessBuilder builder = new ProcessBuilder(
                Processes.sluice(container.getArgs().stream().map(moved).toArray(String[]::new)));
        builder.command().add(1, "--add-modules=jdk.incubator.vector");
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
