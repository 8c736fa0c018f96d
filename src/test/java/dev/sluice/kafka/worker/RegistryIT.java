package dev.sluice.kafka.worker;

import static dev.sluice.testing.Messages.moons;
import static dev.sluice.testing.Messages.request;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.sluice.cli.demo.EmbeddedBroker;
import dev.sluice.client.SluiceClient;
import dev.sluice.kafka.config.Settings;
import dev.sluice.kafka.pipe.Pipe;
import dev.sluice.kafka.pipe.Plan;
import dev.sluice.testing.Http;
import dev.sluice.testing.Messages;
import dev.sluice.testing.PipeOutput;
import dev.sluice.testing.Processes;
import dev.sluice.testing.Samples;
import dev.sluice.testing.TestKafka;
import dev.sluice.testing.TopicReader;
import dev.sluice.wire.Codec;
import dev.sluice.wire.Receipt;
import dev.sluice.wire.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against Apicurio Registry's Confluent API, behind a proxy that asks for a password and can play dead. */
class RegistryIT {
    private static final String LOGIN =
            "Basic " + Base64.getEncoder().encodeToString("sluice:open sesame".getBytes(UTF_8));

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final int registryPort = EmbeddedBroker.freePort(0);
    private volatile boolean down;
    private volatile boolean readOnly;

    @TempDir
    Path folder;

    @Test
    void registeredSchemasAreFoundAndResolvedAndMessagesWaitOutAnOutage() throws Exception {
        Path archive = Path.of("target", "tools", "apicurio-registry-app-all.tar.gz");
        Processes.require(Files.exists(archive), "Apicurio Registry");
        Processes.output(new ProcessBuilder("tar", "-xzf", archive.toString(), "-C", folder.toString()));
        Process registry = Processes.start(
                new ProcessBuilder(
                                Processes.sluice().get(0),
                                "-XX:TieredStopAtLevel=1",
                                "-Dquarkus.http.host=127.0.0.1",
                                "-Dquarkus.http.port=" + registryPort,
                                "-jar",
                                "apicurio-registry-app-2.3.1.Final-runner.jar")
                        .directory(folder.toFile()),
                folder.resolve("registry.log"));
        HttpServer proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        try {
            proxy.createContext("/", this::relay);
            proxy.start();
            Http.awaitStatus(registryPort, "/apis/ccompat/v6/subjects", 200);
            Path password = Files.writeString(folder.resolve("password"), "open sesame\n");
            exercise(TestKafka.settings(
                    folder.resolve("state"),
                    "partitions",
                    "1",
                    "registry.url",
                    "http://127.0.0.1:" + proxy.getAddress().getPort() + "/apis/ccompat/v6",
                    "registry.username",
                    "sluice",
                    "registry.password.file",
                    password.toString()));
        } finally {
            proxy.stop(0);
            Processes.stop(registry);
        }
    }

