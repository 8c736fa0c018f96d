package dev.sluice.kafka.pipe;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.sun.net.httpserver.HttpServer;
import dev.sluice.data.embed.Embedder;
import dev.sluice.testing.EmbeddingService;
import dev.sluice.testing.PipeRig;
import dev.sluice.testing.TestKafka;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sources that need a registry or a model, and what a pipe tells of them. */
class PipeSourcesIT {
    private static final Schema KEY =
            SchemaBuilder.record("Key").fields().requiredBytes("id").endRecord();

    /** A stand-in for a registry: its answers by path, and the paths that were asked for. */
    private final Map<String, String> answers = new ConcurrentHashMap<>();

    private final Queue<String> calls = new ConcurrentLinkedQueue<>();
    private final AtomicInteger ids = new AtomicInteger(100);

    @TempDir
    Path folder;

    @Test
    void keysInAnyFramingStayApartAndProtobufIsNamed() throws Exception {
        HttpServer registry = registry();
        declare(1, "AVRO", "\"string\"");
        declare(2, "AVRO", KEY.toString());
        declare(3, "JSON", "{}");
        declare(4, "PROTOBUF", "syntax = \"proto3\";");
        try (PipeRig rig = new PipeRig(
                folder,
                "registry.url",
                "http://127.0.0.1:" + registry.getAddress().getPort())) {
            List<String> expected = new ArrayList<>();
            for (int row = 0; row < 200; row++) {
                // As framed, this long would be a text of two characters.
                long number = row % 8 == 0 ? (1L << 24) + (4 << 16) + row : 1_700_000_000_000L + 100_000_000L * row;
                byte[] bytes = {(byte) row, (byte) 0xFF, 3};
                byte[] body = ByteBuffer.allocate(4).put((byte) 6).put(bytes).array();
                byte[] key = row % 4 == 0
                        ? ByteBuffer.allocate(8).putLong(number).array()
                        : row % 4 == 1 ? body : ("\"k" + row + "\"").getBytes(UTF_8);
                ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(
                        rig.topic, key, framed(3, rig.ticket(row % 3).getBytes(UTF_8)));
                if (row % 4 == 1) {
                    record.headers().add("__key_schema_id", framed(2, new byte[0]));
                }
                expected.add(
                        row % 4 == 0
                                ? String.valueOf(number)
                                : row % 4 == 1 ? HexFormat.of().formatHex(bytes) : "k" + row);
                rig.post(record);
            }
            rig.flush();
            rig.start();
            rig.awaitMetric("sluice_pipe_points", "200");
            rig.withClient(client ->
                    assertThat(client.lookup(rig.topic, null, expected)).doesNotContainNull());
            assertThat(rig.output().records(rig.plan.members()))
                    .filteredOn(row -> row.headers().lastHeader("__key_schema_id") != null)
                    .hasSize(50);
            assertThat(calls)
                    .contains("/subjects/" + rig.plan.members() + "-key/versions")
                    .filteredOn(path -> path.startsWith("/schemas"))
                    .hasSizeLessThan(20);

            rig.create("proto" + rig.topic, 1, Map.of());
            rig.post(new ProducerRecord<>("proto" + rig.topic, new byte[] {'k'}, framed(4, new byte[] {0, 8, 1})));
            try (Pipe pipe = Pipe.start(Plan.of("proto" + rig.topic, List.of(), null), rig.settings)) {
                assertThatThrownBy(pipe::awaitStop).hasMessageContaining("Protobuf");
            }
        } finally {
            registry.stop(0);
        }
    }

    @Test
    void aServiceThatIsDownLosesNothingAndAnotherModelIsRefused() throws Exception {
        try (PipeRig rig = new PipeRig(folder);
                EmbeddingService service = new EmbeddingService()) {
            rig.plan = Plan.embedding(rig.topic, "body");
            Set<String> sent = rig.sendTickets("t", 90);
            rig.send("blank", "{\"body\":\" \"}");
            rig.pipe = Pipe.start(rig.plan, rig.settings, Embedder.service(service.url(), "one", () -> ""));
            rig.output().awaitMembers(sent);
            assertThat(rig.causes(1)).singleElement().asString().contains("text");

            service.objection = texts -> new EmbeddingService.Answer(503, "", "1");
            rig.send("late", "{\"body\":\"a parcel that came while the service was down\"}");
            rig.awaitMetric("sluice_pipe_waiting", "1");
            service.objection = texts -> null;
            sent.add("late");
            rig.output().awaitMembers(sent);

            rig.post(null, 1000L, "late", "{\"body\":\"__debezium_unavailable_value\"}");
            rig.output()
                    .awaitMembers(
                            sent,
                            members -> assertThat(
                                            members.get("late").get("time").asLong())
                                    .isEqualTo(1000));

            rig.start();
            assertThatThrownBy(rig.pipe::awaitStop).hasMessageContainingAll("the model 'one'", "MiniLM");
        }
    }

