package dev.sluice.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.sluice.testing.Messages;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CodecTest {
    private static final Codec CODEC = new Codec();
    private static final DatasetChunk CHUNK = Messages.moons("ström", "b", 5).build();
    private static final LambdaRequest REQUEST = Messages.request("s", "r", 1.0).build();

    @Test
    void readsSingleObjectAndBareAvroAndWritesWhatAvroItselfReads() throws IOException {
        assertThat(CODEC.decode(Messages.framed(CHUNK), DatasetChunk.class)).isEqualTo(CHUNK);
        assertThat(CODEC.decode(Messages.bare(CHUNK), DatasetChunk.class)).isEqualTo(CHUNK);
        assertThat(DatasetChunk.getDecoder().decode(Messages.framed(CHUNK))).isEqualTo(CHUNK);
    }

    @Test
    void readsANewerSchemaThatItWasGiven() {
        Schema newer = Messages.newerRequestSchema();
        byte[] body = Messages.newerBody(REQUEST);
        byte[] bytes = ByteBuffer.allocate(10 + body.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) 0xC3)
                .put((byte) 1)
                .putLong(SchemaNormalization.parsingFingerprint64(newer))
                .put(body)
                .array();
        assertThat(new Codec(null, List.of(newer)).decode(bytes, LambdaRequest.class))
                .isEqualTo(REQUEST);
        assertThatThrownBy(() -> CODEC.decode(bytes, LambdaRequest.class))
                .hasMessageContaining("unknown schema fingerprint");
    }

    static Stream<Arguments> garbage() {
        byte[] good = Messages.framed(CHUNK);
        return Stream.of(
                arguments(null, "null"),
                arguments(new byte[0], "empty"),
                arguments("{\"streamId\": \"s\"}".getBytes(UTF_8), "JSON"),
                arguments(Messages.framed(REQUEST), "is a LambdaRequest, where a DatasetChunk is expected"),
                arguments(Messages.bare(REQUEST), "not a bare Avro DatasetChunk"),
                arguments(Messages.confluent(1, Messages.bare(CHUNK)), "registry.url is not set"),
                arguments(Arrays.copyOf(good, good.length - 1), "ends before"),
                arguments(Arrays.copyOf(good, good.length + 2), "2 bytes are left over"),
                arguments(Arrays.copyOf(good, 4), "header is damaged"),
                arguments(bytes(0xFE, 0xFF, 0xFF, 0xFF, 0x07), "streamId declares a length of 1073741823"),
                arguments(bytes(2, 's', 9), "batchId declares a length of -5"),
                arguments(bytes(2, 0xFF), "not valid UTF-8"),
                arguments(
                        bytes(2, 's', 2, 'b', 0, 2, 0, 0xFE, 0xFF, 0xFF, 0xFF, 0x07),
                        "points declares 1073741823 items"),
                arguments(bytes(2, 's', 2, 'b', 0, 2, 18), "mode picks option 9"));
    }

    @ParameterizedTest
    @MethodSource("garbage")
    void namesWhatIsWrong(byte[] bytes, String cause) {
        assertThatThrownBy(() -> CODEC.decode(bytes, DatasetChunk.class))
                .isInstanceOf(MalformedMessageException.class)
                .hasMessageContaining(cause);
    }

    private static byte[] bytes(int... values) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Arrays.stream(values).forEach(out::write);
        return out.toByteArray();
    }
}
