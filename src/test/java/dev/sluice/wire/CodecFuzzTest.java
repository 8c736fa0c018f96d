package dev.sluice.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.sluice.testing.Messages;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs on the saved inputs in every build, and searches for new ones with JAZZER_FUZZ=1. */
class CodecFuzzTest {
    private static final Codec CODEC = new Codec();

    static Stream<byte[]> seeds() {
        return Stream.<SpecificRecord>of(
                        Messages.moons("s", "b", 2).setWindowMs(5L).build(),
                        Messages.request("s", "r", 1.0).build())
                .flatMap(message -> Stream.of(Messages.framed(message), Messages.bare(message)));
    }

    @MethodSource("seeds")
    @FuzzTest(maxDuration = "60s")
    void anyBytesAreAMessageOrAClearRefusal(byte[] bytes) {
        for (Class<? extends SpecificRecord> type : List.of(DatasetChunk.class, LambdaRequest.class)) {
            try {
                byte[] again = Messages.framed(CODEC.decode(bytes, type));
                assertThat(Messages.framed(CODEC.decode(again, type))).isEqualTo(again);
            } catch (MalformedMessageException e) {
                assertThat(e.getMessage()).isNotBlank().doesNotEndWith(": null");
            }
        }
    }
}