    @Test
    void deletionsThatExpireWhileThePipeWaitsAreMadeUpFor() throws Exception {
        try (PipeRig rig = new PipeRig(folder);
                EmbeddingService service = new EmbeddingService()) {
            rig.plan = Plan.embedding(rig.topic, "body");
            Set<String> all = rig.sendTickets("t", 90);
            rig.pipe = Pipe.start(rig.plan, rig.settings, Embedder.service(service.url(), "one", () -> ""));
            rig.output().awaitMembers(all);

            service.objection = texts -> new EmbeddingService.Answer(503, "", "11");
            rig.send("late", "{\"body\":\"a parcel that came while the service was down\"}");
            rig.awaitMetric("sluice_pipe_waiting", "1");
            // What compaction leaves once the deletions of the other keys have gone too.
            rig.expire(rig.topic);
            Set<String> left = rig.sendTickets("t", 60);
            TestKafka.configure(rig.settings, rig.topic, "cleanup.policy", "compact");
            TestKafka.configure(rig.settings, rig.topic, "delete.retention.ms", 1);
            service.objection = texts -> null;
            rig.output().awaitMembers(left);
        }
    }

    @Test
    void bareTextsWithoutKeysNeedNoFlagAndASpikeComesOnce() throws Exception {
        dev.sluice.cli.demo.Tickets tickets = new dev.sluice.cli.demo.Tickets(1);
        try (PipeRig rig = new PipeRig(folder)) {
            rig.plan = Plan.of(rig.topic, List.of(), null);
            IntStream.range(0, 600).forEach(row -> rig.post(0, null, null, tickets.usual()));
            rig.flush();
            rig.start();
            rig.awaitMetric("sluice_pipe_points", "600");
            rig.withClient(client -> assertThat(client.lookup(rig.topic, null, List.of("0-0", "0-599")))
                    .doesNotContainNull());
            for (int round = 1; round <= 4; round++) {
                IntStream.range(0, 40)
                        .forEach(row -> rig.post(
                                0,
                                null,
                                null,
                                row % 2 == 0 ? tickets.usual() : "Please close my account for good " + row));
                rig.flush();
                Thread.sleep(100L * round);
                rig.start();
            }
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> rig.output().table(rig.plan.members()).size() == 760);
            assertThat(rig.output().values(rig.plan.spikes())).singleElement().satisfies(spike -> {
                assertThat(spike.get("words").toString()).contains("close");
                assertThat(spike.get("records").asDouble())
                        .isGreaterThan(3 * spike.get("expected").asDouble());
            });
        }
    }

    private void declare(int id, String type, String schema) {
        answers.put(
                "/schemas/ids/" + id,
                JsonNodeFactory.instance
                        .objectNode()
                        .put("schemaType", type)
                        .put("schema", schema)
                        .toString());
    }

    private HttpServer registry() throws IOException {
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                String path = exchange.getRequestURI().getPath();
                String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
                String answer = answers.get(path);
                calls.add(path);
                if (!body.isEmpty() && path.endsWith("/versions")) {
                    int id = ids.incrementAndGet();
                    answers.put("/schemas/ids/" + id, body);
                    answer = "{\"id\":" + id + "}";
                }
                exchange.sendResponseHeaders(answer == null ? 404 : 200, 0);
                exchange.getResponseBody()
                        .write(Objects.requireNonNullElse(answer, "{\"error_code\":40403}")
                                .getBytes(UTF_8));
            }
        });
        server.start();
        return server;
    }

    private static byte[] framed(int id, byte[] body) {
        return ByteBuffer.allocate(5 + body.length)
                .put((byte) 0)
                .putInt(id)
                .put(body)
                .array();
    }
}
