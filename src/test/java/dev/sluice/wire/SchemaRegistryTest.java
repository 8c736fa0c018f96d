package dev.sluice.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.kafka.config.Settings;
import dev.sluice.testing.Messages;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The answers that the real registry of the integration tests cannot be made to give. */
class SchemaRegistryTest {
    private final Map<String, String> bodies = new ConcurrentHashMap<>(Map.of("/subjects", "[]"));
    private final Map<String, Integer> statuses = new ConcurrentHashMap<>();
    private final LambdaRequest request = Messages.request("s", "r", 1.0).build();
    private volatile String validToken = "first";
    private HttpServer server;
    private Path tokenFile;
    private Codec codec;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                String path = exchange.getRequestURI().getPath();
                boolean known = ("Bearer " + validToken)
                        .equals(exchange.getRequestHeaders().getFirst("Authorization"));
                exchange.sendResponseHeaders(
                        known && bodies.containsKey(path) ? 200 : statuses.getOrDefault(path, 403), 0);
                exchange.getResponseBody().write((known ? bodies.getOrDefault(path, "") : "").getBytes(UTF_8));
            }
        });
        server.start();
        tokenFile = Files.writeString(folder.resolve("token"), "first\n");
        codec = new Settings(Map.of(
                        "registry.url",
                        "http://127.0.0.1:" + server.getAddress().getPort(),
                        "registry.token.file",
                        tokenFile.toString()))
                .codec();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 403, 404, 422})
    void theRefusalOfOneSchemaIsTheMessagesFault(int status) {
        statuses.put("/schemas/ids/7", status);
        assertThatThrownBy(() -> decode(7))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining("id 7: HTTP " + status);
    }

    @ParameterizedTest
    @ValueSource(ints = {401, 429, 500, 503})
    void anOutageIsNot(int status) {
        statuses.put("/schemas/ids/7", status);
        assertThatThrownBy(() -> decode(7))
                .isInstanceOf(RegistryUnavailableException.class)
                .hasMessageContaining("HTTP " + status);
    }

    @Test
    @Tag("slow")
    void anExpiredTokenWaitsUntilItsFileHasANewOne() throws IOException {
        serve(
                "/schemas/ids/7",
                KnownSchemas.first(LambdaRequest.getClassSchema()).schema());
        validToken = "second";
        assertThatThrownBy(() -> decode(7))
                .isInstanceOf(RegistryUnavailableException.class)
                .hasMessageContaining("expired");
        Files.writeString(tokenFile, "second");
        await().ignoreException(RegistryUnavailableException.class)
                .until(() -> decode(7).equals(request));
    }

    @Test
    void aSchemaThatIsRegisteredInOtherWordsIsUsedWithoutTheRightToRegister() {
        bodies.put("/subjects/t-value/versions", "[1]");
        serve("/subjects/t-value/versions/1", Receipt.getClassSchema());
        Receipt receipt = new Receipt("s", ReceiptSubject.BATCH, "b", ReceiptOutcome.APPLIED, null, null, 0L, 0, 0);
        assertThat(codec.encode("t", receipt)).isEqualTo(Messages.confluent(7, Messages.bare(receipt)));
    }

    @Test
    void aHeaderCanNameTheSchemaByIdOrGuid() {
        Schema newer = Messages.newerRequestSchema();
        serve("/schemas/ids/7", newer);
        serve("/schemas/guids/" + new UUID(3, 4), newer);
        for (byte[] id : List.of(
                Messages.confluent(7, new byte[0]),
                ByteBuffer.allocate(17).put((byte) 1).putLong(3).putLong(4).array())) {
            assertThat(codec.decode(Messages.newerBody(request), Map.of("__value_schema_id", id), LambdaRequest.class))
                    .isEqualTo(request);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"float", "int", "long"})
    void narrowerCoordinatesAreWidened(String type) throws IOException {
        Schema narrow = new Schema.Parser()
                .parse(DatasetChunk.getClassSchema().toString().replace("\"double\"", '"' + type + '"'));
        serve("/schemas/ids/7", narrow);
        DatasetChunk chunk = Messages.chunk("s", "b", BatchMode.REPLACE, 0, new double[][] {
                    IntStream.range(0, 384).asDoubleStream().toArray()
                })
                .build();
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        new GenericDatumWriter<>(narrow).write(chunk, EncoderFactory.get().directBinaryEncoder(body, null));
        assertThat(codec.decode(Messages.confluent(7, body.toByteArray()), DatasetChunk.class))
                .isEqualTo(chunk);
    }

    private void serve(String path, Schema schema) {
        bodies.put(
                path,
                RegistryHttp.JSON
                        .createObjectNode()
                        .put("id", 7)
                        .put("schema", schema.toString())
                        .toString());
    }

    private LambdaRequest decode(int id) {
        return codec.decode(Messages.confluent(id, Messages.bare(request)), LambdaRequest.class);
    }
}