    private void exercise(Settings settings) throws Exception {
        Topics topics = settings.topics();
        for (String line : List.of(
                "chunks DatasetChunk",
                "requests LambdaRequest",
                "assignments ClusterAssignments",
                "metrics SievingMetrics",
                "updates ClusterUpdate",
                "receipts Receipt")) {
            String[] parts = line.split(" ", -1);
            register(topics.prefix() + parts[0], Files.readString(Path.of("schemas/history/1", parts[1] + ".avsc")));
        }
        readOnly = true;
        try (Worker worker = TestKafka.startWorker(settings);
                SluiceClient client = TestKafka.client(settings);
                KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings);
                TopicReader receipts = new TopicReader(settings, topics.receipts());
                TopicReader letters = new TopicReader(settings, topics.deadLetters())) {
            client.send(moons("s", "b", 100).build());
            assertThat(client.solve(request("s", "r", 1.0).build())).hasSize(1);
            assertThat(receipts.records()).allMatch(record -> record.value()[0] == 0);
            assertThat(Http.body(registryPort, "/apis/ccompat/v6/subjects"))
                    .contains(topics.receipts() + "-value", topics.chunks() + "-value");

            int newer =
                    register(topics.requests(), Messages.newerRequestSchema().toString());
            byte[] contentId = ByteBuffer.allocate(8).putLong(newer).array();
            down = true;
            for (byte[] value : List.of(
                    Messages.confluent(
                            newer, Messages.newerBody(request("s", "newer", 2.0).build())),
                    Messages.confluent(999, new byte[3]),
                    Messages.bare(request("s", "behind", 3.0).build()))) {
                producer.send(new ProducerRecord<>(topics.requests(), value)).get();
            }
            ProducerRecord<byte[], byte[]> named = new ProducerRecord<>(
                    topics.requests(),
                    Messages.newerBody(request("s", "header", 4.0).build()));
            named.headers().add("apicurio.value.contentId", contentId);
            producer.send(named).get();
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Http.body(worker.httpPort(), "/metrics").contains("sluice_registry_waiting 4.0"));
            assertThat(letters.records()).isEmpty();
            down = false;
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(receipts.messages(Receipt.class))
                            .extracting(Receipt::getId)
                            .containsExactly("b", "r", "newer", "behind", "header"));
            assertThat(receipts.messages(Receipt.class)).allMatch(receipt -> receipt.getCode() == null);
            assertThat(letters.records())
                    .singleElement()
                    .satisfies(letter -> assertThat(new String(
                                    letter.headers().lastHeader("sluice.cause").value(), UTF_8))
                            .contains("no schema with the id 999"));
        }
        readOnly = false;
        pipeAvro(settings);
        settings.codec().register("fresh", Receipt.getClassSchema());
        assertThat(Http.body(registryPort, "/apis/ccompat/v6/subjects")).contains("fresh-value");
        Codec wrong = settings.with(Map.of("registry.username", "other")).codec();
        assertThatThrownBy(() -> wrong.register(topics.receipts(), Receipt.getClassSchema()))
                .hasMessageContaining("HTTP 401")
                .hasMessageNotContaining("sesame");
    }

    private int register(String topic, String schema) throws IOException {
        ObjectMapper json = new ObjectMapper();
        byte[] body = json.createObjectNode().put("schema", schema).toString().getBytes(UTF_8);
        return json.readTree(call("POST", "/apis/ccompat/v6/subjects/" + topic + "-value/versions", body)
                        .body())
                .get("id")
                .asInt();
    }

    private void relay(HttpExchange exchange) throws IOException {
        try (exchange) {
            if (readOnly
                    && exchange.getRequestMethod().equals("POST")
                    && exchange.getRequestURI().getPath().endsWith("/versions")) {
                exchange.sendResponseHeaders(403, -1);
                return;
            }
            if (down || !LOGIN.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
                exchange.sendResponseHeaders(down ? 503 : 401, -1);
                return;
            }
            HttpResponse<byte[]> response = call(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().getPath(),
                    exchange.getRequestBody().readAllBytes());
            exchange.sendResponseHeaders(response.statusCode(), response.body().length);
            exchange.getResponseBody().write(response.body());
        }
    }

    private HttpResponse<byte[]> call(String method, String path, byte[] body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + registryPort + path))
                .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray()).join();
    }

    /** An Avro source, keyed by longs, gets Avro tables under the same keys. */
    private static void pipeAvro(Settings settings) throws Exception {
        Plan plan = Plan.of(settings.topics().prefix() + "source", List.of(), null);
        Schema schema = SchemaBuilder.record("Visit")
                .fields()
                .requiredDouble("x")
                .requiredDouble("y")
                .endRecord();
        Codec codec = settings.codec();
        try (Admin admin = Admin.create(settings.kafka());
                KafkaProducer<byte[], byte[]> producer = TestKafka.producer(settings)) {
            admin.createTopics(List.of(new NewTopic(plan.topic(), 2, (short) 1)))
                    .all()
                    .get();
            double[][] points = Samples.join(Samples.blob(1, 100, 0, 0), Samples.blob(2, 100, 20, 0));
            for (int row = 0; row < points.length; row++) {
                GenericRecord visit = new GenericRecordBuilder(schema)
                        .set("x", points[row][0])
                        .set("y", points[row][1])
                        .build();
                producer.send(new ProducerRecord<>(
                                plan.topic(),
                                ByteBuffer.allocate(8).putLong(row).array(),
                                codec.encodeGeneric(plan.topic(), visit)))
                        .get();
            }
        }
        Worker worker = TestKafka.startWorker(settings);
        Pipe pipe = Pipe.start(plan, settings);
        try (worker;
                pipe;
                SluiceClient client = TestKafka.client(settings)) {
            PipeOutput output = new PipeOutput(settings, plan);
            await().atMost(Duration.ofMinutes(1))
                    .ignoreExceptions()
                    .until(() -> output.records(plan.members()).size() == 200);
            assertThat(output.records(plan.members())).allMatch(row -> row.key().length == 8 && row.value()[0] == 0);
            assertThat(output.records(plan.descriptions()))
                    .extracting(row -> ((GenericRecord)
                                    codec.decodeGeneric(row.value(), Map.of()).orElseThrow())
                            .get("points"))
                    .containsExactly(100, 100);
            assertThat(client.lookup(plan.stream(), null, List.of("0", "199"))).containsExactlyInAnyOrder(0L, 1L);
        }
    }
}
